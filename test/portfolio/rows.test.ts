// Every row of both tables, on small problems of each theory: solve, take the witness back, check it.
import { readdirSync, readFileSync } from "node:fs";
import test from "ava";
import { stopChildren } from "../../adapters/process/children.ts";
import { readProblem } from "../../src/formats/read.ts";
import { TABLES } from "../../src/portfolio/tables.ts";
import { runPipeline } from "../support/tables.ts";

const FOLDER = "fixtures/theories";
const OTHERS = [
  "../arrays/increments.sat.smt2",
  "../cells/minimum-occurs.sat.smt2",
  "../polynomials/long-sum.unsat.smt2",
  "../relational/factorial-function-wrong.unsat.smt2",
];
const fixtures = [...readdirSync(FOLDER), ...OTHERS].map(name => ({
  name,
  expected: name.split(".").at(-2),
  problem: readProblem(readFileSync(`${FOLDER}/${name}`, "utf8")),
}));

/** Enough for a row to decide the fixtures made for it. The seconds only end a Spacer that diverges. */
const QUICK = { steps: 40_000, seconds: 0.4 };
const PATIENT = { steps: 3_000_000, seconds: 10 };

/** Runs on all fixtures, and then with more patience until one is decided. Any answer must be right and certified. */
async function decideSome(t, pipelines, tables = TABLES) {
  let decided = 0;
  for (const limits of [QUICK, PATIENT]) {
    for (const [stages, engine] of pipelines) {
      if (decided > 0) return;
      for (const { name, expected, problem } of fixtures) {
        if (limits === PATIENT && decided > 0) return;
        const outcome = await runPipeline(problem, stages, engine, { limits, tables });
        const where = `${name} by ${stages} ${JSON.stringify(engine)}: ${outcome.reason}`;
        t.deepEqual(
          outcome.notices.filter(notice => notice.kind === "warning"),
          [],
          where,
        );
        t.falsy(outcome.refuted, where);
        if (outcome.verdict !== "unknown") t.is(outcome.verdict, expected, where);
        if (outcome.certified) decided++;
      }
    }
  }
  t.true(decided > 0, "it decides no fixture");
}

for (const { name } of TABLES.engines) {
  test.serial(`the engine ${name} gives checked answers`, t => {
    const lane = TABLES.lanes.find(({ engine }) => engine === name || (typeof engine === "object" && name in engine));
    // Simplification alone would decide most fixtures.
    return decideSome(t, [[(lane?.stages ?? []).filter(stage => stage !== "simplify"), name]]);
  });
}

for (const stage of TABLES.stages) {
  test.serial(`the stage ${stage.name} takes witnesses back`, async t => {
    const lanes = TABLES.lanes.filter(({ stages, engine }) => engine && stages.includes(stage.name));
    const pipelines = (lanes.length > 0 ? lanes : [{ stages: [stage.name], engine: "native" }]).map(lane => [
      lane.stages.filter(name => name !== "simplify" || stage.name === name),
      lane.engine,
    ]);
    const required = {
      ...TABLES,
      stages: TABLES.stages.map(row => (row === stage ? { ...row, optional: false } : row)),
    };
    await decideSome(t, pipelines, required);
  });
}

test.after.always(stopChildren);
