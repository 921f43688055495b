import { compose, type Transformed } from "../../reasoning/stage.ts";
import { mapStepsAsync, type Derivation, type Step } from "../../horn/derivation.ts";
import type { Model } from "../../horn/model.ts";
import { termsOf, type Clause, type ClauseSystem } from "../../horn/system.ts";
import { Spurious } from "../../base/errors.ts";
import { cached } from "../../base/collections.ts";
import type { Context } from "../../smt/solver.ts";
import { isLinearOperator } from "../../terms/theory.ts";
import { isQuantifier, subterms } from "../../terms/walk.ts";

export interface Simplified extends Transformed {
  /**
   * Carries formulas for some of the old predicates over to `system`, as candidates: a conjunct that speaks of
   * something that is gone is left out, so the result need not be inductive even if `model` is.
   */
  forward(model: Model): Model;
}

/** `forward` for a pass whose predicates are some of the old ones. */
export function keepingOnly(system: ClauseSystem): (model: Model) => Model {
  return model =>
    new Map(
      system.predicates.filter(predicate => model.has(predicate)).map(predicate => [predicate, model.get(predicate)!]),
    );
}

export function sequence(stages: readonly Simplified[]): Simplified {
  return { ...compose(stages), forward: model => stages.reduce((carried, stage) => stage.forward(carried), model) };
}

/** Turns a step of a new clause into a step of an old one, given its premises over the old clauses. */
export type StepBack = (step: Step, premises: Step[], context: Context) => Step | undefined | Promise<Step | undefined>;

/** `derivationBack` for a pass that knows the way back for each clause that it made. The others are old clauses. */
export function stepByStep(ways: ReadonlyMap<Clause, StepBack>): Transformed["derivationBack"] {
  return (derivation: Derivation, context: Context) =>
    mapStepsAsync<Step>(derivation, async (step, premises) => {
      context.budget.tick();
      const way = ways.get(step.clause);
      if (!way) return premises.every((premise, i) => premise === step.premises[i]) ? step : { ...step, premises };
      const old = await way(step, premises, context);
      if (!old) throw new Spurious("a step of the counterexample does not follow from its clause");
      return old;
    });
}

export interface Profile {
  /** The number of distinct subterms and of arguments. */
  readonly size: number;
  /** Whether it keeps to quantifier-free linear arithmetic. */
  readonly arithmetic: boolean;
  readonly quantified: boolean;
}

const profiles = new WeakMap<Clause, Profile>();

export function profileOf(clause: Clause): Profile {
  return cached(profiles, clause, () => {
    const roots = termsOf(clause);
    const all = subterms(roots);
    const arithmetic = all.every(isLinearOperator);
    return { size: all.length + roots.length, arithmetic, quantified: !arithmetic && all.some(isQuantifier) };
  });
}
