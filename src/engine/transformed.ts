import type { Derivation } from "../horn/derivation.ts";
import type { Model } from "../horn/model.ts";
import type { ClauseSystem } from "../horn/system.ts";
import type { Context } from "../smt/solver.ts";
import type { Answer } from "./engine.ts";

/** A new system with its way back. Either direction may throw OutOfBudget or GaveUp. */
export interface Transformed {
  readonly system: ClauseSystem;
  /** Law: a model of `system` gives a model of the old one. */
  modelBack(model: Model, context: Context): Promise<Model>;
  /** Law: a counterexample of `system` gives a counterexample of the old one. */
  derivationBack(derivation: Derivation, context: Context): Promise<Derivation>;
}

export function unchanged(system: ClauseSystem): Transformed {
  return { system, modelBack: async model => model, derivationBack: async derivation => derivation };
}

/** Each stage transforms the system of the one before it. There must be at least one. */
export function compose(stages: readonly Transformed[]): Transformed {
  const backwards = stages.toReversed();
  return {
    system: backwards[0].system,
    async modelBack(model, context) {
      for (const stage of backwards) model = await stage.modelBack(model, context);
      return model;
    },
    async derivationBack(derivation, context) {
      for (const stage of backwards) derivation = await stage.derivationBack(derivation, context);
      return derivation;
    },
  };
}

/** An answer about the new system as one about the old. */
export async function answerBack(stage: Transformed, answer: Answer, context: Context): Promise<Answer> {
  if (answer.verdict === "sat" && answer.model)
    return { ...answer, model: await stage.modelBack(answer.model, context) };
  if (answer.verdict === "unsat" && answer.derivation)
    return { ...answer, derivation: await stage.derivationBack(answer.derivation, context) };
  return answer;
}
