import { locateZ3, type Z3 } from "../../adapters/z3/locate.ts";
import { decideAll, isBestForZ3 } from "../../adapters/z3/prover.ts";
import { z3Solver } from "../../adapters/z3/solver.ts";
import { Budget } from "../base/budget.ts";
import { abortReason } from "../base/endings.ts";
import { batchUnless } from "../checker/batches.ts";
import { withBits } from "../checker/bits.ts";
import { solverAsProver, type CheckContext } from "../checker/check.ts";
import { besideReplay } from "../checker/reals.ts";
import { throughIntegers } from "../kernel/integers.ts";
import type { Prover } from "../kernel/prover.ts";
import { replayOf } from "../kernel/replay.ts";
import type { SolveOptions } from "../portfolio/options.ts";
import { hybridSolver } from "../smt/hybrid.ts";
import { OWN_SOLVERS } from "../smt/logics.ts";
import { searchProof } from "../smt/native/proof.ts";
import type { Context, Logic } from "../smt/solver.ts";

/** What starting each build costs, in steps: our own solver works that long on a query before it asks. */
const STARTUP_STEPS = { binary: 50_000, wasm: 1_500_000 };

const REPLAY_STEPS = 2_000_000;
const BRIEF_SECONDS = 1.5;

export function solverFor(z3: Z3 | undefined, usual: Logic): Context["solver"] {
  return (logic = usual) => {
    const native = OWN_SOLVERS[logic];
    return z3 ? hybridSolver(() => z3Solver(z3), { startupSteps: STARTUP_STEPS[z3.kind], native }) : native();
  };
}

/** The kernel's provers. The engines' own solver is taken at its word only where there is no Z3. */
export function proversFor(z3: Z3 | undefined, logic: Logic): Prover[] {
  const provers = arithmeticProvers(z3, logic);
  return logic === "integer-vectors" ? withBits(provers) : provers;
}

function arithmeticProvers(z3: Z3 | undefined, logic: Logic): Prover[] {
  const hasVectors = logic === "integer-vectors";
  const linear = (prover: Prover): Prover => (hasVectors ? throughIntegers(prover) : prover);
  const replay = (steps: number): Prover => linear({ name: "replay", satisfy: replayOf(searchProof, steps) });
  if (!z3) return [replay(REPLAY_STEPS), solverAsProver("native", OWN_SOLVERS[hasVectors ? logic : "polynomial"])];
  const unlimited = solverAsProver("z3", () => z3Solver(z3));
  const brief = { ...unlimited, limits: { seconds: BRIEF_SECONDS } };
  // On a hard formula either may be a hundred times quicker than the other.
  const inTurn = [
    replay(REPLAY_STEPS),
    ...(hasVectors ? [linear(brief)] : []),
    brief,
    replay(10 * REPLAY_STEPS),
    unlimited,
  ];
  const batch: Prover = { name: "z3", batch: (all, budget) => decideAll(z3, all, budget) };
  if (z3.kind === "wasm") return [batchUnless(batch, formula => !isBestForZ3(formula)), ...inTurn];
  return [...(hasVectors ? [linear(batch)] : besideReplay(batch)), ...inTurn];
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
