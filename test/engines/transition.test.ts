import test from "ava";
import { abstractIc3, exactIc3 } from "../../src/engines/ic3/ic3.ts";
import { stepsOf } from "../../src/horn/derivation.ts";
import { parametersOf } from "../../src/horn/model.ts";
import { checkDerivation, checkModel } from "../../src/checker/check.ts";
import { satisfiesAll } from "../../src/reasoning/weaken/houdini.ts";
import { within } from "../../src/smt/solver.ts";
import { eq, int, le, scale } from "../../src/terms/build.ts";
import { Rational } from "../../src/terms/rational.ts";
import { clp, clpReal } from "../support/clp.ts";
import { context } from "../support/context.ts";
import { randomSystem } from "../support/random-system.ts";

/** The answer within the steps, if there is one, after its witness has been checked. */
async function solve(t, engine, problem, more = {}, steps = 300_000) {
  const answer = await within({ ...context(), ...more }, { steps }, part => engine.solve(problem, part));
  if (answer?.verdict === "sat") t.deepEqual(await checkModel(problem, answer.model, context()), { status: "valid" });
  if (answer?.verdict === "unsat")
    t.deepEqual(await checkDerivation(problem, answer.derivation, context()), { status: "valid" });
  return answer;
}

const DOUBLING = "p(0,0).  p(X1,Y1) :- p(X,Y), X1=X+1, Y1=Y+2.  false :- p(X,Y), X=1000, Y=1999.";

test("lemmas that only count are extrapolated to the relation behind them", async t => {
  const problem = clp`p(0,0).  p(X1,Y1) :- p(X,Y), X1=X+1, Y1=Y+3.  q(X,Y) :- p(X,Y).
    q(X1,Y1) :- q(X,Y), X>0, X1=X-1, Y1=Y-3.  false :- q(X,Y), X=<0, Y>0.`;
  t.is((await solve(t, exactIc3, problem))?.verdict, "sat");
});

for (const engine of [exactIc3, abstractIc3]) {
  test(`${engine.name} finds a relation between two counters, over Int and over Real`, async t => {
    for (const read of [clp, clpReal]) {
      const problem = read`p(0,0).  p(X1,Y1) :- p(X,Y), X1=X+1, Y1=Y+1.  false :- p(X,Y), X>Y.`;
      t.is((await solve(t, engine, problem))?.verdict, "sat");
    }
  });

  test(`${engine.name} proves a property that is only 3-inductive`, async t => {
    const problem = clp`p(0,0,0).  p(Y,Z,X) :- p(X,Y,Z).  p(1,2,3).  false :- p(X,_,_), X<0.`;
    t.is((await solve(t, engine, problem))?.verdict, "sat");
  });

  test(`${engine.name} follows a run through several locations`, async t => {
    const problem = clp`p(0).  p(Y) :- p(X), X<6, Y=X+1.  q(X,X) :- p(X), X>5.  false :- q(X,Y), X+Y=12.`;
    t.is(stepsOf((await solve(t, engine, problem)).derivation).length, 9);
  });

  test(`${engine.name} tells Int from Real`, async t => {
    const text = "p(X) :- X>0, X<1.  p(Y) :- p(X), Y=X+1.  false :- p(X), X>2.";
    t.is((await solve(t, engine, clp`${text}`))?.verdict, "sat");
    t.is((await solve(t, engine, clpReal`${text}`))?.verdict, "unsat");
  });

  test(`${engine.name} uses a true hint and drops a false one`, async t => {
    const problem = clp`${DOUBLING}`;
    const [predicate] = problem.predicates;
    const [x, y] = parametersOf(predicate);
    const hints = [eq(y, scale(Rational.of(2), x)), le(x, int(5))].map(formula => new Map([[predicate, formula]]));
    t.is((await solve(t, engine, problem, { hints: () => hints }, 5000))?.verdict, "sat");
  });

  test(`${engine.name} publishes only invariants`, async t => {
    const problem = clp`p(0,7).  p(X1,Y) :- p(X,Y), X1=X+1.  false :- p(X,Y), X=Y.`;
    const published = [];
    await solve(t, engine, problem, { publish: model => published.push(model) });
    t.true(published.length > 0);
    for (const model of published) t.true(await satisfiesAll(model, problem.clauses.slice(0, 2), context()));
  });

  test(`${engine.name} gives valid witnesses on random linear systems`, async t => {
    const counts = { sat: 0, unsat: 0, unknown: 0 };
    for (let seed = 0; seed < 100; seed++)
      counts[(await solve(t, engine, randomSystem(seed, { atoms: 1 }), {}, 30_000))?.verdict ?? "unknown"]++;
    t.true(counts.sat > 20 && counts.unsat > 20 && counts.unknown < 10, JSON.stringify(counts));
  });
}
