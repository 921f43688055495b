// The theory of algebraic datatypes. Its table of operators is the datatype's own declaration.
import { BOOL, type Constructor, type Field } from "../sort.ts";
import { node, type Term } from "../term.ts";
import { termValue, type Value } from "../value.ts";

export function construct(owner: Constructor, args: readonly Term[]): Term {
  return node("construct", owner.datatype, args, owner);
}

/** The tester. */
export function isConstructor(owner: Constructor, subject: Term): Term {
  return node("is", BOOL, [subject], owner);
}

/** The selector. Its value on another constructor is unspecified. */
export function selectField(field: Field, subject: Term): Term {
  return node("field", field.sort, [subject], field);
}

/** As `selectField`, but it looks into an application of the field's own constructor. */
export function fieldOf(field: Field, subject: Term): Term {
  const isEvident = subject.op === "construct" && subject.data === field.owner;
  return isEvident ? subject.args[field.owner.fields.indexOf(field)] : selectField(field, subject);
}

/** The value of a constructor, tester or selector on canonical values. */
export function evaluateMember(term: Term, args: readonly Term[]): Value | undefined {
  if (term.op === "construct") return construct(term.data, args);
  const [subject] = args;
  if (term.op === "is") return subject.data === term.data;
  if (term.op !== "field" || subject.data !== term.data.owner) return undefined;
  return termValue(subject.args[term.data.owner.fields.indexOf(term.data)]);
}
