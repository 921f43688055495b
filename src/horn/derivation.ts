import { cached } from "../base/collections.ts";
import { postorder } from "../base/graph.ts";
import { valueKey, type Assignment, type Value } from "../terms/evaluate.ts";
import type { Predicate } from "../terms/term.ts";
import type { Clause } from "./system.ts";

/** One use of a clause. Steps form a shared graph, which may be very deep: never recurse over one. */
export interface Step {
  readonly clause: Clause;
  /** The values of the head's arguments. */
  readonly fact: readonly Value[];
  /** One for each body atom, in order. */
  readonly premises: readonly Step[];
  /** A value for each variable of the clause. */
  readonly values: Assignment;
}

/** A derivation is its last step. A counterexample's last step derives GOAL. */
export type Derivation = Step;

/** Each step once, after its premises. */
export function stepsOf(derivation: Derivation): Step[] {
  return postorder([derivation], step => step.premises);
}

/** Rebuilds a derivation from the leaves up. `change` gets each step once, with its new premises. */
export function mapSteps<T>(derivation: Derivation, change: (step: Step, premises: T[]) => T): T {
  const changed = new Map<Step, T>();
  for (const step of stepsOf(derivation))
    changed.set(
      step,
      change(
        step,
        step.premises.map(premise => changed.get(premise)!),
      ),
    );
  return changed.get(derivation)!;
}

export async function mapStepsAsync<T>(
  derivation: Derivation,
  change: (step: Step, premises: T[]) => Promise<T>,
): Promise<T> {
  const changed = new Map<Step, T>();
  for (const step of stepsOf(derivation))
    changed.set(
      step,
      await change(
        step,
        step.premises.map(premise => changed.get(premise)!),
      ),
    );
  return changed.get(derivation)!;
}

/** Derives each fact once. The earliest step for a fact is the one kept, so no cycle appears. */
export function shareSteps(derivation: Derivation): Derivation {
  const earliest = new Map<Predicate, Map<string, Step>>();
  return mapSteps<Step>(derivation, (step, premises) => {
    const facts = cached(earliest, step.clause.head.predicate, () => new Map<string, Step>());
    return cached(facts, step.fact.map(valueKey).join(" "), () => ({ ...step, premises }));
  });
}

/** The dimension of a node whose children have the given dimensions. */
export function nodeDimension(children: readonly number[]): number {
  const highest = children.reduce((a, b) => Math.max(a, b), 0);
  return children.indexOf(highest) === children.lastIndexOf(highest) ? highest : highest + 1;
}

/** The Strahler number of the tree that the derivation unfolds to. */
export function dimensionOf(derivation: Derivation): number {
  return mapSteps<number>(derivation, (_, children) => nodeDimension(children));
}
