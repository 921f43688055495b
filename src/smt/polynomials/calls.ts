// What the linearisation is told of calls of recursive functions.
import type { Budget } from "../../base/budget.ts";
import { combinations } from "../../base/collections.ts";
import { and, eq, implies, int, le, neg } from "../../terms/build.ts";
import { quickResult } from "../../terms/evaluate.ts";
import type { Call } from "../../terms/functions.ts";
import { anyValue } from "../../terms/inhabitant.ts";
import { baseOf } from "../../terms/powers.ts";
import { Rational } from "../../terms/rational.ts";
import { INT } from "../../terms/sort.ts";
import { FALSE, type Term } from "../../terms/term.ts";
import { valueTerm } from "../../terms/value.ts";
import type { Valuation } from "./rows.ts";

const LARGEST_ARGUMENT = 40n;

export function isCall(term: Term): term is Call {
  return term.op === "call" && baseOf(term) === undefined;
}

/** That equal arguments give equal results. */
export function congruencesOfCalls(calls: readonly Call[]): Term[] {
  return combinations(calls, 2)
    .filter(([left, right]) => left.data === right.data)
    .map(([left, right]) => implies(and(left.args.map((arg, i) => eq(arg, right.args[i]))), eq(left, right)));
}

/** That its numbers are small enough to run it on. */
export function isSmall({ args }: Term): Term {
  const bound = int(LARGEST_ARGUMENT);
  return and(args.filter(arg => arg.sort === INT).map(arg => and([le(neg(bound), arg), le(arg, bound)])));
}

/** That the call has the model's arguments, or the next numbers, and its true value on them. */
export function pinned(application: Call, valueOf: Valuation, offset: number, budget: Budget): Term {
  const { data, args, sort } = application;
  const values = args.map(arg => {
    const value = valueOf(arg) ?? anyValue(arg.sort);
    return arg.sort === INT ? (value as Rational).add(Rational.of(offset)) : value;
  });
  const result = quickResult(data, values, budget);
  if (result === undefined) return FALSE;
  return and([
    ...args.map((arg, i) => eq(arg, valueTerm(values[i], arg.sort))),
    eq(application, valueTerm(result, sort)),
  ]);
}
