import { readdirSync, readFileSync } from "node:fs";
import test from "ava";
import { stopChildren } from "../../adapters/process/children.ts";
import { Budget } from "../../src/base/budget.ts";
import { unlessGivenUp } from "../../src/base/errors.ts";
import { additive } from "../../src/engines/additive/additive.ts";
import { byNewton } from "../../src/engines/newton/newton.ts";
import { Summaries } from "../../src/engines/newton/summaries.ts";
import { readClp } from "../../src/formats/clp/read.ts";
import { readProblem } from "../../src/formats/read.ts";
import { dimensionOf, stepsOf } from "../../src/horn/derivation.ts";
import { interpret } from "../../src/horn/model.ts";
import { GOAL } from "../../src/horn/system.ts";
import { satisfiesAll } from "../../src/reasoning/weaken/houdini.ts";
import { linearForm, linearPart } from "../../src/stages/dimension/linear-part.ts";
import { dimensionCeilings } from "../../src/stages/dimension/shape.ts";
import { int } from "../../src/terms/build.ts";
import { evaluator } from "../../src/terms/evaluate.ts";
import { clp } from "../support/clp.ts";
import { context } from "../support/context.ts";
import { Random } from "../support/random-system.ts";
import { runPipeline } from "../support/tables.ts";
import { finiteSystems, forAll, isCounterexample, saturate } from "../support/trees.ts";

const FOLDER = "fixtures/recursive";

for (const name of readdirSync(FOLDER)) {
  test.serial(`dimension decides ${name}`, async t => {
    const problem = readProblem(readFileSync(`${FOLDER}/${name}`, "utf8"));
    const outcome = await runPipeline(problem, ["simplify"], { additive: 4, newton: 1 });
    t.like(outcome, { verdict: name.split(".").at(-2), certified: true }, outcome.reason);
    t.true(outcome.dimension >= 0);
  });
}

test.serial("a settled level has exactly the facts of its dimension", async t => {
  // A tree of dimension k has at least 2^k leaves, and here none has more than 8.
  const system = clp`t(0,1). t(K,N) :- t(A,X), t(B,Y), N = X + Y, N =< 8, (A = B, K = A + 1 ; A > B, K = A ; A < B, K = B).`;
  const summaries = new Summaries(system, context());
  for (const level of [0, 1, 2, 3]) {
    t.is(await summaries.advance(Infinity), "settled");
    for (let k = 0; k <= 4; k++) {
      for (let leaves = 1; leaves <= 9; leaves++) {
        const atom = { predicate: system.predicates[0], args: [int(k), int(leaves)] };
        const isTree = k === 0 ? leaves === 1 : 2 ** k <= leaves && leaves <= 8;
        t.is(evaluator(new Map())(interpret(summaries.summary, atom)), isTree && k <= level);
      }
    }
  }
  summaries.close();
});

test.serial("Newton's method agrees with saturation on finite systems", async t => {
  await forAll(finiteSystems, 40, async system => {
    const answer = await byNewton([]).solve(system, context());
    t.is(answer.verdict, saturate(system).counterexample ? "unsat" : "sat");
    if (answer.model) t.true(await satisfiesAll(answer.model, system.clauses, context()));
    else t.true(isCounterexample(system, answer.derivation));
  });
});

test.serial("counting clauses agrees with enumeration on random grammars", async t => {
  const seen = { sat: 0, unsat: 0, unknown: 0 };
  for (let seed = 0; seed < 40; seed++) {
    const random = new Random(seed);
    const rules = random.list(6, i => ({
      head: i < 2 ? i : random.below(3),
      body: i < 2 ? [] : random.list(random.between(1, 2), () => random.below(3)),
      amount: random.between(2, 9),
    }));
    const target = random.between(5, 30);
    const lengths = [new Set(), new Set(), new Set()];
    for (let round = 0; round < target; round++) {
      for (const { head, body, amount } of rules) {
        const sums = body.reduce((all, child) => all.flatMap(a => [...lengths[child]].map(b => a + b)), [amount]);
        for (const sum of sums) if (sum <= target) lengths[head].add(sum);
      }
    }
    const text = rules.map(({ head, body, amount }) => {
      const sum = [amount, ...body.map((_, i) => `X${i}`)].join(" + ");
      return `p${head}(N) :- ${[...body.map((child, i) => `p${child}(X${i})`), `N = ${sum}`].join(", ")}.`;
    });
    const system = readClp(`${text.join("\n")} false :- p0(${target}).`);
    const answer = await additive.solve(system, context());
    seen[answer.verdict]++;
    t.is(answer.verdict === "unsat", lengths[0].has(target));
    if (answer.model) t.true(await satisfiesAll(answer.model, system.clauses, context()));
    if (answer.derivation) t.true(isCounterexample(system, answer.derivation));
  }
  t.true(seen.sat >= 10 && seen.unsat >= 5, JSON.stringify(seen));
});

test.serial("a billion uses of a branching clause take few steps", async t => {
  const system = clp`p(3). p(5). p(X+Y) :- p(X), p(Y). false :- p(4000000001).`;
  const { derivation, dimension } = await additive.solve(system, context());
  t.true(stepsOf(derivation).length < 200);
  t.is(dimension, dimensionOf(derivation));
});

test.serial("counts that break a guard are no counterexample", async t => {
  const system = clp`p(1). p(X+Y) :- p(X), p(Y), X =< 2, Y =< 2. false :- p(5).`;
  t.is(await unlessGivenUp(additive.solve(system, context())), undefined);
});

test.serial("a model of the linear form goes back to the clauses", async t => {
  let bounded = 0;
  await forAll(finiteSystems, 60, async system => {
    const part = linearPart(system, 1);
    const { model, counterexample } = saturate(part.system);
    if (!counterexample) {
      const [lowest] = await part.levelsBack(model, context());
      const linear = system.clauses.filter(clause => clause.body.length <= 1);
      t.true(await satisfiesAll(lowest, linear, context()));
    }
    if (!(dimensionCeilings(system).get(GOAL) < Infinity) || saturate(system).counterexample) return;
    const stage = linearForm(system, dimensionCeilings(system).get(GOAL), new Budget());
    t.true(
      await satisfiesAll(await stage.modelBack(saturate(stage.system).model, context()), system.clauses, context()),
    );
    bounded++;
  });
  t.true(bounded > 0);
});

test.after.always(stopChildren);
