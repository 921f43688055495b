import test from "ava";
import { Budget, OutOfBudget } from "../../src/base/budget.ts";
import { acceleratedSearch, boundedSearch } from "../../src/engines/bounded/bounded.ts";
import { backwardClosure, forwardClosure } from "../../src/engines/closure/closure.ts";
import { RuledOut } from "../../src/engines/ruled-out.ts";
import { unrollByDimension } from "../../src/engines/unrolling/unrolling.ts";
import { dimensionOf, stepsOf } from "../../src/horn/derivation.ts";
import { isLinear } from "../../src/horn/system.ts";
import { checkDerivation, checkModel } from "../../src/checker/check.ts";
import { kInduction } from "../../src/reasoning/cubes/k-induction.ts";
import { forwardSearch, sampleFacts } from "../../src/reasoning/sample/forward.ts";
import { tabledSearch } from "../../src/reasoning/sample/tabling.ts";
import { within } from "../../src/smt/solver.ts";
import { clp, clpReal } from "../support/clp.ts";
import { context } from "../support/context.ts";
import { randomSystem } from "../support/random-system.ts";
import { search } from "../support/tables.ts";

const FIB = "fib(A,A) :- A>=0, A=<1.  fib(A,B) :- A>1, A2=A-2, fib(A2,B2), A1=A-1, fib(A1,B1), B=B1+B2.";

/** The checked counterexample that a method finds within the steps. */
async function refute(t, method, problem, steps = 5_000_000) {
  const answer = await within(context(), { steps }, part => method(problem, part));
  t.is(answer?.verdict, "unsat", answer?.reason);
  t.deepEqual(await checkDerivation(problem, answer.derivation, context()), { status: "valid" });
  return answer.derivation;
}

async function prove(t, problem, method = kInduction) {
  const answer = await method(problem, context());
  t.is(answer.verdict, "sat", answer.reason);
  t.deepEqual(await checkModel(problem, answer.model, context()), { status: "valid" });
}

test("unrolling finds the counterexample of the lowest dimension", async t => {
  t.is(dimensionOf(await refute(t, unrollByDimension, clp`${FIB} false :- fib(A,B), B<A.`)), 1);
  t.is(dimensionOf(await refute(t, unrollByDimension, clp`${FIB} false :- fib(A,B), B=8.`)), 3);
});

test("unrolling finds three children of equal dimension", async t => {
  t.is(dimensionOf(await refute(t, unrollByDimension, clp`a(1). b(2). c(3). false :- a(X), b(Y), c(Z), X+Y=Z.`)), 1);
});

test("any child may be the deep one", async t => {
  const comb = "t(0,0). t(N,M) :- t(A,B), t(C,D), ";
  await refute(t, unrollByDimension, clp`${comb} C=0, N=A+1, M=B. false :- t(N,_), N=12.`);
  await refute(t, unrollByDimension, clp`${comb} A=0, N=C+1, M=D. false :- t(N,_), N=12.`);
});

test("a tree of 2^40 nodes over 40 facts takes 41 steps", async t => {
  const problem = clp`p(1). p(N) :- p(A), p(B), A=B, N=A+1. false :- p(40).`;
  for (const method of [forwardSearch, search]) t.is(stepsOf(await refute(t, method, problem)).length, 41);
  t.is(stepsOf(await refute(t, unrollByDimension, clp`p(1). p(N) :- p(A), p(A), N=A+1. false :- p(40).`)).length, 41);
});

test("fib(25) takes 27 steps, from either end", async t => {
  for (const method of [forwardSearch, tabledSearch])
    t.is(stepsOf(await refute(t, method, clp`${FIB} false :- fib(25,B), B=75025.`)).length, 27);
});

test("tabling evaluates a recursion with infinitely many base facts", async t => {
  await refute(
    t,
    tabledSearch,
    clp`
    ack(0,N,R) :- R=N+1.  ack(M,0,R) :- M>0, ack(M-1,1,R).  ack(M,N,R) :- M>0, N>0, ack(M,N-1,S), ack(M-1,S,R).
    false :- ack(3,3,R), R>60.`,
  );
});

