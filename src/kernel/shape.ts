// The faults of a derivation that take no reasoning to see.
import { postorder } from "../base/graph.ts";
import type { Fact, Listed } from "../horn/listing.ts";
import { DEEPEST_NESTING } from "../horn/repetition.ts";
import { GOAL, type Problem } from "../horn/system.ts";
import type { Value } from "../terms/evaluate.ts";
import { Rational } from "../terms/rational.ts";
import { BOOL, INT, REAL, isBasic, type Sort } from "../terms/sort.ts";
import type { Term } from "../terms/term.ts";
import { freeVariables, isQuantifier, subterms } from "../terms/walk.ts";
import { isRepeat } from "./repeats.ts";
import { brokenRepeat, brokenStep, type Check } from "./report.ts";

/** The first such fault. `inner` are steps after them, whose values are terms over `variables`. */
export function checkShape(
  problem: Problem,
  steps: readonly Listed[],
  inner: readonly Listed[] = [],
  variables: readonly Term[] = [],
): Check | undefined {
  if (steps.length === 0) return { status: "invalid", reason: "the derivation has no step" };
  const taken = new Set<string>();
  const earlier = new Set<string>();
  const faultOf = (listed: Listed, counters: readonly Term[]): string | undefined => {
    if (!isRepeat(listed) && !problem.assertions[listed.assertion - 1]) return `there is no clause ${listed.assertion}`;
    if (taken.has(listed.name)) return "an earlier step has the same name";
    const missing = (isRepeat(listed) ? [listed.start] : listed.premises).find(name => !earlier.has(name));
    if (missing !== undefined) return `its premise ${missing} is not an earlier step`;
    if (!isWellSorted(listed.fact, isRepeat(listed) ? [...counters, listed.counter] : counters))
      return `its fact does not have the sorts of ${listed.fact.predicate.name}`;
    if (!isRepeat(listed)) {
      for (const [each, value] of listed.values)
        if (!hasSort(value, each.sort, counters)) return `the value of ${each.data} has the wrong sort`;
      return undefined;
    }
    const { counter, count, body } = listed;
    if (counters.length >= DEEPEST_NESTING) return "it is nested too deeply";
    if (counters.includes(counter)) return "its counter is that of an outer repeat";
    if ((counter.sort !== INT && counter.sort.kind !== "BitVec") || !isTermOver(count, counter.sort, counters))
      return "its count is neither an Int nor a bit-vector";
    return body.length === 0 ? "it has no step" : undefined;
  };

  const visit = (list: readonly Listed[], counters: readonly Term[]): Check | undefined => {
    for (const listed of list) {
      const why = faultOf(listed, counters);
      if (why) return broken(problem, listed, why);
      taken.add(listed.name);
      earlier.add(listed.name);
      if (!isRepeat(listed)) continue;
      const fault = visit(listed.body, [...counters, listed.counter]);
      if (fault) return fault;
      // What an iteration derives holds only within it: there may be none.
      for (const { name } of listed.body) earlier.delete(name);
    }
    return undefined;
  };

  return visit(steps, []) ?? visit(inner, variables);
}

export function checkEnding(problem: Problem, steps: readonly Listed[]): Check | undefined {
  const last = steps[steps.length - 1];
  return last.fact.predicate === GOAL
    ? undefined
    : broken(problem, last, "it is the last step, and does not derive false");
}

function broken(problem: Problem, listed: Listed, why: string): Check {
  return isRepeat(listed) ? brokenRepeat(listed, why) : brokenStep(problem, listed, why);
}

function isWellSorted({ predicate: { sorts }, args }: Fact, counters: readonly Term[]): boolean {
  return args.length === sorts.length && args.every((value, i) => hasSort(value, sorts[i], counters));
}

function hasSort(value: Value, sort: Sort, counters: readonly Term[]): boolean {
  if (typeof value === "boolean") return sort === BOOL;
  if (value instanceof Rational) return sort === REAL || (sort === INT && value.isInteger);
  return (counters.length > 0 || !isBasic(sort)) && isTermOver(value, sort, counters);
}

/** The terms that are known to be ground. Values share their subterms, from step to step too. */
const ground = new WeakSet<Term>();

function isTermOver(term: Term, sort: Sort, counters: readonly Term[]): boolean {
  const parts = postorder([term], part => (ground.has(part) || part.op === "lambda" ? [] : part.args));
  const isAllowed = (part: Term): boolean => {
    if (part.op === "lambda")
      return (
        freeVariables([part]).every(each => counters.includes(each)) &&
        subterms([part]).every(each => each.op !== "atom")
      );
    return part.op === "var" ? counters.includes(part) : part.op !== "atom" && !isQuantifier(part);
  };
  if (term.sort !== sort || !parts.every(isAllowed)) return false;
  if (counters.length === 0) for (const part of parts) ground.add(part);
  return true;
}
