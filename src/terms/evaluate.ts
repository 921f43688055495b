import * as integers from "../base/integers.ts";
import { bool } from "./build.ts";
import { Rational } from "./rational.ts";
import { BOOL, isNumeric, type Sort } from "./sort.ts";
import { numeral, type Term, type Variable } from "./term.ts";
import { fold } from "./walk.ts";

/** A Bool, a number, or a closed term for an array, a bit-vector or a datatype. */
export type Value = boolean | Rational | Term;
export type Assignment = ReadonlyMap<Variable, Value>;
export type Evaluator = (term: Term) => Value | undefined;

export function valueTerm(value: Value, sort: Sort): Term {
  return typeof value === "boolean" ? bool(value) : value instanceof Rational ? numeral(value, sort) : value;
}

/** Equal keys imply equal values; for Bool and numbers the converse holds too. */
export function valueKey(value: Value): string {
  return typeof value === "boolean" || value instanceof Rational ? value.toString() : `#${value.id}`;
}

/** Undefined where only a theory solver can tell. */
export function equalValues(left: Value, right: Value): boolean | undefined {
  if (left === right) return true;
  if (left instanceof Rational) return left.equals(right as Rational);
  return typeof left === "boolean" ? false : undefined;
}

/**
 * Three-valued evaluation. Law: a defined result holds whatever the missing variables, the predicates and
 * the divisions by zero stand for. The function remembers subterms, so `assignment` must not change under it.
 */
export function evaluator(assignment: Assignment): Evaluator {
  return evaluatorOf(unknown => assignment.get(unknown));
}

/** As `evaluator`, but a Bool or a number that a solver's model leaves open is false or zero. */
export function completingEvaluator(assignment: Assignment): Evaluator {
  return evaluatorOf(unknown => assignment.get(unknown) ?? defaultValue(unknown.sort));
}

export function defaultValue(sort: Sort): Value | undefined {
  return sort === BOOL ? false : isNumeric(sort) ? Rational.ZERO : undefined;
}

function evaluatorOf(lookup: (unknown: Variable) => Value | undefined): Evaluator {
  const memo = new Map<Term, Value | undefined>();
  const combine = (term: Term, args: (Value | undefined)[]): Value | undefined =>
    term.op === "var" ? lookup(term) : applyOperator(term, args);
  return term => fold(term, combine, memo);
}

/** The value of `term`'s top operator on the given arguments, by the law of `evaluator`. */
export function applyOperator(term: Term, args: readonly (Value | undefined)[]): Value | undefined {
  switch (term.op) {
    case "bool":
    case "number":
      return term.data;
    case "and":
      return args.includes(false) ? false : args.includes(undefined) ? undefined : true;
    case "or":
      return args.includes(true) ? true : args.includes(undefined) ? undefined : false;
    case "ite":
      return args[0] === undefined ? undefined : args[0] ? args[1] : args[2];
    case "var":
    case "atom":
    case "call":
    case "theory":
    case "construct":
    case "is":
    case "field":
    case "forall":
    case "exists":
      return undefined;
  }
  if (args.includes(undefined)) return undefined;
  if (term.op === "not") return !args[0];
  if (term.op === "=") return equalValues(args[0]!, args[1]!);
  const numbers = args as readonly Rational[];
  const [a, b] = numbers;
  switch (term.op) {
    case "<=":
      return a.compare(b) <= 0;
    case "<":
      return a.compare(b) < 0;
    case "+":
      return numbers.reduce((sum, next) => sum.add(next));
    case "*":
      return a.mul(b);
    case "/":
      return b.isZero ? undefined : a.div(b);
    case "div":
      return b.isZero ? undefined : Rational.of(integers.div(a.num, b.num));
    case "mod":
      return b.isZero ? undefined : Rational.of(integers.mod(a.num, b.num));
    case "to_real":
      return a;
    case "to_int":
      return Rational.of(a.floor());
  }
}
