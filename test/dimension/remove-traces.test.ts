import test from "ava";
import { GaveUp } from "../../src/base/errors.ts";
import { removeTraces } from "../../src/stages/dimension/remove-traces.ts";
import { GOAL } from "../../src/horn/system.ts";
import { checkModel } from "../../src/checker/check.ts";
import { clp } from "../support/clp.ts";
import { context } from "../support/context.ts";
import { finiteSystems, forAll, grammars, isCounterexample, saturate, texts, trees } from "../support/trees.ts";

const holds = (tree, removed) =>
  removed.some(each => each.text === tree.text) || tree.premises.some(premise => holds(premise, removed));

test("exactly the trees that hold a removed one go, and the others stay once", async t => {
  let gone = 0;
  await forAll(grammars, 150, system => {
    const all = trees(system, 7);
    const removed = [
      ...all.filter((_, i) => i % 3 === 0).slice(0, 4),
      ...trees(system, 4, system.predicates[0]).slice(2, 3),
    ];
    gone += removed.length;
    t.is(
      `${texts(trees(removeTraces(system, removed).system, 7))}`,
      `${texts(all.filter(tree => !holds(tree, removed)))}`,
    );
  });
  t.true(gone > 60);
});

test("a model of what is left gives a model of the whole", async t => {
  let checked = 0;
  await forAll(finiteSystems, 40, async system => {
    const removed = trees(system, 5).slice(0, 3);
    if (saturate(system).counterexample || removed.length === 0) return;
    const stage = removeTraces(system, removed);
    t.like(await checkModel(system, await stage.modelBack(saturate(stage.system).model, context(20)), context(20)), {
      status: "valid",
    });
    checked++;
  });
  t.true(checked > 5);
});

test("when every trace is removed, the model is made of their facts", async t => {
  const system = clp`p(0). p(4). q(X+Y) :- p(X), p(Y). false :- q(2).`;
  const stage = removeTraces(system, trees(system, 9));
  t.deepEqual(stage.system.clauses, []);
  t.like(await checkModel(system, await stage.modelBack(new Map(), context(20)), context(20)), { status: "valid" });
});

test("no model comes back once a feasible trace was removed", async t => {
  const system = clp`p(0). false :- p(0).`;
  await t.throwsAsync(removeTraces(system, trees(system, 2)).modelBack(new Map(), context(20)), { instanceOf: GaveUp });
});

test("a counterexample of what is left is one of the whole", async t => {
  const system = clp`p(0). p(X+1) :- p(X), X < 2. false :- p(X), X = 2.`;
  const stage = removeTraces(system, trees(system, 3, GOAL));
  t.true(isCounterexample(system, await stage.derivationBack(saturate(stage.system).counterexample)));
});
