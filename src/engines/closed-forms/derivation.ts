// From a plan without variables to a derivation, in which each loop is one step.
import type { Budget } from "../../base/budget.ts";
import type { Derivation, Step } from "../../horn/derivation.ts";
import { COUNTERS, shapeOf, stepAfter, type Part, type Repetition } from "../../horn/repetition.ts";
import { variablesOf } from "../../horn/system.ts";
import { evaluator } from "../../terms/evaluate.ts";
import type { Rational } from "../../terms/rational.ts";
import type { Term } from "../../terms/term.ts";
import type { Value } from "../../terms/value.ts";
import { substitution } from "../../terms/walk.ts";
import { putting, type Loop, type Plan, type Tree } from "./moves.ts";

export function derivationOf(plan: Plan, budget: Budget): Derivation {
  const valueOf = (term: Term): Value => evaluator(new Map())(term) ?? term;
  const stepOf = (tree: Tree, previous: Step): Step => ({
    clause: tree.clause,
    fact: factOf(tree, budget).map(valueOf),
    premises: tree.premises.map(each => (each ? stepOf(each, previous) : previous)),
    values: new Map(variablesOf(tree.clause).map((each, i) => [each, valueOf(tree.values[i])])),
  });
  let last: Step | undefined;
  for (const item of plan) {
    if (!("round" in item)) last = stepOf(item, last!);
    else
      last = stepAfter({
        ...repetitionOf(item, budget),
        count: (valueOf(item.count) as Rational).num,
        inputs: [last!],
      });
  }
  return last!;
}

function factOf({ clause, values }: Tree, budget: Budget): Term[] {
  return clause.head.args.map(
    putting(
      variablesOf(clause).map((each, i) => [each, values[i]]),
      budget,
    ),
  );
}

function repetitionOf(
  { predicate, counter, state, round }: Loop,
  budget: Budget,
): Pick<Repetition, "shape" | "vector"> {
  const parts: Part[] = [];
  const vector = [...state];
  // The number of a part is one more than its place, since 0 is the step before the round.
  const append = (tree: Tree, previous: number): number => {
    const inputs = tree.premises.map(each => (each ? append(each, previous) : previous));
    vector.push(...factOf(tree, budget), ...tree.values);
    return parts.push({ clause: tree.clause, inputs });
  };
  for (const item of round) {
    if (!("round" in item)) {
      append(item, parts.length);
      continue;
    }
    const inner = repetitionOf(item, budget);
    vector.push(item.count, ...inner.vector);
    parts.push({ inner: inner.shape, inputs: [parts.length] });
  }
  const shape = shapeOf(predicate, parts);
  return { shape, vector: vector.map(substitution([[counter, COUNTERS[shape.height]]], budget)) };
}
