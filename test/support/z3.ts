// The builds of Z3 that tests can use, and a referee that shares no solving code with us.
import { existsSync } from "node:fs";
import { locateZ3, type Z3 } from "../../adapters/z3/locate.ts";
import { z3Solver } from "../../adapters/z3/solver.ts";
import { spacer } from "../../adapters/z3/spacer.ts";
import { Budget } from "../../src/base/budget.ts";
import type { Answer, EngineContext } from "../../src/reasoning/engine.ts";
import type { ClauseSystem } from "../../src/horn/system.ts";

/** The `z3` on PATH (or STRAHLER_Z3), else the embedded one, which needs `npm run build`. */
export const z3: Z3 = locateZ3() ?? { kind: "wasm" };

/** Every build at hand: the embedded one, the one on PATH, and those that STRAHLER_TEST_Z3 lists with `:` between. */
export const builds: readonly Z3[] = [
  { kind: "wasm" },
  ...[...new Set([z3.kind === "binary" ? z3.path : "", ...(process.env.STRAHLER_TEST_Z3 ?? "").split(":")])]
    .filter(path => existsSync(path))
    .map((path): Z3 => ({ kind: "binary", path })),
];

/** A context whose every query goes to Z3. */
export function z3Context(seconds = 60, build: Z3 = z3): EngineContext {
  return {
    budget: new Budget({ seconds }),
    solver: () => z3Solver(build),
    seed: 0,
    log: () => undefined,
    publish: () => undefined,
    hints: () => [],
  };
}

export function askSpacer(system: ClauseSystem, seconds = 60, build: Z3 = z3): Promise<Answer> {
  return spacer(build).solve(system, z3Context(seconds, build));
}
