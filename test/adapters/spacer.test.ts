import test from "ava";
import { clp, clpReal } from "../support/clp.ts";
import { builds, z3Context } from "../support/z3.ts";
import { NO_PREPROCESSING, isAllowedParameter } from "../../adapters/z3/parameters.ts";
import { spacer } from "../../adapters/z3/spacer.ts";
import { Budget, OutOfBudget } from "../../src/base/budget.ts";
import { readSmtlib } from "../../src/formats/smtlib/read.ts";
import { stepsOf } from "../../src/horn/derivation.ts";
import { isQuantifier, subterms } from "../../src/terms/walk.ts";
import { checkDerivation, checkModel } from "../../src/checker/check.ts";

const smt = text => readSmtlib(`(set-logic HORN) ${text} (check-sat)`);
const counter = bound => clp`p(0). p(Y) :- p(X), X<5, Y=X+1. false :- p(X), X>${bound}.`;
const inlined = bound => clp`
  loop(0,0). loop(X1,Y1) :- step(X,Y), X1=X+1, Y1=Y+2. step(X,Y) :- loop(X,Y), X<4.
  sum(S) :- loop(X,Y), S=X+Y. twice(T) :- sum(S), sum(R), T=S+R. false :- twice(T), T>${bound}.`;
const arrays = bound =>
  smt(`(declare-fun p (Int (Array Int Int)) Bool)
  (assert (forall ((a (Array Int Int))) (=> (= (select a 0) 0) (p 0 a))))
  (assert (forall ((i Int) (a (Array Int Int))) (=> (and (p i a) (< i 3)) (p (+ i 1) (store a 0 (+ (select a 0) 1))))))
  (assert (forall ((i Int) (a (Array Int Int))) (=> (and (p i a) (< (select a 0) ${bound})) false)))`);
const bits = value =>
  smt(`(declare-fun p ((_ BitVec 4)) Bool) (assert (p #xc))
  (assert (forall ((x (_ BitVec 4))) (=> (p x) (p (bvadd x #x2)))))
  (assert (forall ((x (_ BitVec 4))) (=> (and (p x) (= x ${value})) false)))`);
const LIST = "(declare-datatypes ((List 1)) ((par (T) ((nil) (cons (head T) (tail (List T)))))))";
const lists = query =>
  smt(`${LIST} (declare-fun p ((List Int) Int) Bool) (assert (p (as nil (List Int)) 0))
  (assert (forall ((l (List Int)) (n Int)) (=> (p l n) (p (cons n l) (+ n 1)))))
  (assert (forall ((l (List Int)) (n Int)) (=> (and (p l n) ${query}) false)))`);
const division = query =>
  smt(`(declare-fun p (Int Int) Bool)
  (assert (forall ((x Int) (d Int)) (=> (and (<= 0 x 20) (<= 0 d 3)) (p d (mod x d)))))
  (assert (forall ((d Int) (r Int)) (=> (and (p d r) ${query}) false)))`);

const PROBLEMS = [
  ["a loop", "sat", counter(5)],
  ["a loop", "unsat", counter(4)],
  ["no clauses", "sat", smt("(declare-fun p (Int) Bool)")],
  ["a query without atoms", "unsat", smt("(assert (forall ((x Int)) (=> (> x 0) false)))")],
  ["nullary predicates", "unsat", clp`a. b :- a. c :- a, b. false :- c, b.`],
  ["predicates that Spacer inlines", "sat", inlined(24)],
  ["predicates that Spacer inlines", "unsat", inlined(23)],
  [
    "arguments that Spacer slices",
    "unsat",
    clp`p(A,0,B). p(C,Z,D) :- p(A,X,B), p(E,Y,F), Z=X+Y+1. false :- p(A,X,B), X>2.`,
  ],
  ["several queries", "unsat", clp`p(0). p(Y) :- p(X), Y=X+2. false :- p(X), X<0. false :- p(X), X=6.`],
  ["reals", "sat", clpReal`p(1). p(Y) :- p(X), 3*Y=X. false :- p(X), X>1.`],
  ["reals", "unsat", clpReal`p(1). p(Y) :- p(X), 3*Y=X. false :- p(X), 20*X<1.`],
  ["arrays", "sat", arrays(0)],
  ["arrays", "unsat", arrays(1)],
  ["bit-vectors", "sat", bits("#x3")],
  ["bit-vectors", "unsat", bits("#x2")],
  [
    "wide bit-vectors",
    "unsat",
    smt(`(declare-fun p ((_ BitVec 32)) Bool) (assert (forall ((x (_ BitVec 32))) (=> (bvult x #x00ffffff) (p x))))
    (assert (forall ((x (_ BitVec 32))) (=> (p x) (p (bvshl x #x00000004))))) (assert (not (p #xabcdef00)))`),
  ],
  ["datatypes", "sat", lists("(< n 0)")],
  ["a guarded selector", "unsat", lists("((_ is cons) l) (= (head l) 2)")],
  ["the head of an empty list", "unknown", lists("(= n 0) (= (head l) 2)")],
  ["mod by a variable", "sat", division("(> d 0) (>= r d)")],
  ["mod by a variable", "unsat", division("(= r 2)")],
  ["mod by zero", "unknown", division("(= r 7)")],
  [
    "names that look like ours or Z3's",
    "unsat",
    smt(`(declare-fun query!0 (Int) Bool) (declare-fun |p0) (exit| (Int) Bool) (assert (query!0 1))
    (assert (forall ((v1 Int)) (=> (query!0 v1) (|p0) (exit| v1)))) (assert (not (|p0) (exit| 1)))`),
  ],
];

