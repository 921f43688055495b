import test from "ava";
import { abstraction } from "../../src/engines/abstraction/abstraction.ts";
import { refineByDifference } from "../../src/engines/refinement/refinement.ts";
import { readProblem } from "../../src/formats/read.ts";
import { isQuery, type Problem } from "../../src/horn/system.ts";
import { checkDerivation, checkModel } from "../../src/checker/check.ts";
import { abstractAndRefine } from "../../src/reasoning/abstraction/abstraction.ts";
import type { Answer } from "../../src/reasoning/engine.ts";
import { runPass, splitsFor, type Pass } from "../../src/reasoning/interpret/passes.ts";
import { vocabularyOf } from "../../src/reasoning/interpret/vocabulary.ts";
import { satisfiesAll } from "../../src/reasoning/weaken/houdini.ts";
import { within } from "../../src/smt/solver.ts";
import { clp, clpReal } from "../support/clp.ts";
import { context } from "../support/context.ts";
import { randomSystem } from "../support/random-system.ts";
import { engineNamed } from "../support/tables.ts";

function pass(problem: Problem, settings: Pass, given = context(60)) {
  const vocabulary = vocabularyOf(problem, given.budget);
  return runPass(settings, problem, splitsFor(settings, problem, vocabulary), vocabulary, given);
}

async function judge(problem: Problem, answer: Answer | undefined) {
  if (answer?.verdict === "sat") return `sat ${(await checkModel(problem, answer.model!, context(60))).status}`;
  if (answer?.verdict === "unsat")
    return `unsat ${(await checkDerivation(problem, answer.derivation!, context(60))).status}`;
  return "unknown";
}

/** Each needs what its pass adds: the weaker pass beside it fails. */
const STRENGTHS: [string, Problem, Pass, Pass][] = [
  [
    "a relation between counters",
    clp`p(0,0). p(X+1,Y+2) :- p(X,Y). p(X+1,Y+3) :- p(X,Y). false :- p(X,Y), Y<2*X.`,
    { domain: "equations" },
    { domain: "convex" },
  ],
  [
    "a stride",
    clp`p(1). p(X+6) :- p(X). p(X+4) :- p(X). false :- p(1000).`,
    { domain: "convex" },
    { domain: "congruences" },
  ],
  [
    "two phases",
    clp`p(0,50). p(X+1,Y) :- p(X,Y), X<50. p(X+1,Y+1) :- p(X,Y), X>=50, X<100. false :- p(X,Y), X=70, Y=\=70.`,
    { domain: "convex" },
    { domain: "convex", phases: 4 },
  ],
  [
    "control locations",
    clp`p(0,0). p(1,X+5) :- p(0,X). p(2,X-5) :- p(1,X). p(0,X) :- p(2,X). p(1,X+1) :- p(1,X), X=3. false :- p(1,X), X<5.`,
    { domain: "convex" },
    { domain: "convex", cases: true },
  ],
  [
    "a disjunction",
    clp`p(X) :- X<0. p(X) :- X>0. false :- p(0).`,
    { domain: "convex" },
    { domain: "convex", disjuncts: 4 },
  ],
  [
    "what the query asks for",
    clp`f(X,X) :- X>=0. f(X,-X) :- X<0. f(X,Y) :- f(X,Y). false :- f(X,Y), X>5, Y>X.`,
    { domain: "convex" },
    { domain: "convex", backward: true },
  ],
];

for (const [name, problem, weaker, stronger] of STRENGTHS) {
  test(`proves ${name}`, async t => {
    t.false((await pass(problem, weaker)).safe);
    const { safe, stage } = await pass(problem, stronger);
    t.true(safe);
    t.is(await judge(problem, { verdict: "sat", model: await stage.modelBack(new Map(), context(60)) }), "sat valid");
  });
}

test("Int is not Real", async t => {
  const solve = async (problem: Problem) =>
    judge(problem, await engineNamed("analysis", problem).solve(problem, context(60)));
  t.is(await solve(clp`p(X) :- X>0, X<2. false :- p(X), X<1.`), "sat valid");
  t.is(await solve(clpReal`p(X) :- X>0, X<2. false :- p(X), X<1.`), "unsat valid");
});

test("refinement by difference proves what one polyhedron a predicate cannot", async t => {
  const problem = clp`p(0). p(10). q(X,Y) :- p(X), p(Y). false :- q(X,Y), X=Y+5.`;
  t.false((await pass(problem, { domain: "convex", backward: true })).safe);
  t.is(await judge(problem, await refineByDifference(problem, context(60))), "sat valid");
});

test("predicate abstraction proves and refutes recursive programs", async t => {
  const ninetyOne = (bound: number) =>
    clp`m(X,X-10) :- X>100. m(X,Z) :- X=<100, m(X+11,Y), m(Y,Z). false :- m(X,Y), X=<101, Y>${bound}.`;
  for (const [bound, expected] of [
    [91, "sat valid"],
    [90, "unsat valid"],
  ] as const) {
    const [problem, given] = [ninetyOne(bound), context(60)];
    t.is(await judge(problem, await abstractAndRefine(problem, given)), expected);
  }
});

test("predicate abstraction ignores an array and proves the numbers beside it", async t => {
  const problem = readProblem(`(declare-fun p ((Array Int Int) Int) Bool)
    (assert (p ((as const (Array Int Int)) 2) 0))
    (assert (forall ((a (Array Int Int)) (n Int)) (=> (and (p a n) (= (select a 2) 10)) (p (store a 1 0) (+ n 1)))))
    (assert (forall ((n Int)) (=> (and (p ((as const (Array Int Int)) 1) n) (< n 0)) false)))`);
  const answer = await abstraction.solve(problem, context(60));
  t.is(await judge(problem, answer), "sat valid");
  const open = readProblem(`(declare-fun p ((Array Int Int)) Bool)
    (assert (p ((as const (Array Int Int)) 2)))
    (assert (=> (p ((as const (Array Int Int)) 1)) false))`);
  await t.throwsAsync(abstraction.solve(open, context(60)), { message: /more than linear arithmetic/ });
});

test("on random systems every pass gives inductive invariants", async t => {
  const passes: Pass[] = [
    { domain: "convex" },
    { domain: "convex", cases: true, phases: 3, disjuncts: 3 },
    { domain: "congruences" },
    { domain: "candidates" },
  ];
  let finished = 0;
  for (let seed = 0; seed < 40; seed++) {
    const problem = randomSystem(seed);
    const result = await within(context(60), { steps: 60_000 }, part => pass(problem, passes[seed % 4], part));
    if (!result) continue;
    finished++;
    t.true(
      await satisfiesAll(
        result.invariants!,
        problem.clauses.filter(clause => result.safe || !isQuery(clause)),
        context(60),
      ),
      `seed ${seed}`,
    );
  }
  t.true(finished >= 30);
});

test("on random systems each method's witness is valid", async t => {
  for (const method of ["analysis", "abstraction", "refinement"] as const) {
    const seen = new Set<string>();
    for (let seed = 100; seed < 125; seed++) {
      const problem = randomSystem(seed);
      seen.add(
        await judge(
          problem,
          await within(context(60), { steps: 40_000 }, part => engineNamed(method, problem).solve(problem, part)),
        ),
      );
    }
    seen.delete("unknown");
    t.deepEqual([...seen].sort(), ["sat valid", "unsat valid"], method);
  }
});
