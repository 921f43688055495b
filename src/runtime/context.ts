import { locateZ3, type Z3 } from "../../adapters/z3/locate.ts";
import { decideAll } from "../../adapters/z3/prover.ts";
import { z3Solver } from "../../adapters/z3/solver.ts";
import { Budget } from "../base/budget.ts";
import { abortReason } from "../base/endings.ts";
import { GaveUp } from "../base/errors.ts";
import { withArrays } from "../smt/arrays/solver.ts";
import { vectorSolver } from "../smt/bit-vectors/solver.ts";
import { hybridSolver } from "../smt/hybrid.ts";
import { nativeSolver } from "../smt/native/solver.ts";
import type { Solver } from "../smt/solver.ts";
import type { SolveOptions } from "../portfolio/options.ts";
import { splitCases } from "../witness/case-split.ts";
import { solverAsProver, type CheckContext, type Prover } from "../witness/prover.ts";

/** What starting each build costs, in steps: our own solver works that long on a query before it asks. */
const STARTUP_STEPS = { binary: 50_000, wasm: 1_500_000 };

const throughIntegers = (): Solver => vectorSolver(nativeSolver);

export function solverFor(z3: Z3 | undefined, bitVectors = false): () => Solver {
  const native = bitVectors ? throughIntegers : nativeSolver;
  return z3 ? () => hybridSolver(() => z3Solver(z3), { startupSteps: STARTUP_STEPS[z3.kind], native }) : native;
}

const CASE_SPLITTING: Prover = {
  name: "fourier-motzkin",
  limits: { steps: 50_000 },
  satisfy: async (formula, budget) => splitCases(formula, budget),
};

/** The checker's provers. The engines' own solver gets only what the others cannot decide at a fair cost. */
export function proversFor(z3: Z3 | undefined, bitVectors = false): Prover[] {
  if (bitVectors) return vectorProvers(z3);
  if (!z3) return [CASE_SPLITTING, solverAsProver("native", () => withArrays(nativeSolver))];
  const native = solverAsProver("native", () => withArrays(nativeSolver), { steps: STARTUP_STEPS.wasm });
  const unlimited = solverAsProver("z3", () => z3Solver(z3));
  if (z3.kind === "wasm") return [CASE_SPLITTING, native, unlimited];
  const first: Prover = { ...unlimited, limits: { seconds: 2 }, batch: (all, budget) => decideAll(z3, all, budget) };
  return [first, CASE_SPLITTING, native, unlimited];
}

/** Z3 can take seconds over a few wide sums that are easy as integers, so its first attempt is short. */
function vectorProvers(z3: Z3 | undefined): Prover[] {
  if (!z3) return [solverAsProver("native", () => withArrays(throughIntegers))];
  const native = solverAsProver("native", () => withArrays(throughIntegers), { steps: STARTUP_STEPS.wasm });
  const unlimited = solverAsProver("z3", () => z3Solver(z3));
  if (z3.kind === "wasm") return [native, unlimited];
  const limits = { seconds: 0.5 };
  const batch: Prover["batch"] = async (all, budget) => {
    const statuses = await budget.attemptAsync(limits, part => decideAll(z3, all, part));
    if (!statuses) throw new GaveUp("Z3 is slow on these bit-vectors");
    return statuses;
  };
  return [{ ...unlimited, limits, batch }, native, unlimited];
}

/** Runs `work` on this thread, with Z3 behind our own solver. It throws OutOfBudget at the timeout or the signal. */
export function withContext<T>(
  options: Pick<SolveOptions, "z3" | "timeout" | "signal">,
  work: (context: CheckContext) => Promise<T>,
  bitVectors = false,
): Promise<T> {
  const { signal } = options;
  const monitor = {
    now: () => performance.now(),
    interruption: () => (signal?.aborted ? abortReason(signal) : undefined),
  };
  const z3 = locateZ3(options.z3);
  return work({
    budget: new Budget({ seconds: options.timeout }, monitor),
    solver: solverFor(z3, bitVectors),
    provers: proversFor(z3, bitVectors),
  });
}
