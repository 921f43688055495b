// Each problem of the folder by the lane that is made for it. The printed witness must check, and have none of our own names.
import { readFileSync, readdirSync } from "node:fs";
import { basename } from "node:path";
import test from "ava";
import { stopChildren } from "../../adapters/process/children.ts";
import { check } from "../../src/api/check.ts";
import { readProblem } from "../../src/formats/read.ts";
import { printSystem } from "../../src/formats/smtlib/print.ts";
import { printDerivation, printModel } from "../../src/formats/witness/print.ts";
import { TABLES } from "../../src/portfolio/tables.ts";
import { runPipeline } from "../support/tables.ts";

const FOLDER = "fixtures/sorts";
const OTHERS = [
  "float-absorbs.unsat",
  "heap-range.unsat",
  "pointers-alias.unsat",
  "queue-length.sat",
  "sets-apart.sat",
];
const LANES = {
  "float-absorbs.unsat": "float-bits",
  "pointers-alias.unsat": "one-element",
  "queue-length.sat": "lengths",
  "sets-apart.sat": "theory-candidates",
  "digits.unsat": "lengths-spacer",
  "float-average.sat": "theory-candidates",
  "float-saturates.sat": "float-bits",
  "heap-range.sat": "ranges",
  "heap-range.unsat": "short-ranges",
  "map-sums.sat": "members",
  "path-prefix.sat": "theory-candidates",
  "queue-of-records.unsat": "search",
  "sets-cover.sat": "members",
  "sets-grow.unsat": "search",
};

for (const file of [...readdirSync(FOLDER), ...OTHERS.map(name => `../theories/${name}.smt2`)]) {
  const name = basename(file, ".smt2");
  test.serial(`${name} is decided`, async t => {
    const problem = readProblem(readFileSync(`${FOLDER}/${file}`, "utf8"));
    const { stages, engine } = TABLES.lanes.find(lane => lane.name === (LANES[name] ?? "spacer"));
    const { verdict, model, derivation, reason } = await runPipeline(problem, stages, engine);
    t.is(verdict, name.split(".")[1], reason);
    const text = model ? printModel(problem, model) : printDerivation(problem, derivation);
    t.notRegex(text, /\.numbered|\.cells|\.of |map:|fp#/);
    t.is((await check(problem, text)).status, "valid");
    t.is(readProblem(printSystem(problem)).clauses.length, problem.clauses.length);
  });
}

test.after.always(stopChildren);