test("tabling nests deeper than the call stack", async t => {
  t.is(
    stepsOf(await refute(t, tabledSearch, clp`s(0,0). s(N,S) :- N>0, s(N-1,T), S=T+N. false :- s(12000,S), S>0.`))
      .length,
    12_002,
  );
});

test("forward search runs a loop that has no linear closure", async t => {
  t.is(
    stepsOf(await refute(t, forwardSearch, clp`p(0,0). p(I+1,S+I) :- p(I,S), I<5000. false :- p(5000,S), S>0.`)).length,
    5002,
  );
});

test("a failure after 5,000 iterations comes with every step", async t => {
  const problem = clp`p(0,0,N) :- N>=5000. p(I+1,S+7,N) :- p(I,S,N), I<N. false :- p(N,S,N), S=35000.`;
  t.is(stepsOf(await refute(t, acceleratedSearch, problem, 200_000)).length, 5002);
});

test("acceleration goes through phases, nested loops and reals", async t => {
  await refute(
    t,
    acceleratedSearch,
    clp`p(0,0). p(X+1,Y) :- p(X,Y), X<3000. p(X+1,Y+2) :- p(X,Y), X>=3000. false :- p(_,4000).`,
    500_000,
  );
  await refute(
    t,
    acceleratedSearch,
    clp`p(0,0). p(I,J+1) :- p(I,J), J<60. p(I+1,0) :- p(I,60). false :- p(70,5).`,
    500_000,
  );
  await refute(t, acceleratedSearch, clpReal`p(0). p(X+1/4) :- p(X), X<1000. false :- p(X), X>=1000.`, 500_000);
});

test("a loop under a non-linear clause is accelerated too", async t => {
  await refute(
    t,
    unrollByDimension,
    clp`p(0). p(X+1) :- p(X). q(0). q(X+3) :- q(X). false :- p(X), q(Y), X=Y, X>=2000.`,
    500_000,
  );
});

test("acceleration does not jump over a hole in the guard", async t => {
  const problem = clp`p(0). p(X+1) :- p(X), X =\= 700. false :- p(X), X>700.`;
  t.not((await within(context(), { steps: 150_000 }, part => acceleratedSearch(problem, part)))?.verdict, "unsat");
});

test("a counterexample that is too long to write out is compact", async t => {
  const answer = await acceleratedSearch(clp`p(0). p(X+1) :- p(X). false :- p(1000000000000).`, context());
  t.is(answer.verdict, "unsat");
  t.throws(() => answer.derivation.premises[0].premises, { message: /too long/ });
});

test("no counterexample rests on a division by zero", async t => {
  const problem = clp`p(0). false :- p(X), 5 // X =:= 7.`;
  for (const method of [boundedSearch, forwardSearch, tabledSearch, unrollByDimension])
    t.is((await method(problem, context())).verdict, "unknown");
});

test("k-induction gives an inductive model where the property is not inductive", async t => {
  await prove(t, clp`p(0,0,0). p(B,C,A) :- p(A,B,C). false :- p(A,_,_), A<0.`);
  await prove(t, clp`p(1,1). p(B,A+B) :- p(A,B). false :- p(A,_), A<1.`);
  await prove(t, clp`p(0). q(X+1) :- p(X). p(X+1) :- q(X). false :- p(X), X<0.`);
});

test("the closure of accelerated phases is the least model, or leads back to a counterexample", async t => {
  const phases =
    "p(0,0). p(X+1,Y) :- p(X,Y), X<3000. p(X+1,Y+2) :- p(X,Y), X>=3000, X<5000. p(X+1,Y-1) :- p(X,Y), X>=5000, Y>0.";
  await prove(t, clp`${phases} false :- p(X,0), X>3000, X<9000.`, forwardClosure);
  t.is(stepsOf(await refute(t, forwardClosure, clp`${phases} false :- p(X,0), X>3000.`, 500_000)).length, 9002);
  await refute(t, forwardClosure, clp`${FIB} false :- fib(_,B), B=6765.`);
});

