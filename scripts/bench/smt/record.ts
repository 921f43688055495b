// Usage: npx tsx scripts/bench/smt/record.ts [--engines NAME,...] DIRECTORY STEPS FILE...
// Runs each engine on each problem for so many steps, after the usual stages, and saves its queries as a trace.
import { mkdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { parseArgs } from "node:util";
import { Budget, OutOfBudget } from "../../../src/base/budget.ts";
import { GaveUp } from "../../../src/base/errors.ts";
import { analysis } from "../../../src/engines/analysis/analysis.ts";
import { bounded, closure } from "../../../src/engines/search/engines.ts";
import { abstractIc3, directedInduction, exactIc3 } from "../../../src/engines/transition/engines.ts";
import { readSmtlib } from "../../../src/formats/smtlib/read.ts";
import type { ClauseSystem } from "../../../src/horn/system.ts";
import { nativeSolver } from "../../../src/smt/native/solver.ts";
import { locations } from "../../../src/stages/control/locations.ts";
import { simplification } from "../../../src/stages/simplify/simplify.ts";
import { forgetTerms } from "../../../src/terms/term.ts";
import { recording, writeTrace, type Command } from "./trace.ts";

const ENGINES = [analysis, bounded, closure, exactIc3, abstractIc3, directedInduction];

const { values, positionals } = parseArgs({ allowPositionals: true, options: { engines: { type: "string" } } });
const [directory, steps, ...files] = positionals;
const names = values.engines?.split(",") ?? ENGINES.map(engine => engine.name);
mkdirSync(directory, { recursive: true });
for (const file of files) {
  let system: ClauseSystem = readSmtlib(readFileSync(file, "utf8"));
  for (const stage of [locations, simplification]) {
    if (stage.applies(system)) ({ system } = await stage.apply(system, { budget: new Budget(), solver: nativeSolver }));
  }
  for (const engine of ENGINES.filter(({ name }) => names.includes(name))) {
    if (engine.applies?.(system) === false) continue;
    const trace: Command[] = [];
    try {
      await engine.solve(system, {
        budget: new Budget({ steps: Number(steps) }),
        solver: recording(trace, nativeSolver),
        seed: 0,
        log: () => {},
        publish: () => {},
        hints: () => [],
      });
    } catch (error) {
      if (!(error instanceof OutOfBudget || error instanceof GaveUp)) throw error;
    }
    if (trace.length > 0) writeTrace(join(directory, `${engine.name}-${basename(file, ".smt2")}.trace`), trace);
  }
  forgetTerms();
}
