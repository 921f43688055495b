import test from "ava";
import { Budget, OutOfBudget } from "../../src/base/budget.ts";
import { range } from "../../src/base/collections.ts";
import { nativeSolver } from "../../src/smt/native/solver.ts";
import { add, and, div, eq, int, ite, le, lt, mod, mul, not, or, toInt, toReal } from "../../src/terms/build.ts";
import { evaluator } from "../../src/terms/evaluate.ts";
import { Rational } from "../../src/terms/rational.ts";
import { BOOL, INT, REAL, arraySort } from "../../src/terms/sort.ts";
import { node, numeral, theorySymbol, variable, type Term } from "../../src/terms/term.ts";

const [x, y, z, w] = ["x", "y", "z", "w"].map(name => variable(name, INT));
const [r, s] = ["r", "s"].map(name => variable(name, REAL));
const [p, q] = ["p", "q"].map(name => variable(name, BOOL));
const real = (num: number, den = 1n) => numeral(Rational.of(num, den), REAL);
/** sum(2, x, -3, y) is 2x − 3y. */
const sum = (...parts: (number | bigint | Term)[]) =>
  add(range(parts.length / 2).map(i => mul(int(parts[2 * i] as number), parts[2 * i + 1] as Term)));
const between = (low: number, term: Term, high: number) => and([le(int(low), term), le(term, int(high))]);

/** The verdict, which must be the same whether the formulas are asserted or assumed. */
async function verdict(...formulas: Term[]) {
  const asserted = nativeSolver();
  for (const formula of formulas) asserted.assert(formula);
  const outcomes = [
    await asserted.check([], new Budget({ steps: 2e7 })),
    await nativeSolver().check(formulas, new Budget({ steps: 2e7 })),
  ];
  const verdicts = outcomes.map(outcome =>
    outcome.status === "sat" && evaluator(outcome.model)(and(formulas)) !== true ? "bad model" : outcome.status,
  );
  return [...new Set(verdicts)].join(" and ");
}

test("there is a real between 0 and 1, and no integer", async t => {
  t.is(await verdict(lt(real(0), r), lt(r, s), lt(s, real(1))), "sat");
  t.is(await verdict(lt(int(0), x), lt(x, int(1))), "unsat");
  t.is(await verdict(lt(r, s), le(s, r)), "unsat");
  t.is(await verdict(eq(toReal(x), r), lt(real(0), r), lt(r, real(1))), "unsat");
});

test("div and mod are Euclidean, and to_int floors", async t => {
  t.is(
    await verdict(
      eq(x, int(-7)),
      not(and([eq(div(x, int(2)), int(-4)), eq(div(x, int(-2)), int(4)), eq(mod(x, int(-2)), int(1))])),
    ),
    "unsat",
  );
  t.is(await verdict(eq(r, real(-1, 2n)), not(eq(toInt(r), int(-1)))), "unsat");
});

test("equations without whole solutions are refuted though nothing is bounded", async t => {
  t.is(await verdict(eq(x, sum(2, y)), eq(x, add([sum(2, z), int(1)]))), "unsat");
  t.is(await verdict(eq(mod(x, int(6)), int(1)), eq(mod(x, int(10)), int(4))), "unsat");
  t.is(
    await verdict(eq(mod(x, int(1009)), int(1)), eq(mod(x, int(1013)), int(4)), eq(mod(x, int(1019)), int(9))),
    "sat",
  );
});

test("thin unbounded regions are decided", async t => {
  t.is(await verdict(between(1, sum(3, x, -3, y, 1, z), 2), eq(z, sum(3, w))), "unsat");
  t.is(await verdict(between(27, sum(11, x, 13, y, -24, z), 45), between(-10, sum(7, x, -9, y, 2, z), 4)), "unsat");
  t.is(await verdict(between(1, sum(1001, x, -1000, y, 77, z), 2), le(int(5000), sum(3, x, 5, z))), "sat");
});

test("sums of remainders are decided", async t => {
  const m = int(2 ** 32);
  t.is(await verdict(not(eq(mod(add([mod(x, m), mod(y, m)]), m), mod(add([x, y]), m)))), "unsat");
  t.is(
    await verdict(eq(mod(x, int(2)), int(0)), eq(mod(y, int(2)), int(1)), eq(mod(sum(1, x, 3, y), int(2)), int(0))),
    "unsat",
  );
});

test("integers next to 2^53 are told apart", async t => {
  const big = 2n ** 53n;
  t.is(await verdict(lt(int(big), x), lt(x, int(big + 1n))), "unsat");
  t.is(await verdict(lt(int(big - 1n), x), lt(x, y), lt(y, int(big + 2n))), "sat");
});

