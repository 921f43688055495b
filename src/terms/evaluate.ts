import type { Budget } from "../base/budget.ts";
import * as integers from "../base/integers.ts";
import { rebuild } from "./build.ts";
import { evaluateCall } from "./evaluate-call.ts";
import { unfold, type Call } from "./functions.ts";
import { hasLambda, readAt } from "./lambda.ts";
import { Rational } from "./rational.ts";
import { BOOL, isNumeric, type Sort } from "./sort.ts";
import type { DefinedFunction, Term, Variable } from "./term.ts";
import { isSelect, isStore } from "./theories/arrays.ts";
import { canonical, evaluateTheory, simplestValue } from "./theories/values.ts";
import { valueTerm, type Value } from "./value.ts";
import { fold, freeVariables, subterms } from "./walk.ts";

export { valueTerm, type Value };
export type Assignment = ReadonlyMap<Variable, Value>;
export type Evaluator = (term: Term) => Value | undefined;

/** Equal keys imply equal values. The converse holds wherever `equalValues` can tell, until `forgetTerms` runs. */
export function valueKey(value: Value): string {
  return typeof value === "boolean" || value instanceof Rational
    ? value.toString()
    : `#${(canonical(value) ?? value).id}`;
}

/** Undefined only if one is a closed term that still has an operator to apply, such as a division by zero. */
export function equalValues(left: Value, right: Value): boolean | undefined {
  if (left === right) return true;
  if (left instanceof Rational) return left.equals(right as Rational);
  if (typeof left === "boolean") return false;
  const [first, second] = [canonical(left), canonical(right as Term)];
  return first && second && first === second;
}

/**
 * Three-valued evaluation. Law: a defined result holds whatever the missing variables, the predicates, the
 * divisions by zero and the selectors of other constructors stand for. The function remembers subterms, so
 * `assignment` must not change under it.
 */
export function evaluator(assignment: Assignment): Evaluator {
  return evaluatorOf(unknown => assignment.get(unknown));
}

/** As `evaluator`, but a variable that a solver's model leaves open has its sort's default value. */
export function completingEvaluator(assignment: Assignment): Evaluator {
  return evaluatorOf(unknown => assignment.get(unknown) ?? defaultValue(unknown.sort));
}

/** False, zero, or the simplest value made of them. Undefined only for a datatype without a finite value. */
export function defaultValue(sort: Sort): Value | undefined {
  return sort === BOOL ? false : isNumeric(sort) ? Rational.ZERO : simplestValue(sort);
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
    case "call":
      return evaluateCall(term.data, args, applyOperator);
    case "theory":
    case "construct":
    case "is":
    case "field":
      if (args.includes(undefined)) return undefined;
      if ((isSelect(term) || isStore(term)) && args.some(isComputed)) return accessComputed(term, args as Value[]);
      return evaluateTheory(
        term,
        args.map((arg, i) => valueTerm(arg!, term.args[i].sort)),
      );
    case "lambda":
      return freeVariables([term]).length === 0 ? term : undefined;
    case "var":
    case "atom":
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

function isComputed(value: Value | undefined): boolean {
  return typeof value === "object" && !(value instanceof Rational) && !canonical(value) && hasLambda(value);
}

/** A `select` or a `store` on an array that has a `lambda`. */
function accessComputed(term: Term, values: readonly Value[]): Value | undefined {
  const args = values.map((value, i) => valueTerm(value, term.args[i].sort));
  if (isStore(term)) return rebuild(term, args);
  const cell = readAt(args[0], args[1]);
  return subterms([cell]).some(part => isSelect(part) && part.args[0] === args[0])
    ? undefined
    : evaluator(new Map())(cell);
}

/** Law: it equals the call. It is the value if the arguments are numerals, and otherwise the function's body. */
export function expansionOf(application: Call, budget?: Budget): Term {
  const value = application.args.every(arg => arg.op === "number") ? evaluator(new Map())(application) : undefined;
  return value === undefined ? unfold(application, budget) : valueTerm(value, application.sort);
}

const QUICK_STEPS = 5000;

/** The function's result, if that takes little time. */
export function quickResult(
  target: DefinedFunction,
  args: readonly (Value | undefined)[],
  budget: Budget,
): Value | undefined {
  const apply: typeof applyOperator = (term, values) => {
    budget.tick();
    return applyOperator(term, values);
  };
  return evaluateCall(target, args, apply, QUICK_STEPS);
}
