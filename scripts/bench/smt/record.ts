// Usage: npx tsx scripts/bench/smt/record.ts [--stages NAME,...] [--engines NAME,...] DIRECTORY STEPS FILE...
// Runs each engine behind the stages on each problem, for so many steps, and saves its queries as a trace.
import { mkdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { parseArgs } from "node:util";
import { Budget } from "../../../src/base/budget.ts";
import { readSmtlib } from "../../../src/formats/smtlib/read.ts";
import { execute } from "../../../src/portfolio/execute.ts";
import type { Job } from "../../../src/portfolio/job.ts";
import { Codec, packProblem } from "../../../src/portfolio/transfer.ts";
import { environmentFor } from "../../../src/runtime/environment.ts";
import { nativeSolver } from "../../../src/smt/native/solver.ts";
import { forgetTerms } from "../../../src/terms/term.ts";
import { recording, writeTrace, type Command } from "./trace.ts";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    stages: { type: "string", default: "locations,simplify" },
    engines: { type: "string", default: "analysis,bounded,closure,ic3,ic3-abstract" },
  },
});
const { stages, engines } = values;
const [directory, steps, ...files] = positionals;
mkdirSync(directory, { recursive: true });
for (const file of files) {
  const problem = readSmtlib(readFileSync(file, "utf8"));
  const codec = new Codec(packProblem(problem, new Budget()).sorts);
  const environment = environmentFor({ problem, settings: { certify: false }, z3: undefined, codec: () => codec });
  for (const engine of engines.split(",")) {
    const trace: Command[] = [];
    const job: Job = {
      name: engine,
      lane: engine,
      stages: stages.split(","),
      engine,
      family: "polyhedra",
      target: { kind: "whole" },
      steps: Number(steps),
    };
    const solver = recording(trace, nativeSolver);
    await execute(job, { ...environment, solver }, new Budget(), { notify: () => {}, received: () => [] });
    if (trace.length > 0) writeTrace(join(directory, `${engine}-${basename(file, ".smt2")}.trace`), trace);
  }
  forgetTerms();
}
