import test from "ava";
import fc from "fast-check";
import { instrument, isDimensionOf } from "../../src/stages/dimension/instrument.ts";
import { problemOf, withOneQuery } from "../../src/stages/dimension/problem.ts";
import { printClp } from "../../src/formats/clp/print.ts";
import { parametersOf } from "../../src/horn/model.ts";
import { GOAL, isQuery } from "../../src/horn/system.ts";
import { and, eq, int, le } from "../../src/terms/build.ts";
import { TRUE } from "../../src/terms/term.ts";
import { subterms } from "../../src/terms/walk.ts";
import { checkModel } from "../../src/checker/check.ts";
import { clp } from "../support/clp.ts";
import { context } from "../support/context.ts";
import { isCounterexample, saturate, strahler } from "../support/trees.ts";

const admitted = children =>
  [-1, 0, 1, 2, 3, 4, 5].filter(
    k =>
      isDimensionOf(
        int(k),
        children.map(each => int(each)),
      ) === TRUE,
  );

test("the constraint admits the dimension of the node and no other, for all bodies of up to five atoms", t => {
  const all = [[]];
  for (const children of all) if (children.length < 5) all.push(...[0, 1, 2, 3].map(next => [...children, next]));
  t.deepEqual(
    all.filter(children => `${admitted(children)}` !== `${strahler(children)}`),
    [],
  );
});

test("it does so for wide bodies too, in linear size", t => {
  fc.assert(
    fc.property(fc.array(fc.nat(3), { minLength: 6, maxLength: 12 }), children => {
      t.deepEqual(admitted(children), [strahler(children)]);
    }),
    { seed: 1, numRuns: 100 },
  );
  const wide = instrument(clp`p. p :- ${Array(200).fill("p")}.`).system.clauses[1];
  t.true(subterms([wide.constraint]).length < 200 * 8);
});

test("facts get 0, linear clauses pass the dimension on, and a user's K keeps its name", t => {
  t.is(
    printClp(instrument(clp`p(0). p(K+1) :- p(K). false :- p(7).`).system),
    "p(0,0).\np(K + 1,K_) :- p(K,K_).\nfalse :- p(7,K).\n",
  );
});

test("a counterexample of the instrumented clauses is one of the old", async t => {
  const system = clp`p(0). q(1) :- p(X), p(Y), p(Z). r(2) :- q(X), q(Y). false :- r(2).`;
  const stage = instrument(system);
  const { counterexample } = saturate(stage.system);
  t.is(`${counterexample.premises[0].fact}`, "2,2");
  t.true(isCounterexample(system, await stage.derivationBack(counterexample)));
});

test("a model of the instrumented clauses is one of the old, with the dimension projected away", async t => {
  const system = clp`p(0). p(X) :- p(Y), p(Y), X = Y+2. false :- p(X), X < 0.`;
  const stage = instrument(system);
  const [x, k] = parametersOf(stage.system.predicates[0]);
  const model = new Map([[stage.system.predicates[0], and([le(int(0), k), le(k, x)])]]);
  t.like(await checkModel(problemOf(stage.system), model, context(20)), { status: "valid" });
  t.like(await checkModel(system, await stage.modelBack(model, context(20)), context(20)), { status: "valid" });
  t.like(
    await checkModel(problemOf(stage.system), new Map([[stage.system.predicates[0], eq(k, int(0))]]), context(20)),
    { status: "invalid" },
  );
});

test("false can be instrumented like a predicate", t => {
  const stage = instrument(clp`a. false :- a, a.`, { goal: true });
  t.deepEqual([...saturate(stage.system).facts.get(stage.predicates.get(GOAL)).keys()], ["1"]);
});

test("several queries become one, which comes last", t => {
  const { clauses } = withOneQuery(clp`false :- a. false :- b. b.`, "either");
  t.deepEqual(clauses.map(isQuery), [false, false, false, true]);
  t.truthy(saturate(withOneQuery(clp`false :- a. false :- b. b.`, "either")).counterexample);
});
