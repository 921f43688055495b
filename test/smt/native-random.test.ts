import test from "ava";
import { Budget } from "../../src/base/budget.ts";
import { nativeSolver } from "../../src/smt/native/solver.ts";
import { and, int, le } from "../../src/terms/build.ts";
import { evaluator, type Value } from "../../src/terms/evaluate.ts";
import { Rational } from "../../src/terms/rational.ts";
import type { Term, Variable } from "../../src/terms/term.ts";
import { freeVariables } from "../../src/terms/walk.ts";
import { RandomFormulas } from "../support/random-formula.ts";

const RANGE = [-2, -1, 0, 1, 2];

function grid(random: RandomFormulas, reals: Rational[] = []) {
  let points = [new Map<Variable, Value>()];
  const extend = (variable: Variable, values: Value[]) =>
    (points = points.flatMap(point => values.map(value => new Map(point).set(variable, value))));
  for (const each of random.bools) extend(each, [false, true]);
  for (const each of random.ints)
    extend(
      each,
      RANGE.map(value => Rational.of(value)),
    );
  for (const each of random.reals) extend(each, reals);
  return points.map(evaluator);
}

/** Runs a random script, and gives the verdicts. A model must make all true, and no point of the grid may satisfy a core. */
async function run(
  random: RandomFormulas,
  base: Term[],
  points: ReturnType<typeof grid>,
  commands: number,
  interrupt = false,
) {
  const solver = nativeSolver();
  const scopes = [base];
  const verdicts: string[] = [];
  let assumptions: Term[] = [];
  for (const formula of base) solver.assert(formula);
  for (let i = 0; i < commands; i++) {
    const command = random.below(12);
    if (command < 2 && scopes.length < 4) {
      solver.push();
      scopes.push([]);
    } else if (command < 4 && scopes.length > 1) {
      solver.pop();
      scopes.pop();
    } else if (command < 6 && (scopes.length > 1 || i < 6)) {
      const formula = random.formula(random.below(3));
      solver.assert(formula);
      scopes.at(-1)!.push(formula);
    } else {
      assumptions = random.assumptionsAfter(assumptions);
      if (interrupt)
        await new Budget().attemptAsync({ steps: random.below(120) }, budget => solver.check(assumptions, budget));
      const outcome = await solver.check(assumptions, new Budget({ seconds: 60 }));
      const all = [...scopes.flat(), ...assumptions];
      let right = false;
      if (outcome.status === "sat") {
        const wellSorted = (each: Variable) =>
          outcome.model.has(each) && (each.sort.kind !== "Int" || (outcome.model.get(each) as Rational).isInteger);
        right = freeVariables(all).every(wellSorted) && evaluator(outcome.model)(and(all)) === true;
      } else if (outcome.status === "unsat") {
        const refuted = [...scopes.flat(), ...outcome.core];
        right =
          outcome.core.every(each => assumptions.includes(each)) &&
          !points.some(holds => refuted.every(formula => holds(formula)));
      }
      verdicts.push(right ? outcome.status : `wrong ${outcome.status}`);
    }
  }
  return verdicts;
}

const box = (random: RandomFormulas) =>
  random.ints.flatMap(each => [le(int(RANGE[0]), each), le(each, int(RANGE.at(-1)!))]);

async function verdictsOver(seeds: number, one: (seed: number) => Promise<string[]>) {
  const seen = new Set<string>();
  for (let seed = 0; seed < seeds; seed++)
    for (const verdict of await one(seed))
      seen.add(verdict.startsWith("wrong") ? `${verdict} at seed ${seed}` : verdict);
  return [...seen].sort();
}

test("on bounded integers, answers and cores agree with enumeration", async t => {
  t.deepEqual(
    await verdictsOver(120, seed => {
      const random = new RandomFormulas(seed, { bools: 1, ints: 3, reals: 0, magnitude: 5 });
      return run(random, box(random), grid(random), 24);
    }),
    ["sat", "unsat"],
  );
});

test("on unbounded integers and reals, models hold and no refuted formula has a small solution", async t => {
  const halves = [-2, -1, 0, 1, 3].map(value => Rational.of(value, 2n));
  t.deepEqual(
    await verdictsOver(120, seed => {
      const random = new RandomFormulas(seed, { bools: 1, ints: seed % 4, reals: 3 - (seed % 4), magnitude: 7 });
      return run(random, [random.comparison(1)], grid(random, halves), 24);
    }),
    ["sat", "unsat"],
  );
});

test("numbers beyond machine precision stay exact", async t => {
  t.deepEqual(
    await verdictsOver(40, seed => {
      const random = new RandomFormulas(seed, { bools: 0, ints: 0, reals: 3, magnitude: 2 ** 50 });
      return run(random, [], grid(random, [Rational.MINUS_ONE, Rational.ZERO, Rational.ONE]), 24);
    }),
    ["sat", "unsat"],
  );
});

test("a query that is cut short at any step leaves the solver right", async t => {
  t.deepEqual(
    await verdictsOver(60, seed => {
      const random = new RandomFormulas(seed, { bools: 1, ints: 3, reals: 0, magnitude: 5 });
      return run(random, box(random), grid(random), 24, true);
    }),
    ["sat", "unsat"],
  );
});

test("answers stay right over thousands of commands", async t => {
  t.deepEqual(
    await verdictsOver(2, seed => {
      const random = new RandomFormulas(seed, { bools: 1, ints: 2, reals: 0, magnitude: 5 });
      return run(random, box(random), grid(random), 3000);
    }),
    ["sat", "unsat"],
  );
});
