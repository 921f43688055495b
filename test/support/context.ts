import { Budget } from "../../src/base/budget.ts";
import type { EngineContext } from "../../src/reasoning/engine.ts";
import { nativeSolver } from "../../src/smt/native/solver.ts";

/** A context on the native solver. The time limit only keeps a broken test from hanging. */
export function context(seconds = 60): EngineContext {
  return {
    budget: new Budget({ seconds }),
    solver: nativeSolver,
    seed: 0,
    log: () => {},
    publish: () => {},
    hints: () => [],
  };
}
