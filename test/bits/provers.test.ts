import test from "ava";
import { Budget } from "../../src/base/budget.ts";
import { range } from "../../src/base/collections.ts";
import { withBits } from "../../src/checker/bits.ts";
import { readProblem } from "../../src/formats/read.ts";

/** More sums than bits, and unsatisfiable since x = y. */
function obligation(bits) {
  const differs = range(bits).map(i => `(distinct ((_ extract ${i} ${i}) x) ((_ extract ${i} ${i}) y))`);
  const sums = range(4 * bits).map(i => `(bvule z (bvadd z (_ bv${i + 1} 32)))`);
  return readProblem(`(set-logic HORN)
    (assert (forall ((x (_ BitVec 32)) (y (_ BitVec 32)) (z (_ BitVec 32)))
      (=> (and (= x y) (or ${differs.join(" ")}) ${sums.join(" ")}) false)))
    (check-sat)`).clauses[0].constraint;
}

test("a formula that tests many single bits is replayed on bits, and Z3's batch never sees it", async t => {
  const [few, many] = [obligation(2), obligation(8)];
  const z3 = { name: "z3", batch: async formulas => formulas.map(() => "unsat") };
  const [batch, early] = withBits([z3, { name: "last", satisfy: async () => ({ status: "unknown" }) }]);
  t.deepEqual(await batch.batch([few, many], new Budget()), ["unsat", "unknown"]);
  t.like(await early.satisfy(many, new Budget()), { status: "unsat" });
  t.like(await early.satisfy(few, new Budget()), { status: "unknown" });
});
