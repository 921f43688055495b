import test from "ava";
import { stopChildren } from "../../adapters/process/children.ts";
import { decideLargest } from "../../adapters/z3/prover.ts";
import { Budget } from "../../src/base/budget.ts";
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
  const statuses = await decideLargest({ kind: "wasm" }, [cycle(3), cycle(300)], new Budget({ seconds: 60 }));
  t.deepEqual(statuses, ["unknown", "unsat"]);
});

test.after.always(stopChildren);
