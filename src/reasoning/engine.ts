import type { Derivation } from "../horn/derivation.ts";
import type { Model } from "../horn/model.ts";
import type { ClauseSystem } from "../horn/system.ts";
import type { Context } from "../smt/solver.ts";
import { modelThrough, type Transformed } from "./stage.ts";

interface Remarks {
  readonly reason?: string;
  /** The k at which an argument by dimension decided. */
  readonly dimension?: number;
}

export interface FoundModel {
  readonly model: Model;
  /**
   * Set if the model is a guess that defines some predicates by their own clauses. It turns that guess, or a mended copy,
   * into a model without such definitions. That has a price, and may throw GaveUp.
   */
  readonly explicit?: (guess: Model, context: Context) => Promise<Model>;
}

/** A verdict comes with its witness, or with the reason why that is missing. */
export type Answer =
  | ({ readonly verdict: "sat" } & Partial<FoundModel> & Remarks)
  | ({ readonly verdict: "unsat"; readonly derivation?: Derivation } & Remarks)
  | { readonly verdict: "unknown"; readonly reason: string };

export interface EngineContext extends Context {
  readonly seed: number;
  /** Progress, for `--verbose`. */
  readonly log: (message: string) => void;
  /** Says in words what has been achieved so far, for the reason of an `unknown`. */
  readonly achieved?: (message: string) => void;
  /** Says that no counterexample has at most this dimension and depth. Either may be Infinity. */
  readonly ruledOut?: (dimension: number, depth: number) => void;
  /** The names given to `--disable`. */
  readonly disabled?: ReadonlySet<string>;
  /** Offers invariants of the system being solved: formulas that hold of every derivable fact. */
  readonly publish: (invariants: Model) => void;
  /** Candidate invariants that have arrived so far, for the system being solved. They may be wrong. */
  readonly hints: () => readonly Model[];
}

/** `solve` may throw OutOfBudget or GaveUp, which both mean `unknown`. Its witness is checked, never trusted. */
export interface Engine {
  readonly name: string;
  /** Whether it has anything to try on the system; by default it has. Must be quick. */
  applies?(system: ClauseSystem): boolean;
  solve(system: ClauseSystem, context: EngineContext): Promise<Answer>;
}

export function unknown(reason: string): Answer {
  return { verdict: "unknown", reason };
}

/** An answer about the new system as one about the old, for a transformation that preserves both verdicts. */
export async function answerBack(stage: Transformed, answer: Answer, context: Context): Promise<Answer> {
  if (answer.verdict === "sat" && answer.model) {
    return { ...answer, model: await modelThrough(stage, answer.model, context) };
  }
  if (answer.verdict === "unsat" && answer.derivation) {
    return { ...answer, derivation: await stage.derivationBack(answer.derivation, context) };
  }
  return answer;
}
