import { readFileSync } from "node:fs";
import test from "ava";
import { range } from "../../src/base/collections.ts";
import { readSmtlib } from "../../src/formats/smtlib/read.ts";
import { GENERATED } from "../../src/horn/system.ts";
import { linearView } from "../../src/reasoning/linear-view.ts";
import { div, divide, mod, mul } from "../../src/terms/build.ts";
import { evaluator, type Value } from "../../src/terms/evaluate.ts";
import { Rational } from "../../src/terms/rational.ts";
import { INT, REAL } from "../../src/terms/sort.ts";
import { TRUE, variable, type Term, type Variable } from "../../src/terms/term.ts";
import { runPipeline } from "../support/tables.ts";

const square = (a: Term) => mul(a, a);

test("what is said of a product or a quotient holds of its value, and of any value at a division by zero", t => {
  for (const [sort, operators] of [
    [INT, [mul, square, div, mod]],
    [REAL, [mul, square, divide]],
  ] as const) {
    const [a, b] = ["a", "b"].map(name => variable(name, sort));
    const points = range(11).map(i => Rational.of(BigInt(i - 5), sort === INT ? 1n : 2n));
    for (const operator of operators) {
      const term = operator(a, b);
      const head = { predicate: { name: "p", sorts: [sort] }, args: [term] };
      const view = linearView({ id: 1, origin: GENERATED, head, body: [], constraint: TRUE });
      for (const [x, y] of points.flatMap(first => points.map(second => [first, second]))) {
        const values = new Map<Variable, Value>().set(a, x).set(b, y);
        const exact = evaluator(values)(term);
        for (const value of exact === undefined ? points : [exact]) {
          const holds = evaluator(new Map(values).set(view.head.args[0] as Variable, value))(view.constraint);
          if (holds !== true) return t.fail(`${operator.name} of ${x} and ${y}`);
        }
      }
    }
  }
  t.pass();
});

test("a mean of natural numbers is not negative", async t => {
  const problem = readSmtlib(readFileSync("fixtures/theories/real-mean.sat.smt2", "utf8"));
  t.like(await runPipeline(problem, [], "analysis"), { verdict: "sat", certified: true });
});
