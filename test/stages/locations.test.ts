import test from "ava";
import { Budget } from "../../src/base/budget.ts";
import { range } from "../../src/base/collections.ts";
import { checkDerivation, checkModel } from "../../src/checker/check.ts";
import { exactIc3 } from "../../src/engines/ic3/ic3.ts";
import { readSmtlib } from "../../src/formats/smtlib/read.ts";
import { parametersOf } from "../../src/horn/model.ts";
import { satisfy } from "../../src/smt/solver.ts";
import { factored } from "../../src/stages/control/factor.ts";
import { hasCounters, locations } from "../../src/stages/control/locations.ts";
import { and, eq, int, not, or } from "../../src/terms/build.ts";
import { BOOL, INT } from "../../src/terms/sort.ts";
import { FALSE, TRUE, variable } from "../../src/terms/term.ts";
import { context } from "../support/context.ts";
import { Random, randomFormula } from "../support/random-system.ts";

/** A system over a counter and a number, which are c and x before a step and d and y after it. */
function program(step: string, bad: string) {
  return readSmtlib(`(declare-fun s (Int Int) Bool)
    (assert (s 0 0))
    (assert (forall ((c Int) (x Int) (d Int) (y Int)) (=> (and (s c x) ${step}) (s d y))))
    (assert (forall ((c Int) (x Int)) (=> (and (s c x) ${bad}) false)))`);
}

const LOOP = `(or (and (= c 0) (= y (+ x 1)) (= d (ite (< x 2) 0 1)))
                  (and (= c 1) (= d c) (= y x))
                  (and (= c 7) (= d 8) (= y 0)))`;

test("each reachable value of the counter becomes a predicate without it", async t => {
  const { system } = await locations(program(LOOP, "(= c 8)"), context());
  t.deepEqual(
    system.predicates.map(predicate => predicate.sorts),
    [[INT], [INT]],
  );
});

test("both kinds of witness go back", async t => {
  const safe = program(LOOP, "(= c 1) (> x 3)");
  const first = await locations(safe, context());
  const { model } = await exactIc3.solve(first.system, context());
  t.deepEqual(await checkModel(safe, await first.modelBack(model, context()), context()), { status: "valid" });

  const unsafe = program(LOOP, "(= c 1) (= x 3)");
  const second = await locations(unsafe, context());
  const { derivation } = await exactIc3.solve(second.system, context());
  t.deepEqual(await checkDerivation(unsafe, await second.derivationBack(derivation, context()), context()), {
    status: "valid",
  });
});

test("guarded commands are split by the values that a solver finds", async t => {
  const commands = `(or (distinct c 0) (>= x 2) (and (= d 0) (= y (+ x 1))))
    (or (not (= c 0)) (< x 2) (and (= d 1) (= y x)))
    (or (not (= c 1)) (and (= d 2) (= y (- x))))
    (or (not (= c 2)) (and (= d 2) (= y x)))`;
  const problem = program(commands, "(= c 2) (= x (- 2))");
  const { system, derivationBack } = await locations(problem, context());
  t.is(system.predicates.length, 3);
  const { derivation } = await exactIc3.solve(system, context());
  t.is((await checkDerivation(problem, await derivationBack(derivation, context()), context())).status, "valid");
});

test("a hint is specialised to each location", async t => {
  const problem = program(LOOP, "(= c 8)");
  const [predicate] = problem.predicates;
  const { forward } = await locations(problem, context());
  t.deepEqual([...forward(new Map([[predicate, eq(parametersOf(predicate)[0], int(1))]])).values()], [FALSE, TRUE]);
});

test("an argument is no counter if some case computes it, or ignores it", t => {
  t.false(hasCounters(program("(= c 0) (= d (+ x 1)) (= y (+ x 1))", "true")));
  t.false(hasCounters(program("(or (and (= c 0) (= d 1)) (= d 0)) (= y (+ x 1))", "true")));
});

test("a dense graph is left as it is", async t => {
  const any = (name: string): string =>
    `(or ${range(8)
      .map(i => `(= ${name} ${i})`)
      .join(" ")})`;
  const problem = program(`${any("c")} ${any("d")} (= y (+ x 1))`, "(< x 0)");
  t.true(hasCounters(problem));
  t.is((await locations(problem, context())).system, problem);
});

test("factoring takes out the path that two branches share", t => {
  const [path, test, a, b] = range(4).map(() => variable("v", BOOL));
  t.is(
    factored(or([and([path, test, a]), and([path, not(test), b])]), new Budget()),
    and([path, or([and([test, a]), and([not(test), b])])]),
  );
  t.is(factored(or([and([path, test]), and([path, not(test)])]), new Budget()), path);
});

test("factoring keeps the meaning of random formulas", async t => {
  const variables = range(3).map(() => variable("v", BOOL));
  for (let seed = 0; seed < 300; seed++) {
    const formula = randomFormula(new Random(seed), variables, 4);
    t.is((await satisfy(not(eq(formula, factored(formula, new Budget()))), context())).status, "unsat");
  }
});