test("a guard on a quotient does not stop acceleration", async t => {
  const loop = "p(0,N) :- N>=25. p(X+1,N) :- p(X,N), X div 50 =< N.";
  await prove(t, clp`${loop} false :- p(X,N), X>50*N+50.`, forwardClosure);
  await refute(t, forwardClosure, clp`${loop} false :- p(X,N), X=50*N+50.`, 200_000);
});

test("the closure runs backwards too", async t => {
  const loop = "p(X+1,Y+2) :- p(X,Y). false :- p(4000,Y), Y<8000.";
  await prove(t, clp`p(0,0). ${loop}`, backwardClosure);
  t.is(stepsOf(await refute(t, backwardClosure, clp`p(0,-1). ${loop}`, 200_000)).length, 4002);
});

test("tabling follows the flags that guard calls", async t => {
  await refute(
    t,
    tabledSearch,
    clp`
    f(0,_,_).
    f(1,N,R) :- f(G,A,X), f(G,B,Y), (G=0, N=<1, R=N ; G=1, N>1, A=N-1, B=N-2, R=X+Y).
    false :- f(1,20,R), R=6765.`,
  );
});

test("k-induction checks the base case", async t => {
  t.is((await kInduction(clp`p(0,0,-1). p(B,C,C) :- p(_,B,C). false :- p(A,_,_), A<0.`, context())).verdict, "unknown");
});

test("samples are derivable, distinct and at most the limit", async t => {
  const problem = clp`${FIB} false :- fib(_,_).`;
  const facts = (await sampleFacts(problem, context(), 8)).get(problem.predicates[0]).map(fact => fact.join(" "));
  t.deepEqual(facts.sort(), ["0 0", "1 1", "2 1", "3 2", "4 3", "5 5", "6 8", "7 13"]);
});

test("a search says what it has ruled out", async t => {
  const ruledOut = new RuledOut();
  const listening = { ...context(), ruledOut: (dimension, depth) => ruledOut.add(dimension, depth) };
  const safe = clp`${FIB} false :- A>5, fib(A,B), B<A.`;
  t.is(await within(listening, { steps: 100_000 }, part => search(safe, part)), undefined);
  t.regex(ruledOut.describe(), /^no counterexample up to dimension \d/);
});

test("a search of finitely many trees is exhausted", async t => {
  t.like(await search(clp`a(1). b(2). false :- a(X), b(X), X*X>0.`, context()), {
    verdict: "unknown",
    reason: "there is no counterexample",
  });
});

test("a search ends with the budget of its context", async t => {
  const endless = clp`p(0,0). p(X+1,Y+X) :- p(X,Y). false :- p(X,Y), Y<0.`;
  await t.throwsAsync(search(endless, { ...context(), budget: new Budget({ steps: 30_000 }) }), {
    instanceOf: OutOfBudget,
  });
});

test("on random systems every witness is valid and no two methods disagree", async t => {
  const seen = { sat: 0, unsat: 0 };
  for (let seed = 0; seed < Number(process.env.STRAHLER_TEST_SEEDS ?? 60); seed++) {
    const problem = randomSystem(seed, { atoms: 1 + (seed % 3) });
    const methods = [
      unrollByDimension,
      forwardSearch,
      tabledSearch,
      forwardClosure,
      ...(isLinear(problem) ? [boundedSearch, acceleratedSearch, kInduction, backwardClosure] : []),
    ];
    const verdicts = new Set();
    for (const method of methods) {
      const answer = await within(context(), { steps: 15_000 }, part => method(problem, part));
      if (
        answer &&
        /no counterexample|every run has ended|no derivation/.test(answer.reason) &&
        method === unrollByDimension
      )
        verdicts.add("sat");
      if (!answer || answer.verdict === "unknown") continue;
      verdicts.add(answer.verdict);
      seen[answer.verdict]++;
      const check =
        answer.verdict === "sat"
          ? checkModel(problem, answer.model, context())
          : checkDerivation(problem, answer.derivation, context());
      t.deepEqual(await check, { status: "valid" }, `seed ${seed}, ${method.name}`);
    }
    t.true(verdicts.size <= 1, `seed ${seed}`);
  }
  t.true(seen.sat > 5 && seen.unsat > 50);
});
