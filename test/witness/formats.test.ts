import test from "ava";
import { check, proofObligations } from "../../src/api/check.ts";
import { InputError } from "../../src/base/errors.ts";
import { readSmtlib } from "../../src/formats/smtlib/read.ts";
import { derivationDot, printDerivation, printModel, readModel } from "../../src/formats/witness/index.ts";
import { search } from "../support/tables.ts";
import { clp } from "../support/clp.ts";
import { context } from "../support/context.ts";
import { z3Context } from "../support/z3.ts";
import { COUNTER, COUNTER_MODEL, FIB, FIB_DERIVATION } from "./problems.ts";

const VALID = { status: "valid" };
const NATIVE = { z3: "none" };
const SHORTEST = FIB.replace("(< B A)", "(< B A) (< A 3)");

async function refuted(problem, method = search, where = context()) {
  return (await method(problem, where)).derivation;
}

test("a model and a derivation are printed in the documented form", async t => {
  const counter = readSmtlib(COUNTER);
  t.is(`sat\n${printModel(counter, readModel(COUNTER_MODEL, counter))}`, COUNTER_MODEL);
  const fib = readSmtlib(SHORTEST);
  t.is(`unsat\n${printDerivation(fib, await refuted(fib))}`, FIB_DERIVATION);
});

test("the models of other solvers are read", async t => {
  const problem = readSmtlib(COUNTER);
  const texts = [
    "sat\n(model\n (define-fun inv ((x!0 Int)) Bool (let ((a!1 (>= x!0 11))) (! (not a!1) :weight 0))))",
    "sat\n(define-fun inv ((A Int)) Bool (and (>= A 0) (>= (- 10 A) 0)))",
    "success\nsat\n  (define-fun |inv| ((x#0 Int)) Bool\n    (<= (- 10) (* (- 1) x#0)))".replaceAll("x#0", "|x#0|"),
    "((define-fun inv ((n Int)) Bool (below n top)) (define-fun top () Int 10) (define-fun below ((inv Int) (b Int)) Bool (<= inv b)))",
  ];
  for (const text of texts) t.deepEqual(await check(problem, text, NATIVE), VALID, text);
});

test("hints may leave predicates out, and a misspelt name is reported", t => {
  const unused = [];
  const model = readModel("(define-fun inw ((x Int)) Bool (> x k)) (define-fun k () Int 1)", readSmtlib(COUNTER), {
    onUnused: name => unused.push(name),
  });
  t.is(model.size, 0);
  t.deepEqual(unused, ["inw"]);
  t.throws(() => readModel("(define-fun inv ((x Int)) Bool (> y 0))", readSmtlib(COUNTER)), {
    instanceOf: InputError,
    message: /^line 1 column 35/,
  });
});

test("odd names, shadowed variables, fractions and negative numbers make the round trip", async t => {
  const problem = readSmtlib(`
    (declare-fun |a "b" \\n;| (Int Real Bool) Bool) (declare-fun x0 () Bool)
    (assert (forall ((x Int)) (=> (= x (- 3)) (forall ((x Real) (|x y| Bool)) (=> (and (= (* 3 x) (- 1)) |x y|) (|a "b" \\n;| (- 3) x |x y|))))))
    (assert (forall ((x0 Int) (r Real) (unused Int)) (=> (|a "b" \\n;| x0 r true) false)))`);
  const derivation = await refuted(problem);
  const text = printDerivation(problem, derivation);
  t.true(text.includes("(with (x (- 3)) (x!1 (- (/ 1.0 3.0))) (|x y| true))"), text);
  t.deepEqual(await check(problem, text, NATIVE), VALID);
  t.true(derivationDot(problem, derivation).includes(String.raw`label="(|a \"b\" \\n;| (- 3)`));
});

test("predicates of one name and different arities stay apart", async t => {
  const problem = clp`p(1). p(X,X) :- p(X). false :- p(1,1).`;
  t.deepEqual(await check(problem, printDerivation(problem, await refuted(problem)), NATIVE), VALID);
});

test("arrays, bit-vectors and datatypes make the round trip", async t => {
  const problem = readSmtlib(`
    (declare-datatypes ((L 0)) (((none) (more (hd Int) (tl L)))))
    (declare-fun p ((Array Int Int) (_ BitVec 4) L) Bool)
    (assert (forall ((a (Array Int Int))) (p (store a 1 5) #xf (more 2 none))))
    (assert (forall ((a (Array Int Int)) (b (_ BitVec 4)) (l L)) (=> (and (p a b l) (= (bvadd b #x1) #x0) (> (select a 1) (hd l))) false)))`);
  const text = printDerivation(problem, await refuted(problem, search, z3Context()));
  t.deepEqual(await check(problem, text), VALID);
  t.is((await check(problem, text.replaceAll("(more 2", "(more 9"))).status, "invalid");
});

test("the obligations have one query for each assertion or step", t => {
  const forModel = proofObligations(readSmtlib(COUNTER), COUNTER_MODEL);
  t.is(forModel.match(/^\(check-sat\)$/gm).length, 3);
  t.regex(forModel, /^; clause 2 \(count, line 4\)\n\(push 1\)\n\(assert \(not \(forall/m);
  const forDerivation = proofObligations(readSmtlib(FIB), FIB_DERIVATION);
  t.is(forDerivation.match(/^\(check-sat\)$/gm).length, 4);
  t.true(forDerivation.includes("(assert (fib 0 0))\n(assert (fib 1 1))\n(assert (not (fib 2 1)))"));
  t.throws(() => proofObligations(readSmtlib(COUNTER), "()"), {
    instanceOf: InputError,
    message: /does not define inv/,
  });
});

test("the drawing has a node for each step and an arrow for each premise", async t => {
  const problem = readSmtlib(SHORTEST);
  const dot = derivationDot(problem, await refuted(problem));
  t.deepEqual(dot.match(/s\d -> s\d/g), ["s1 -> s3", "s2 -> s3", "s3 -> s4"]);
  t.true(dot.includes(String.raw`s3 [label="(fib 2 1)\nstep 3, clause 2, dimension 1"]`));
});