test("a core leaves out the assumptions that play no part", async t => {
  const solver = nativeSolver();
  solver.assert(or([not(p), lt(x, y)]));
  const outcome = await solver.check([q, p, le(z, w), lt(y, x)], new Budget());
  t.deepEqual(outcome, { status: "unsat", core: [p, lt(y, x)] });
});

test("pop takes back a contradiction, and an equation", async t => {
  const solver = nativeSolver();
  solver.push();
  solver.assert(eq(x, int(1)));
  solver.assert(eq(x, int(2)));
  t.is((await solver.check([], new Budget())).status, "unsat");
  solver.pop();
  t.is((await solver.check([eq(x, int(3))], new Budget())).status, "sat");
  t.throws(() => solver.pop());
});

test("other theories give unsat where the linear part does, and sat only for a model that evaluates", async t => {
  const a = variable("a", arraySort(INT, INT));
  const read = (index: Term) => node("theory", INT, [a, index], theorySymbol("select"));
  t.is(await verdict(lt(read(x), y), lt(y, read(x))), "unsat");
  t.is(await verdict(eq(x, y), lt(read(x), read(y))), "unknown");
  t.is(await verdict(p, or([p, lt(read(x), y)])), "sat");
});

test("a division by zero may have any value", async t => {
  t.is(await verdict(eq(y, int(0)), eq(div(x, y), int(5))), "unknown");
  t.is(await verdict(eq(mod(x, int(0)), int(-5))), "unknown");
});

test("the pigeonhole principle is proved, after a budget that was too small", async t => {
  const holes = range(8).map(() => range(7).map(() => variable("in", BOOL)));
  const solver = nativeSolver();
  for (const [i, pigeon] of holes.entries()) {
    solver.assert(or(pigeon));
    for (const other of holes.slice(0, i)) pigeon.forEach((hole, k) => solver.assert(not(and([hole, other[k]]))));
  }
  await t.throwsAsync(solver.check([], new Budget({ steps: 5000 })), { instanceOf: OutOfBudget });
  t.is((await solver.check([], new Budget())).status, "unsat");
});

test("terms may be 100,000 deep", async t => {
  let total: Term = x;
  let formula: Term = p;
  let choice: Term = y;
  for (let i = 0; i < 100_000; i++) {
    total = add([total, y]);
    formula = i % 2 === 0 ? or([q, formula]) : and([p, formula]);
    if (i < 20_000) choice = ite(variable("c", BOOL), z, choice);
  }
  const solver = nativeSolver();
  solver.assert(and([formula, eq(total, int(100_001)), eq(y, int(1)), lt(int(5), choice)]));
  const outcome = await solver.check([], new Budget({ steps: 2e7 }));
  t.is(outcome.status === "sat" && String(outcome.model.get(x)), "1");
});

test("a shared sum is not multiplied out", async t => {
  let doubled: Term = x;
  for (let i = 0; i < 200; i++) doubled = add([doubled, doubled]);
  t.is(await verdict(lt(int(0), doubled), lt(doubled, int(2n ** 200n))), "unsat");
});

test("a long chain of equations takes linear work", async t => {
  const chain = range(20_000).map(() => variable("c", INT));
  const solver = nativeSolver();
  chain.slice(1).forEach((next, i) => solver.assert(eq(next, add([chain[i], int(1)]))));
  t.is((await solver.check([le(chain.at(-1)!, chain[0])], new Budget({ steps: 400_000 }))).status, "unsat");
});

test("a large formula is decided in slices that are each too small to read it", async t => {
  const solver = nativeSolver();
  for (const each of range(2000).map(() => variable("c", INT)))
    solver.assert(or([lt(each, x), eq(mod(each, int(3)), ite(p, y, z))]));
  solver.assert(and([lt(x, y), lt(y, x)]));
  let outcome;
  for (let slice = 0; slice < 1000 && !outcome; slice++)
    outcome = await new Budget().attemptAsync({ steps: 500 }, part => solver.check([], part));
  t.is(outcome?.status, "unsat");
});

test("a query costs no more after thousands of others", async t => {
  const solver = nativeSolver();
  solver.assert(or([lt(x, y), lt(y, z)]));
  const costs = [];
  for (let batch = 0; batch < 4; batch++) {
    const budget = new Budget();
    for (let i = 1000 * batch; i < 1000 * (batch + 1); i++) {
      solver.push();
      solver.assert(or([eq(sum(1, x, i + 2, y), int(i)), lt(sum(i + 2, z, 1, variable("v", INT)), x)]));
      await solver.check([le(int(i), z)], budget);
      solver.pop();
    }
    costs.push(budget.stepsUsed);
  }
  t.true(costs[3] < 1.5 * costs[0], costs.join());
});
