import type { Derivation } from "../horn/derivation.ts";
import type { Model } from "../horn/model.ts";
import type { ClauseSystem } from "../horn/system.ts";
import type { Context } from "../smt/solver.ts";

/** A verdict comes with its witness, or with the reason why that is missing. */
export type Answer =
  | { readonly verdict: "sat"; readonly model?: Model; readonly reason?: string }
  | { readonly verdict: "unsat"; readonly derivation?: Derivation; readonly reason?: string }
  | { readonly verdict: "unknown"; readonly reason: string };

export interface EngineContext extends Context {
  readonly seed: number;
  /** Progress, for `--verbose`. */
  readonly log: (message: string) => void;
  /** Says what has been ruled out so far, such as "no counterexample up to depth 12", for the reason of an `unknown`. */
  readonly achieved?: (message: string) => void;
  /** Offers invariants of the system being solved: formulas that hold of every derivable fact. */
  readonly publish: (invariants: Model) => void;
  /** Candidate invariants that have arrived so far, for the system being solved. They may be wrong. */
  readonly hints: () => readonly Model[];
}

/** `solve` may throw OutOfBudget or GaveUp, which both mean `unknown`. Its witness is checked, never trusted. */
export interface Engine {
  readonly name: string;
  solve(system: ClauseSystem, context: EngineContext): Promise<Answer>;
}

export function unknown(reason: string): Answer {
  return { verdict: "unknown", reason };
}
