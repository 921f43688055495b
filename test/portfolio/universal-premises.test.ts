import { readFileSync } from "node:fs";
import test from "ava";
import { parse, shutdown, solve, transform } from "../../src/index.ts";

const script = (fact, premise) => `(set-logic HORN) (declare-fun p (Int) Bool)
  (assert (forall ((x Int)) (=> ${fact} (p x))))
  (assert (=> (forall ((k Int)) ${premise}) false)) (check-sat)`;

test.serial("a model is found through instances of the premise", async t => {
  const problem = parse(readFileSync("fixtures/cells/universal-premise.sat.smt2", "utf8"));
  t.like(await solve(problem, { timeout: 60 }), { verdict: "sat", certified: true });
});

test.serial("a premise over a short range is derived whole", async t => {
  const problem = parse(script("(>= x 0)", "(=> (and (<= 0 k) (< k 3)) (p k))"));
  t.like(await solve(problem, { timeout: 60 }), { verdict: "unsat", certified: true });
});

for (const certify of [true, false]) {
  test.serial(`a derivation of the instances alone is no refutation, with certify ${certify}`, async t => {
    const result = await solve(parse(script("(< x 1000)", "(p k)")), {
      timeout: 2,
      certify,
      lanes: ["spacer", "search"],
    });
    t.is(result.verdict, "unknown");
  });
}

test("the instances are never printed as the problem", t => {
  t.throws(() => transform(parse(script("(< x 1000)", "(p k)"))), { message: /under a forall/ });
});

test.after.always(shutdown);
