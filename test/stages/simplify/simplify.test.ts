import test from "ava";
import { Budget, OutOfBudget } from "../../../src/base/budget.ts";
import { range } from "../../../src/base/collections.ts";
import { readSmtlib } from "../../../src/formats/smtlib/read.ts";
import { readModel } from "../../../src/formats/witness/read.ts";
import { stepsOf } from "../../../src/horn/derivation.ts";
import { parameter } from "../../../src/horn/model.ts";
import { isLinear, variablesOf } from "../../../src/horn/system.ts";
import { search } from "../../support/tables.ts";
import { simplify } from "../../../src/stages/simplify/simplify.ts";
import { and, int, le } from "../../../src/terms/build.ts";
import { INT } from "../../../src/terms/sort.ts";
import { isLinearArithmetic } from "../../../src/terms/theory.ts";
import { isQuantifier, subterms } from "../../../src/terms/walk.ts";
import { checkDerivation, checkModel } from "../../../src/checker/check.ts";
import { clp } from "../../support/clp.ts";
import { context } from "../../support/context.ts";
import { z3Context } from "../../support/z3.ts";

const simplified = (problem, options?) => simplify(problem, new Budget(), options);
const signature = ({ system }) => system.predicates.map(({ name, sorts }) => `${name}/${sorts.length}`).join(" ");
const horn = text => readSmtlib(`(set-logic HORN) ${text} (check-sat)`);
const VALID = { status: "valid" };

async function refutation(problem) {
  const result = simplified(problem);
  return result.derivationBack((await search(result.system, context(60))).derivation, context(60));
}

test("predicates without a derivation, or without a use, are sliced away", t => {
  t.is(
    signature(simplified(clp`p(0). p(X+1) :- p(X). q(X) :- q(X+1). r(X) :- p(X). false :- p(X), X<0. false :- q(X).`)),
    "p/1",
  );
});

test("an argument that only feeds itself is dropped", t => {
  t.is(signature(simplified(clp`p(0,1). p(X+1,Y+X) :- p(X,Y). false :- p(X,Y), X<0.`)), "p/1");
});

test("arguments that move in step, or never move, are dropped", t => {
  t.is(signature(simplified(clp`p(0,0,7). p(X+1,Y+1,Z) :- p(X,Y,Z). false :- p(X,Y,Z), X+Y+Z<0.`)), "p/1");
});

test("an input that no clause constrains is dropped, and each use still gets its own value", async t => {
  const problem = clp`p(0,I). p(X+I,J) :- p(X,I), I>0, I<3. false :- p(X,3), p(X,I), p(X,J), I=J+1, X=3.`;
  t.is(signature(simplified(clp`p(0,I). p(X+I,J) :- p(X,I), I>0. false :- p(X,I), X<0.`)), "p/1");
  t.deepEqual(await checkDerivation(problem, await refutation(problem), context(60)), VALID);
});

test("a predicate that is always asked for one value is specialised to it", t => {
  t.is(signature(simplified(clp`p(X,K) :- X=2*K. p(X+K,K) :- p(X,K). false :- p(X,3), X<0.`)), "p/1");
});

test("a chain of definitions leaves no variable behind", t => {
  const { system } = simplified(clp`p(0). p(D) :- p(A), B=A+1, C=B+B, D=C-A. false :- p(X), X<0.`);
  t.deepEqual(
    system.clauses.map(clause => variablesOf(clause).length),
    [0, 1, 1],
  );
});

test("an Int equation is not solved by dividing", t => {
  const { system } = simplified(clp`p(X) :- X=2*Y. false :- p(X), X=2*Z+1.`);
  t.false(system.clauses.some(clause => clause.constraint.op === "bool"));
});

const CALLS = clp`
  step(X,Y) :- X<5, Y=X+1.  step(X,Y) :- X>=5, Y=X+2.
  twice(X,Z) :- step(X,Y), step(Y,Z).
  p(0).  p(Y) :- p(X), twice(X,Y).
  false :- p(X), twice(X,Y), Y<0.`;

test("clauses that are non-linear only through non-recursive predicates become linear", t => {
  t.true(isLinear(simplified(CALLS).system));
  t.is(signature(simplified(CALLS)), "p/1");
});

test("the model taken back defines the inlined predicates without quantifiers", async t => {
  const result = simplified(CALLS);
  const model = await result.modelBack(
    new Map([[result.system.predicates[0], le(int(0), parameter(0, INT))]]),
    context(60),
  );
  t.true(model.size === 3 && isLinearArithmetic(model.values()));
  t.deepEqual(await checkModel(CALLS, model, context(60)), VALID);
});

test("each pass has its switch", t => {
  const problem = clp`q(0,5). p(X,Y) :- q(X,Y). p(X+1,Y) :- p(X,Y), X<9. p(X+2,Y) :- p(X,Y), X>3. false :- p(X,Y), X<0.`;
  t.is(signature(simplified(problem)), "p/1");
  t.is(signature(simplified(problem, { arguments: false })), "p/2");
  t.is(signature(simplified(problem, { inline: false })), "q/0 p/1");
  t.deepEqual(
    [true, "inlined", false].map(merge => simplified(problem, { merge }).system.clauses.length),
    [3, 4, 4],
  );
  t.is(simplified(problem, { propagate: false, arguments: false, inline: false, merge: false }).system, problem);
});

