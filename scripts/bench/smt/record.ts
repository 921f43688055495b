// Usage: npx tsx scripts/bench/smt/record.ts DIRECTORY STEPS FILE...
// Runs the analysis and the counterexample search on each problem for so many steps, and saves their queries as traces.
import { mkdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { invariantsOf } from "../../../src/engines/analysis/invariants.ts";
import { Budget, OutOfBudget } from "../../../src/base/budget.ts";
import { GaveUp } from "../../../src/base/errors.ts";
import { readSmtlib } from "../../../src/formats/smtlib/read.ts";
import { search } from "../../../src/engines/search/engines.ts";
import { simplify } from "../../../src/stages/simplify/simplify.ts";
import { nativeSolver } from "../../../src/smt/native/solver.ts";
import { forgetTerms } from "../../../src/terms/term.ts";
import { recording, writeTrace, type Command } from "./trace.ts";

const [directory, steps, ...files] = process.argv.slice(2);
mkdirSync(directory, { recursive: true });
for (const file of files) {
  const { system } = simplify(readSmtlib(readFileSync(file, "utf8")), new Budget());
  for (const [name, work] of Object.entries({ analysis: invariantsOf, search })) {
    const trace: Command[] = [];
    const budget = new Budget({ steps: Number(steps) });
    try {
      await work(system, {
        budget,
        solver: recording(trace, nativeSolver),
        seed: 0,
        log: () => {},
        publish: () => {},
        hints: () => [],
      });
    } catch (error) {
      if (!(error instanceof OutOfBudget || error instanceof GaveUp)) throw error;
    }
    if (trace.length > 0) writeTrace(join(directory, `${name}-${basename(file, ".smt2")}.trace`), trace);
  }
  forgetTerms();
}
