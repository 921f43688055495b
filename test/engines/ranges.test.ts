import { readFileSync, readdirSync } from "node:fs";
import test from "ava";
import { Budget } from "../../src/base/budget.ts";
import { ranges } from "../../src/engines/ranges/ranges.ts";
import { readSmtlib } from "../../src/formats/smtlib/read.ts";
import { violation } from "../../src/horn/model.ts";
import { satisfy, withSolver, within } from "../../src/smt/solver.ts";
import { context } from "../support/context.ts";
import { arrayProgram } from "../support/random-arrays.ts";
import { Random } from "../support/random-system.ts";
import { z3Context } from "../support/z3.ts";

for (const name of readdirSync("fixtures/arrays")) {
  const safe = name.includes(".sat.");
  test(`${name} ${safe ? "gets a model that plain Z3 validates" : "gets no model"}`, async t => {
    const problem = readSmtlib(readFileSync(`fixtures/arrays/${name}`, "utf8"));
    const answer = await ranges.solve(problem, context());
    t.is(answer.verdict, safe ? "sat" : "unknown");
    for (const clause of answer.verdict === "sat" ? problem.clauses : [])
      t.is((await satisfy(violation(answer.model, clause), z3Context())).status, "unsat");
  });
}

test("Z3 refutes no model of a random program", async t => {
  let confirmed = 0;
  await withSolver(z3Context(), async z3 => {
    for (let seed = 0; seed < Number(process.env.ROUNDS ?? 25); seed++) {
      const program = arrayProgram(new Random(seed));
      const answer = await within(context(), { steps: 20_000 }, part => ranges.solve(program, part));
      for (const clause of answer?.verdict === "sat" ? program.clauses : []) {
        const outcome = await z3.check([violation(answer.model, clause)], new Budget({ seconds: 60 }));
        t.not(outcome.status, "sat", `seed ${seed}`);
        if (outcome.status === "unsat") confirmed++;
      }
    }
  });
  t.true(confirmed >= 25);
});
