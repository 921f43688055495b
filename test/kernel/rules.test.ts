// Each rule of the kernel takes a right proof, and no damaged one.
import test from "ava";
import { check } from "../../src/api/check.ts";
import { shutdown } from "../../src/api/solve.ts";
import { Budget } from "../../src/base/budget.ts";
import { factsOf } from "../../src/kernel/queries.ts";
import { and, int, lt, quantify } from "../../src/terms/build.ts";
import { INT } from "../../src/terms/sort.ts";
import { TRUE, variable } from "../../src/terms/term.ts";
import { freeVariables, substitute } from "../../src/terms/walk.ts";
import { clp } from "../support/clp.ts";

const statusOf = async (problem, model) => (await check(problem, `sat (${model})`, { timeout: 60 })).status;

const DOUBLING = clp`p(0,1). p(N+1,2*X) :- p(N,X). false :- p(N,X), X=<N.`;
const POWER = "(define-fun-rec pow ((n Int)) Int (ite (<= n 0) 1 (* 2 (pow (- n 1)))))";
const FALLS = "(decreases pow ((n Int)) n)";
const GRAPH = "(define-fun p ((n Int) (x Int)) Bool (and (<= 0 n) (= x (pow n))))";
const GROWS = "(induction (claim ((n Int)) (on n) (and (< n (pow n)) (< 0 (pow n)))))";

test.serial("a function may recur on an integer, with a lemma by induction", async t => {
  t.is(await statusOf(DOUBLING, POWER + FALLS + GRAPH + GROWS), "valid");
});

test.serial("a recursion needs a measure that falls and is bounded", async t => {
  const endless = "(define-fun-rec f ((n Int)) Int (+ 1 (f (- n 1))))";
  const user = "(define-fun p ((n Int) (x Int)) Bool (= x (f n)))";
  t.is(await statusOf(DOUBLING, POWER + GRAPH + GROWS), "invalid");
  t.is(await statusOf(DOUBLING, `${POWER}(decreases pow ((n Int)) (- n))${GRAPH}${GROWS}`), "invalid");
  t.is(await statusOf(DOUBLING, `${endless}(decreases f ((n Int)) n)${user}`), "invalid");
  t.not(
    await statusOf(DOUBLING, `(define-fun-rec f ((n Int)) Int (+ 1 (f n)))(decreases f ((n Int)) 0)${user}`),
    "valid",
  );
});

test.serial("an induction on an integer needs a base", async t => {
  for (const lemma of [
    "(claim ((n Int)) (on n) false)",
    "(claim ((n Int)) (on (- n)) (< (pow n) 0))",
    "(claim ((n Int)) (on) (< (pow n) 0))",
  ])
    t.not(await statusOf(DOUBLING, `${POWER}${FALLS}${GRAPH}(induction ${lemma})`), "valid", lemma);
});

test("a proposal that breaks its rule adds nothing", t => {
  const [x, y] = [variable("x", INT), variable("y", INT)];
  const some = quantify("exists", [x], lt(y, x));
  const facts = proposal =>
    factsOf({ proposals: [proposal] }, { formula: some, known: [], own: [] }, new Budget()).slice(1);
  t.deepEqual(facts({ rule: "witness", quantifier: some, values: [y] }), [TRUE]);
  t.deepEqual(facts({ rule: "witness", quantifier: some, values: [int(0)] }), [TRUE]);
  t.deepEqual(facts({ rule: "instance", quantifier: some, values: [TRUE] }), [TRUE]);
  t.true(facts({ rule: "witness", quantifier: some, values: [variable("z", INT)] })[0] !== TRUE);
});

test("substitution respects scopes", t => {
  const [x, y] = [variable("x", INT), variable("y", INT)];
  const above = quantify("exists", [x], lt(y, x));
  t.is(substitute(above, [[x, int(1)]]), above);
  t.deepEqual(
    freeVariables([substitute(above, [[y, x]])]).map(each => each.id),
    [x.id],
  );
  t.is(freeVariables([and([above, lt(x, y)])]).length, 2);
});

test.after.always(shutdown);