test("the clauses of the result have different ids", t => {
  const { system } = simplified(clp`q(0). q(5). p(X) :- q(X). p(X+1) :- p(X). false :- p(X), X<0.`, { merge: false });
  t.deepEqual(
    system.clauses.map(clause => clause.id),
    [1, 2, 3, 4],
  );
});

test("hints are carried forward without their conjuncts on dropped arguments", t => {
  const problem = clp`p(1,0). p(Y+X,X+1) :- p(Y,X). false :- p(Y,X), X<0.`;
  const result = simplified(problem);
  const hints = result.forward(
    new Map([[problem.predicates[0], and([le(int(1), parameter(0, INT)), le(int(0), parameter(1, INT))])]]),
  );
  t.true(hints.get(result.system.predicates[0]) === le(int(0), parameter(0, INT)));
});

test("a system that doubles at each of 60 levels is not unfolded", t => {
  const levels = range(60)
    .map(i => `p${i + 1}(X+Y) :- p${i}(X), p${i}(Y), X<2*Y.`)
    .join("\n");
  const { system } = simplified(clp`p0(X) :- X>0. ${levels} false :- p60(X), X<0.`);
  t.true(subterms(system.clauses.map(clause => clause.constraint)).length < 5000);
});

test("a long chain collapses in about linear work, and both witnesses come back", async t => {
  const chain = (length, bad) =>
    clp`p0(0). ${range(length)
      .map(i => `p${i + 1}(Y) :- p${i}(X), Y=X+1.`)
      .join("\n")} false :- p${length}(X), ${bad}.`;
  const [short, long] = [new Budget(), new Budget()];
  simplify(chain(200, "X<0"), short);
  const safe = chain(2000, "X<0");
  const result = simplify(safe, long);
  t.is(result.system.clauses.length, 0);
  t.true(long.stepsUsed < 15 * short.stepsUsed);
  t.deepEqual(await checkModel(safe, await result.modelBack(new Map(), context(60)), context(60)), VALID);
  t.is(stepsOf(await refutation(chain(2000, "X>0"))).length, 2002);
});

test("a thousand arguments of which one matters become one", t => {
  const names = range(999)
    .map(i => `X${i}`)
    .join();
  t.is(
    signature(simplified(clp`p(0,${names}). p(Y+1,${names}) :- p(Y,${names}). false :- p(Y,${names}), Y<0.`)),
    "p/1",
  );
});

test("a predicate over arrays is inlined only if its formula will need no quantifier", async t => {
  const result = simplified(
    horn(`
    (declare-fun sorted ((Array Int Int)) Bool) (declare-fun some ((Array Int Int)) Bool) (declare-fun p ((Array Int Int) Int) Bool)
    (assert (forall ((a (Array Int Int))) (=> (< (select a 0) (select a 1)) (sorted a))))
    (assert (forall ((a (Array Int Int)) (i Int)) (=> (= (select a i) 3) (some a))))
    (assert (forall ((a (Array Int Int))) (=> (and (sorted a) (some a)) (p a 0))))
    (assert (forall ((a (Array Int Int)) (i Int)) (=> (p a i) (p (store a i 1) (+ i 1)))))
    (assert (forall ((a (Array Int Int)) (i Int)) (=> (and (p a i) (< (select a i) i)) false)))`),
  );
  t.false(signature(result).includes("sorted"));
  t.false(subterms((await result.modelBack(new Map(), context(60))).values()).some(isQuantifier));
});

test("an atom that a body repeats is kept once, and comes back with its premise twice", async t => {
  const problem = clp`p(0). p(Y) :- p(X), p(X), Y=X+1. false :- p(X), X>2.`;
  t.true(isLinear(simplified(problem).system));
  t.deepEqual(await checkDerivation(problem, await refutation(problem), context(60)), VALID);
});

test("a model with forall comes back through inlining without a further quantifier", async t => {
  const problem = horn(`(declare-fun loop ((Array Int Int) Int) Bool) (declare-fun body ((Array Int Int) Int) Bool)
    (assert (forall ((a (Array Int Int))) (loop a 0)))
    (assert (forall ((a (Array Int Int)) (i Int)) (=> (and (loop a i) (< i 100)) (body a i))))
    (assert (forall ((a (Array Int Int)) (i Int)) (=> (body a i) (loop (store a i 1) (+ i 1)))))
    (assert (forall ((a (Array Int Int)) (i Int)) (=> (and (loop a i) (> i 5) (= (select a 5) 0)) false)))`);
  const result = simplified(problem);
  const invariant = "(forall ((k Int)) (=> (and (<= 0 k) (< k i)) (= (select a k) 1)))";
  const found = readModel(`((define-fun loop ((a (Array Int Int)) (i Int)) Bool ${invariant}))`, result.system);
  const model = await result.modelBack(found, z3Context());
  t.is(signature(result), "loop/2");
  t.false(subterms(model.values()).some(term => term.op === "exists"));
  t.deepEqual(await checkModel(problem, model, z3Context()), VALID);
});

test("simplification stops when its budget does", t => {
  t.throws(() => simplify(CALLS, new Budget({ steps: 20 })), { instanceOf: OutOfBudget });
});
