// What the certification of models and of derivations share.
import { GaveUp, Spurious } from "../base/errors.ts";
import type { CheckContext } from "../checker/check.ts";
import type { Problem } from "../horn/system.ts";
import type { Prover } from "../kernel/prover.ts";
import type { Transformed } from "../reasoning/stage.ts";
import { within, type Context } from "../smt/solver.ts";

export interface Certification {
  readonly problem: Problem;
  /** From the problem to the system that the engine was given. */
  readonly stage: Transformed;
  /** Whether the stages carry this verdict back. If not, a witness may be spurious through no fault of the engine. */
  readonly preserved: boolean;
  readonly seconds: number;
  /** Z3 always has a witness, so a `z3` that gives none is broken. */
  readonly needsWitness?: boolean;
  readonly provers?: readonly Prover[];
  /** Whether the verdict is to be given without a check. */
  readonly unchecked?: boolean;
  /** False if nobody will see the witness. */
  readonly shown?: boolean;
  /** Until the call ends. */
  readonly secondsLeft?: () => number;
}

export type Judged<W> =
  | { readonly status: "valid"; readonly witness: W; readonly checkedBy?: string }
  | { readonly status: "invalid" | "unknown"; readonly reason: string; readonly witness?: W };

/** The default time for one witness. What took long to find often takes long to check, and is worth the wait. */
export function certificateSeconds(clauses: number, secondsSearched: number, secondsLeft: number): number {
  const least = 10 + Math.floor(clauses / 1000);
  return Math.max(least, Math.floor(Math.min(2 * secondsSearched, secondsLeft / 2)));
}

/**
 * Runs `work` within the task's time, on a context for the checker. `work` reports the witness as soon as it has one,
 * so that a check that does not end still leaves it.
 */
export async function limited<W>(
  { seconds, provers }: Certification,
  context: Context,
  work: (context: CheckContext, keep: <K extends W | undefined>(witness: K) => K) => Promise<Judged<W>>,
): Promise<Judged<W>> {
  let witness: W | undefined;
  const checkedBy = new Set<string>();
  try {
    const judged = await within({ ...context, provers, checkedBy }, { seconds }, part =>
      work(part, found => (witness = found)),
    );
    if (judged?.status === "valid") return { ...judged, checkedBy: [...checkedBy].join("+") || "evaluation" };
    const stuck = witness ? "checked" : "taken back to the input";
    return judged ?? { status: "unknown", reason: `the witness was not ${stuck} within ${seconds} s`, witness };
  } catch (error) {
    if (!(error instanceof GaveUp) || error instanceof Spurious) throw error;
    return { status: "unknown", reason: error.message, witness };
  }
}
