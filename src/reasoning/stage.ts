import type { Derivation } from "../horn/derivation.ts";
import { withLemmas, type Model } from "../horn/model.ts";
import type { ClauseSystem } from "../horn/system.ts";
import type { Context } from "../smt/solver.ts";

/**
 * A new system with its way back. Either direction gives a witness for the old system, throws Spurious if the given one
 * stands for none, or throws GaveUp or OutOfBudget if that stays undecided.
 */
export interface Transformed {
  readonly system: ClauseSystem;
  modelBack(model: Model, context: Context): Promise<Model>;
  /** Whether `modelBack` sees to the lemmas of the model. Otherwise they stay as they are, before any that it adds. */
  readonly keepsLemmas?: boolean;
  derivationBack(derivation: Derivation, context: Context): Promise<Derivation>;
  /** Carries candidate invariants of the old system over to `system`. */
  forward?(model: Model): Model;
  /** After `derivationBack` threw Spurious: a finer transformation of the same old system, if there is one. */
  refine?(spurious: Derivation, context: Context): Promise<Transformed | undefined>;
}

/** The verdict on the new system that holds for the old one too. An abstraction preserves `sat`. */
export type Preserved = "both" | "sat" | "unsat" | "neither";

/** A row of the table of stages. */
export interface Stage {
  readonly name: string;
  /** One line, for `--help`. */
  readonly about: string;
  readonly preserves: Preserved;
  /** Where it does not apply or is disabled, a lane goes on without it. Otherwise that lane does not run. */
  readonly optional?: boolean;
  /** Must be quick: it is asked of every system that a pipeline produces. */
  applies(system: ClauseSystem): boolean;
  /**
   * May throw GaveUp. Law: the result depends only on the structure of `system`, never on time, and has no new datatype.
   * Other threads are sent the new system, and the one that finds a witness applies the stage again for the way back.
   */
  apply(system: ClauseSystem, context: Context): Transformed | Promise<Transformed>;
}

export function unchanged(system: ClauseSystem): Transformed {
  return { system, modelBack: async model => model, derivationBack: async derivation => derivation };
}

/** Each stage transforms the system of the one before it. There must be at least one. */
export function compose(stages: readonly Transformed[]): Transformed {
  const backwards = stages.toReversed();
  return {
    system: backwards[0].system,
    keepsLemmas: true,
    async modelBack(model, context) {
      for (const stage of backwards) model = await modelThrough(stage, model, context);
      return model;
    },
    async derivationBack(derivation, context) {
      for (const stage of backwards) derivation = await stage.derivationBack(derivation, context);
      return derivation;
    },
  };
}

/** The way back for a model, whose lemmas go with it. */
export async function modelThrough(stage: Transformed, model: Model, context: Context): Promise<Model> {
  const back = await stage.modelBack(model, context);
  return stage.keepsLemmas || !model.lemmas ? back : withLemmas(withLemmas(new Map(back), model.lemmas), back.lemmas);
}
