import { mapSteps, type Derivation, type Step } from "../horn/derivation.ts";
import { conjoinModels, interpret, type Model } from "../horn/model.ts";
import type { Clause, ClauseSystem } from "../horn/system.ts";
import { and } from "../terms/build.ts";
import { FALSE } from "../terms/term.ts";
import type { Transformed } from "./stage.ts";

/**
 * Adds a condition over its own variables to each clause, and drops the clauses that become plainly false.
 * A derivation of the result is one of `old` already. `modelBack` is the caller's reason for the conditions.
 */
export function restrict(
  old: ClauseSystem,
  condition: (clause: Clause) => Clause["constraint"][],
  modelBack: (model: Model) => Model,
): Transformed {
  const sources = new Map<Clause, Clause>();
  for (const clause of old.clauses) {
    const constraint = and([clause.constraint, ...condition(clause)]);
    if (constraint !== FALSE)
      sources.set(constraint === clause.constraint ? clause : { ...clause, constraint }, clause);
  }
  return {
    system: { predicates: old.predicates, clauses: [...sources.keys()] },
    modelBack: async model => modelBack(model),
    derivationBack: async (derivation: Derivation) =>
      mapSteps<Step>(derivation, (step, premises) => ({ ...step, clause: sources.get(step.clause)!, premises })),
  };
}

/** Lets each clause assume the invariants of its body atoms. They must be inductive. */
export function strengthen(old: ClauseSystem, invariants: Model): Transformed {
  return restrict(
    old,
    clause => clause.body.map(atom => interpret(invariants, atom)),
    model => conjoinModels(invariants, model),
  );
}
