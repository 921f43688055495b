import test from "ava";
import { GaveUp } from "../../src/base/errors.ts";
import { readProblem } from "../../src/formats/read.ts";
import { printModel } from "../../src/formats/witness/print.ts";
import { readModel } from "../../src/formats/witness/read.ts";
import { certifyModel } from "../../src/portfolio/certify-model.ts";
import { attemptSeconds, printingSeconds } from "../../src/portfolio/presentation.ts";
import { withContext } from "../../src/runtime/context.ts";

test("a model that will be printed gets time in proportion to the limit", t => {
  const attempt = (settings, secondsLeft) => attemptSeconds(printingSeconds(settings, secondsLeft));
  t.deepEqual([attempt({}, 10), attempt({}, 200), attempt({}, Infinity)], [3, 30, 3]);
  t.is(attempt({ cpuTimeout: 1600, jobs: 8 }, 1800), 30);
});

test("definitions that would be written out many times over stay as their own clauses", async t => {
  const chain = Array.from({ length: 40 }, (_, i) => `p${i + 1}(X) :- p${i}(Y), X > Y + ${i}.`);
  const problem = readProblem(`p0(X) :- X > 0. ${chain.join(" ")} false :- p40(X), X < 0.`);
  const least = readModel(`(least ${problem.predicates.map(each => each.name).join(" ")})`, problem);
  // As when the time for a plain form runs out.
  const modelBack = async (_, context) => {
    if (!context.implicit) throw new GaveUp("no plain form");
    return least;
  };
  const task = { problem, stage: { system: problem, modelBack }, preserved: true, seconds: 600 };
  const judged = await withContext({ z3: "none" }, context => certifyModel({ model: new Map() }, task, context));
  t.is(judged.status, "valid");
  t.regex(printModel(problem, judged.witness), /^\(\n {2}\(least [^()]*\)\n\)$/);
});
