// Certificates by induction on derivations, and what damage does to them.
import { readFileSync } from "node:fs";
import test from "ava";
import { check, proofObligations } from "../../src/api/check.ts";
import { readSmtlib } from "../../src/formats/smtlib/read.ts";
import { Random } from "../support/random-system.ts";

const problemOf = (base, step, claim) =>
  readSmtlib(`(declare-fun f (Int Int) Bool)
    (assert (forall ((n Int)) (=> (<= n 0) (f n ${base}))))
    (assert (forall ((n Int) (r Int) (c Int)) (=> (and (> n 0) (<= 0 c 1) (f (- n 1) r)) (f n ${step}))))
    (assert (forall ((n Int) (a Int) (b Int)) (=> (and (f n a) (f n b)) ${claim})))`);
const certificate = (measure, body = "(=> (and (f n a) (f n b)) (= a b))") =>
  `((least f) (induction (claim ((n Int) (a Int) (b Int)) (on ${measure}) ${body})))`;
const statusOf = async (problem, witness) => (await check(problem, witness, { z3: Z3_OPTION, timeout: 20 })).status;
const Z3_OPTION = process.env.STRAHLER_TEST_Z3;

test.serial("one certificate proves each of many functions deterministic, and none that has a choice", async t => {
  const random = new Random(23);
  for (let round = 0; round < 4; round++) {
    const step = `(+ (* ${random.between(1, 4)} r) (* ${random.between(0, 3)} n))`;
    const base = random.between(0, 5);
    t.is(await statusOf(problemOf(base, step, "(= a b)"), certificate("(f n a) (f n b)")), "valid");
    t.not(await statusOf(problemOf(base, `(+ c ${step})`, "(= a b)"), certificate("(f n a) (f n b)")), "valid");
  }
});

const DAMAGED = {
  "a lemma that is its own reason": `((least f) (induction (claim ((n Int) (a Int) (b Int)) (on 0) (=> (and (f n a) (f n b)) (= a b)))))`,
  "two lemmas that rest on each other": `((least f) (induction
    (claim ((n Int) (a Int) (b Int)) (on (f n a) (f n b)) (=> (and (f n a) (f n b)) (= a b)))
    (claim ((n Int) (a Int) (b Int)) (on (f n a) (f n b)) (=> (and (f n a) (f n b)) (= b a)))))`,
  "a hypothesis on the same derivation": certificate("(f n a)", "(=> (f n a) (=> (f n b) (= a b)))"),
  "a measure that does not fall": certificate("(- n)"),
  "a measure without a bound": certificate("(- n 1000000)"),
  "an induction on a predicate that is not least": certificate("(f n a) (f n b)").replace(
    "(least f)",
    "(define-fun f ((n Int) (r Int)) Bool true)",
  ),
};

for (const [damage, witness] of Object.entries(DAMAGED)) {
  test.serial(`${damage} proves nothing`, async t => {
    const random = new Random(damage.length);
    t.not(await statusOf(problemOf(random.between(0, 5), "(+ r c)", "(= a b)"), witness), "valid");
  });
}

test.serial("the obligations of a certificate are written out, with termination before the definition", async t => {
  const script = await proofObligations(problemOf(1, "(+ r n)", "(= a b)"), certificate("(f n a) (f n b)"));
  t.regex(script, /; the base case of lemma 1 for clause 1[^]*; the step of lemma 1 for clause 2/);
  const problem = readSmtlib(readFileSync("fixtures/relational/factorial-function.sat.smt2", "utf8"));
  const model = "((define-fun loop ((n Int) (i Int) (r Int)) Bool (and (<= 0 i) (= (* r (fact i)) (fact n)))))";
  t.is(await statusOf(problem, model), "valid");
  t.regex(await proofObligations(problem, model), /; the termination of fact[^]*\(define-fun-rec fact/);
});

const LIST = "(declare-datatypes ((L 0)) (((nil) (cons (head Int) (tail L)))))";
const TERMINATING = {
  ackermann:
    "(define-fun-rec f ((m Int) (n Int)) Int (ite (<= m 0) (+ n 1) (ite (<= n 0) (f (- m 1) 1) (f (- m 1) (f m (- n 1))))))",
  halving: "(define-fun-rec f ((m Int) (n Int)) Int (ite (<= n 1) m (f (+ m 1) (div n 2))))",
  "counting up": "(define-fun-rec f ((m Int) (n Int)) Int (ite (> m (+ n 3)) 0 (f (+ m 2) n)))",
  mutual: `(define-funs-rec ((f ((m Int) (n Int)) Int) (g ((n Int)) Int)) ((g n) (ite (<= n 0) 0 (f 0 (- n 1)))))`,
  merging: `${LIST} (define-fun-rec g ((x L) (y L)) Int (ite (or (= x nil) (= y nil)) 0 (+ (g (tail x) y) (g x (tail y)))))
    (define-fun f ((m Int) (n Int)) Int (g (cons m nil) (cons n nil)))`,
};

for (const [name, definition] of Object.entries(TERMINATING)) {
  test.serial(`the kernel confirms the measure that the reader finds: ${name}`, async t => {
    const problem = readSmtlib(`${definition} (declare-fun p (Int) Bool) (assert (forall ((x Int)) (p (f x x))))`);
    t.is(await statusOf(problem, "((define-fun p ((x Int)) Bool true))"), "valid");
  });
}

test("a function that may not terminate is refused, with its position and the reason", t => {
  for (const body of ["(+ 1 (f n))", "(ite (= n 0) 0 (f (- n 1)))", "(ite (> n 0) (f (+ n 1)) 0)"]) {
    const error = t.throws(() => readSmtlib(`(set-logic HORN)\n(define-fun-rec f ((n Int)) Int ${body})`));
    t.regex(error.message, /line 2 .*f may not terminate: .* in its call of f/);
  }
});
