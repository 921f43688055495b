import test from "ava";
import { stopChildren } from "../../adapters/process/children.ts";
import { withRoundTrips } from "../../adapters/z3/conversions.ts";
import { decideAll, isBestForZ3 } from "../../adapters/z3/prover.ts";
import { Budget } from "../../src/base/budget.ts";
import { batchUnless } from "../../src/checker/batches.ts";
import { readSmtlib } from "../../src/formats/smtlib/read.ts";
import { variablesOf } from "../../src/horn/system.ts";
import { evaluator } from "../../src/terms/evaluate.ts";
import { Rational } from "../../src/terms/rational.ts";
import { add, and, int, ite, le, lt } from "../../src/terms/build.ts";
import { REAL } from "../../src/terms/sort.ts";
import { variable } from "../../src/terms/term.ts";

/** Every vote on a cycle of orders is counted in Int, and not all can be cast. */
function cycle(length) {
  const xs = Array.from({ length }, () => variable("x", REAL));
  const orders = xs.map((x, i) => lt(x, xs[(i + 1) % length]));
  return and([...orders.slice(2), le(int(2), add(orders.slice(0, 2).map(each => ite(each, int(1), int(0)))))]);
}

test("the embedded Z3 is asked about large formulas over Real, and only those", async t => {
  const z3 = { name: "z3", batch: (all, budget) => decideAll({ kind: "wasm" }, all, budget) };
  const statuses = await batchUnless(z3, formula => !isBestForZ3(formula)).batch(
    [cycle(3), cycle(300)],
    new Budget({ seconds: 60 }),
  );
  t.deepEqual(statuses, ["unknown", "unsat"]);
});

test("the laws of conversions hold of all values, also out of range", t => {
  const text = "(= y (bv2nat (bvxor ((_ int2bv 2) x) ((_ int2bv 2) y))))";
  const [clause] = readSmtlib(`(assert (forall ((x Int) (y Int)) (not ${text})))`).clauses;
  const extended = withRoundTrips(clause.constraint);
  t.not(extended, clause.constraint);
  for (let n = 0; n < 144; n++) {
    const values = [(n % 12) - 4, Math.floor(n / 12) - 4];
    const evaluate = evaluator(new Map(variablesOf(clause).map((each, i) => [each, Rational.of(values[i])])));
    t.is(evaluate(extended), evaluate(clause.constraint));
  }
});

test.after.always(stopChildren);
