import test from "ava";
import { Budget } from "../../src/base/budget.ts";
import { range } from "../../src/base/collections.ts";
import { readSmtlib } from "../../src/formats/smtlib/read.ts";
import { withoutProducts } from "../../src/kernel/products.ts";
import { OWN_SOLVERS } from "../../src/smt/logics.ts";
import { refutingProducts } from "../../src/smt/polynomials/solver.ts";
import { satisfy } from "../../src/smt/solver.ts";
import { add, int, mul } from "../../src/terms/build.ts";
import { evaluator } from "../../src/terms/evaluate.ts";
import { linearForm } from "../../src/terms/linear.ts";
import { Rational } from "../../src/terms/rational.ts";
import { FALSE } from "../../src/terms/term.ts";
import { freeVariables } from "../../src/terms/walk.ts";
import { Random } from "../support/random-system.ts";

function formulaOf(text, sort = "Int") {
  const names = [...new Set(text.match(/\b[a-z]\b/g))].map(name => `(${name} ${sort})`);
  return readSmtlib(`(assert (forall (${names.join(" ")}) (not ${text})))`).clauses[0]?.constraint ?? FALSE;
}

function decide(formula, logic = "polynomial", steps = 300_000) {
  return new Budget().attemptAsync({ steps }, budget => satisfy(formula, { budget, solver: OWN_SOLVERS[logic] }));
}

const UNSATISFIABLE = [
  "(distinct (* (+ x y) (- x y)) (- (* x x) (* y y)))",
  "(and (<= n i) (<= i n) (= s (* i i i)) (distinct s (* n n n)))",
  "(and (< 0 w) (<= 0 c) (< c w) (< r h) (>= (+ (* r w) c) (* w h)))",
  "(and (= x (+ (* q y) r)) (<= 0 r) (< r y) (distinct q (div x y)))",
  "(and (> n 0) (distinct (mod (+ (mod x n) 1) n) (mod (+ x 1) n)))",
  "(and (> d 0) (> y 0) (= (mod x d) 0) (= (mod y d) 0) (distinct (mod (mod x y) d) 0))",
  "(and (< 0 s) (<= s a) (< 0 x) (> (div (* x s) a) x))",
  "(and (< 0 a) (<= s a) (< 0 x) (> (+ s (div (* x s) a)) (+ x a)))",
  "(and (< 0 y) (< y s) (<= s a) (< (- a (div (* y a) s)) (- s y)))",
  "(and (= (mod y 2) 0) (distinct (* 2 x (div y 2)) (* x y)))",
  "(and (= (* x z) (* y w)) (distinct (* x z z) (* y w z)))",
  "(< (+ (* x x) (* y y)) (* 2 x y))",
  "(and (<= (* x x) 1000) (> x 31))",
  "(and (<= 0 a) (< a b) (>= (* a a a) (* b b b)))",
];

test("facts about products are proved, and the kernel's linear formula has no solution either", async t => {
  for (const text of UNSATISFIABLE) {
    const budget = new Budget({ steps: 300_000 });
    const formula = formulaOf(text);
    const products = await refutingProducts(formula, OWN_SOLVERS.linear, budget);
    if (process.env.SHOW) console.log("#", budget.stepsUsed, products?.length, text);
    t.truthy(products, text);
    t.is((await decide(withoutProducts(formula, products ?? [], new Budget()), "linear")).status, "unsat", text);
  }
});

test("Real is not Int, and a division by zero may be anything", async t => {
  t.is((await decide(formulaOf("(< (* x x) x)"))).status, "unsat");
  t.is((await decide(formulaOf("(< (* x x) x)", "Real"))).status, "sat");
  t.not((await decide(formulaOf("(and (= y 0) (< (mod x y) 0))")))?.status, "unsat");
});

test("random formulas over small numbers get the answer that enumeration gives", async t => {
  const random = new Random(22);
  const term = depth =>
    depth === 0
      ? random.pick(["x", "y", "z", "x", "1", "2", "(- 1)"])
      : `(${random.pick(["+", "-", "*", "*", "div", "mod"])} ${term(depth - 1)} ${term(random.below(depth))})`;
  const literal = () => `(${random.pick(["=", "<", "<=", "distinct"])} ${term(2)} ${term(1)})`;
  const counts = { sat: 0, unsat: 0, unknown: 0 };
  for (let round = 0; round < 150; round++) {
    const text = `(and (<= (- 2) x 3) (<= 1 y 4) (<= (- 3) z (- 1)) ${literal()} (or ${literal()} ${literal()}) ${literal()})`;
    const formula = formulaOf(text);
    const grid = freeVariables([formula]).reduce(
      (points, each) => points.flatMap(point => range(8).map(i => [...point, [each, Rational.of(i - 3)]])),
      [[]],
    );
    const { status, model } = (await decide(formula)) ?? { status: "unknown" };
    counts[status]++;
    if (status === "sat") t.true(evaluator(model)(formula), text);
    if (status === "unsat")
      t.true(
        grid.every(point => evaluator(new Map(point))(formula) !== true),
        text,
      );
  }
  t.true(counts.sat > 30 && counts.unsat > 30 && counts.unknown < 30, JSON.stringify(counts));
});

test("no choice of products makes the kernel refute a formula that has a solution", async t => {
  const random = new Random(3);
  const formula = formulaOf("(and (= x 2) (= y (- 3)) (= z 0) (< (* x y) z))");
  const variables = freeVariables([formula]);
  const form = () =>
    linearForm(add([...variables.map(each => mul(int(random.between(-1, 1)), each)), int(random.between(-3, 3))]));
  const comparison = () => ({ form: form(), relation: random.pick(["=", "<", "<="]) });
  for (let round = 0; round < 40; round++) {
    const products = range(12).map(() => ({ left: comparison(), right: random.chance(0.7) ? comparison() : form() }));
    t.is((await decide(withoutProducts(formula, products, new Budget()), "linear")).status, "sat");
  }
});

test("a product or a division is decided when an argument is known", async t => {
  t.is((await decide(formulaOf("(and (= x 6) (= (* x y) 42))"))).status, "sat");
  t.is((await decide(formulaOf("(and (<= 2 x 4) (= (* x y) 7))"))).status, "unsat");
  t.is((await decide(formulaOf("(and (= y (- 3)) (= (div x y) 4) (= (mod x y) 2))"))).status, "sat");
  t.not((await decide(formulaOf("(= (* r r) 2.0)", "Real")))?.status, "unsat");
});
