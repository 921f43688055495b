import { locateZ3, type Z3 } from "../../adapters/z3/locate.ts";
import { z3Solver } from "../../adapters/z3/solver.ts";
import { Budget } from "../base/budget.ts";
import { abortReason } from "../base/endings.ts";
import { hybridSolver } from "../smt/hybrid.ts";
import type { Context, Solver } from "../smt/solver.ts";
import type { SolveOptions } from "../portfolio/options.ts";

/** What starting each build costs, in steps: our own solver works that long on a query before it asks. */
const STARTUP_STEPS = { binary: 50_000, wasm: 1_500_000 };

export function solverFor(z3: Z3 | undefined): () => Solver {
  return () => (z3 ? hybridSolver(() => z3Solver(z3), { startupSteps: STARTUP_STEPS[z3.kind] }) : hybridSolver());
}

/** Runs `work` on this thread, with Z3 behind our own solver. It throws OutOfBudget at the timeout or the signal. */
export function withContext<T>(
  options: Pick<SolveOptions, "z3" | "timeout" | "signal">,
  work: (context: Context) => Promise<T>,
): Promise<T> {
  const { signal } = options;
  const monitor = {
    now: () => performance.now(),
    interruption: () => (signal?.aborted ? abortReason(signal) : undefined),
  };
  return work({ budget: new Budget({ seconds: options.timeout }, monitor), solver: solverFor(locateZ3(options.z3)) });
}
