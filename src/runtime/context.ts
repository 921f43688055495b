import { locateZ3, type Z3 } from "../../adapters/z3/locate.ts";
import { decideAll } from "../../adapters/z3/prover.ts";
import { z3Solver } from "../../adapters/z3/solver.ts";
import { Budget } from "../base/budget.ts";
import { abortReason } from "../base/endings.ts";
import { solverAsProver, type CheckContext } from "../checker/check.ts";
import { splitCases } from "../kernel/case-split.ts";
import type { Prover } from "../kernel/prover.ts";
import type { SolveOptions } from "../portfolio/options.ts";
import { hybridSolver } from "../smt/hybrid.ts";
import { OWN_SOLVERS } from "../smt/logics.ts";
import type { Context, Logic } from "../smt/solver.ts";

/** What starting each build costs, in steps: our own solver works that long on a query before it asks. */
const STARTUP_STEPS = { binary: 50_000, wasm: 1_500_000 };

export function solverFor(z3: Z3 | undefined, usual: Logic): Context["solver"] {
  return (logic = usual) => {
    const native = OWN_SOLVERS[logic];
    return z3 ? hybridSolver(() => z3Solver(z3), { startupSteps: STARTUP_STEPS[z3.kind], native }) : native();
  };
}

function caseSplitting(steps: number): Prover {
  return {
    name: "fourier-motzkin",
    limits: { steps },
    satisfy: async (formula, budget) => splitCases(formula, budget),
  };
}

/** The kernel's provers. The engines' own solver is taken at its word only where there is no Z3. */
export function proversFor(z3: Z3 | undefined, logic: Logic): Prover[] {
  if (!z3)
    return [
      caseSplitting(STARTUP_STEPS.binary),
      solverAsProver("native", OWN_SOLVERS[logic === "linear" ? "arrays" : logic]),
    ];
  const unlimited = solverAsProver("z3", () => z3Solver(z3));
  if (z3.kind === "wasm") return [caseSplitting(STARTUP_STEPS.wasm / 10), unlimited];
  const first: Prover = { ...unlimited, limits: { seconds: 2 }, batch: (all, budget) => decideAll(z3, all, budget) };
  return [first, caseSplitting(STARTUP_STEPS.binary), unlimited];
}

/** Runs `work` on this thread, with Z3 behind our own solver. It throws OutOfBudget at the timeout or the signal. */
export function withContext<T>(
  options: Pick<SolveOptions, "z3" | "timeout" | "signal">,
  work: (context: CheckContext) => Promise<T>,
  logic: Logic = "arrays",
): Promise<T> {
  const { signal } = options;
  const monitor = {
    now: () => performance.now(),
    interruption: () => (signal?.aborted ? abortReason(signal) : undefined),
  };
  const z3 = locateZ3(options.z3);
  return work({
    budget: new Budget({ seconds: options.timeout }, monitor),
    solver: solverFor(z3, logic),
    provers: proversFor(z3, logic),
  });
}