for (const z3 of builds) {
  const on = z3.kind === "wasm" ? "wasm" : z3.path;

  for (const [title, verdict, problem] of PROBLEMS) {
    test.serial(`${title}: ${verdict}, with a witness that checks (${on})`, async t => {
      const context = z3Context(20, z3);
      const answer = await spacer(z3).solve(problem, context);
      t.is(answer.verdict, verdict, answer.reason);
      if (verdict === "unsat") t.like(await checkDerivation(problem, answer.derivation, context), { status: "valid" });
      if (verdict !== "sat") return;
      t.like(await checkModel(problem, answer.model, context), { status: "valid" });
      t.false(subterms(answer.model.values()).some(isQuantifier));
    });
  }

  test.serial(`a tree of 2^12 nodes takes one step for each fact (${on})`, async t => {
    const problem = clp`p(0). p(N) :- p(M), p(M), N=M+1. false :- p(12).`;
    t.is(stepsOf((await spacer(z3).solve(problem, z3Context(20, z3))).derivation).length, 14);
  });

  test.serial(`without preprocessing the model covers a clause that never applies (${on})`, async t => {
    const problem = clp`p(9,9). p(2,K) :- p(2,15). false :- p(2,2). false :- p(4,4).`;
    const context = z3Context(20, z3);
    t.like(await checkModel(problem, (await spacer(z3, NO_PREPROCESSING).solve(problem, context)).model, context), {
      status: "valid",
    });
  });

  test.serial(`a parameter that the version lacks does no harm, and the verdict is announced once (${on})`, async t => {
    const heard = [];
    const answer = await spacer(z3, { "fp.spacer.global": "true", "fp.spacer.nonesuch": "1" }, verdict =>
      heard.push(verdict),
    ).solve(counter(5), z3Context(20, z3));
    t.deepEqual([answer.verdict, heard], ["sat", ["sat"]]);
  });

  test.serial(`a budget of steps ends a run, and does not limit the next (${on})`, async t => {
    const context = { ...z3Context(20, z3), budget: new Budget({ steps: 500, seconds: 20 }) };
    await t.throwsAsync(spacer(z3).solve(counter(4), context), { instanceOf: OutOfBudget, message: /step limit/ });
    t.is((await spacer(z3).solve(counter(4), z3Context(20, z3))).verdict, "unsat");
  });

  test.serial(`a parameter reaches Spacer, and not the next run (${on})`, async t => {
    t.is((await spacer(z3, { "fp.spacer.max_level": "1" }).solve(counter(4), z3Context(20, z3))).verdict, "unknown");
    t.is((await spacer(z3).solve(counter(4), z3Context(20, z3))).verdict, "unsat");
  });
}

test("parameters that write files, change the question or smuggle a command are not allowed", t => {
  t.true(isAllowedParameter(":fixedpoint.spacer.Global", "true"));
  for (const [name, value] of [
    ["fp.print_aig", "out"],
    ["fp.spacer.trace_file", "out"],
    ["fp.xform.magic", "true"],
    ["fp.spacer.global", "true) (exit"],
  ]) {
    t.false(isAllowedParameter(name, value), name);
  }
});
