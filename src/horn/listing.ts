import type { Assignment, Value } from "../terms/evaluate.ts";
import type { Predicate } from "../terms/term.ts";
import { stepsOf, type Derivation } from "./derivation.ts";

export interface Fact {
  readonly predicate: Predicate;
  readonly args: readonly Value[];
}

/** A step as it is written down. It speaks of an assertion of the input, not of a clause, and it may be wrong. */
export interface ListedStep {
  readonly name: string;
  /** Counts the input's assertions from 1. */
  readonly assertion: number;
  readonly fact: Fact;
  /** The names of earlier steps. */
  readonly premises: readonly string[];
  /** Values for some or all of the variables that the assertion binds. */
  readonly values: Assignment;
}

/** Each step once, after its premises, named 1, 2, 3, … */
export function listSteps(derivation: Derivation): ListedStep[] {
  const steps = stepsOf(derivation);
  const names = new Map(steps.map((step, i) => [step, String(i + 1)]));
  return steps.map(step => ({
    name: names.get(step)!,
    assertion: step.clause.origin.assertion,
    fact: { predicate: step.clause.head.predicate, args: step.fact },
    premises: step.premises.map(premise => names.get(premise)!),
    values: step.values,
  }));
}
