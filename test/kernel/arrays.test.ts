// Derivations through loops over arrays and models with sums, and what damage does to them.
import test from "ava";
import { check } from "../../src/api/check.ts";
import { readSmtlib } from "../../src/formats/smtlib/read.ts";
import { Random } from "../support/random-system.ts";

const statusOf = async (problem, witness) =>
  (await check(readSmtlib(problem), witness, { z3: process.env.STRAHLER_TEST_Z3, timeout: 20 })).status;

const ZEROS = "((as const (Array Int Int)) 0)";
const filling = (size, factor) => `(declare-fun fill ((Array Int Int) Int) Bool) (assert (fill ${ZEROS} 0))
  (assert (forall ((a (Array Int Int)) (i Int)) (=> (and (fill a i) (< i ${size})) (fill (store a i (* ${factor} i)) (+ i 1)))))
  (assert (forall ((a (Array Int Int)) (i Int)) (=> (and (fill a i) (> (select a (- ${size} 1)) 0)) false)))`;

function run(count, factor, below = "<") {
  const cells = end => `(lambda ((k Int)) (ite (and (<= 0 k) (${below} k ${end})) (* ${factor} k) 0))`;
  return `unsat (derivation (step 1 (clause 1) (fill ${ZEROS} 0))
    (repeat 2 (i ${count}) (fill ${cells("i")} i) (premises 1)
      (step 3 (clause 2) (fill ${cells("(+ i 1)")} (+ i 1)) (premises 2) (with (a ${cells("i")}) (i i))))
    (step 4 (clause 3) false (premises 2) (with (a ${cells(count)}) (i ${count}))))`;
}

test.serial("a loop over cells holds only with the right cells, range and count", async t => {
  const random = new Random(24);
  for (let round = 0; round < 3; round++) {
    const [size, factor] = [random.between(1000, 1_000_000), random.between(1, 9)];
    const problem = filling(size, factor);
    t.is(await statusOf(problem, run(size, factor)), "valid");
    for (const damaged of [
      run(size, factor + 1),
      run(size + 1, factor),
      run(size - 1, factor),
      run(size - 1, factor, "<="),
    ])
      t.not(await statusOf(problem, damaged), "valid");
  }
});

const SUM = `(define-fun-rec total ((a (Array Int Int)) (low Int) (high Int)) Int
    (ite (<= high low) 0 (+ (total a low (- high 1)) (select a (- high 1)))))
  (decreases total ((a (Array Int Int)) (low Int) (high Int)) (- high low))`;
const law = range => `(${SUM} (define-fun p () Bool true)
  (induction (claim ((a (Array Int Int)) (k Int) (v Int) (low Int) (high Int)) (on (- high low))
    (= (total (store a k v) low high) (+ (total a low high) (ite ${range} (- v (select a k)) 0))))))`;

test.serial("the law of a write to a sum holds only for a cell inside the range", async t => {
  const problem = "(declare-fun p () Bool) (assert p)";
  t.is(await statusOf(problem, law("(and (<= low k) (< k high))")), "valid");
  t.not(await statusOf(problem, law("(and (<= low k) (<= k high))")), "valid");
});
