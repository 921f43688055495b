import test from "ava";
import { Budget } from "../../src/base/budget.ts";
import { withArrays } from "../../src/smt/arrays/solver.ts";
import { nativeSolver } from "../../src/smt/native/solver.ts";
import { satisfy, withSolver } from "../../src/smt/solver.ts";
import { and, eq, int, not } from "../../src/terms/build.ts";
import { evaluator } from "../../src/terms/evaluate.ts";
import { BOOL, INT, arraySort } from "../../src/terms/sort.ts";
import { FALSE, TRUE, type Term } from "../../src/terms/term.ts";
import { constArray, select, store } from "../../src/terms/theories/arrays.ts";
import { MATRIX, ROW, arrayFormula, variablesOfSorts } from "../support/random-arrays.ts";
import { Random } from "../support/random-system.ts";
import { z3Context } from "../support/z3.ts";

const statusOf = async (formula: Term): Promise<string> =>
  (await satisfy(formula, { budget: new Budget({ seconds: 60 }), solver: () => withArrays(nativeSolver) })).status;

test("constant arrays differ beyond any number of writes, but not over a finite index sort", async t => {
  const [i, j] = variablesOfSorts([INT, INT]);
  const [zeros, ones] = [0, 1].map(value => constArray(ROW, int(value)));
  t.is(await statusOf(eq(store(store(zeros, i, int(1)), j, int(1)), ones)), "unsat");
  const flags = arraySort(BOOL, INT);
  const overwritten = store(store(constArray(flags, int(0)), TRUE, i), FALSE, j);
  t.not(await statusOf(eq(overwritten, constArray(flags, int(1)))), "unsat");
});

test("arrays that agree at the one written index and elsewhere are equal", async t => {
  const [a, b, i] = variablesOfSorts([MATRIX, MATRIX, INT]);
  const row = constArray(ROW, int(0));
  const apart = and([not(eq(a, b)), eq(store(a, i, row), store(b, i, row))]);
  t.is(await statusOf(apart), "sat");
  t.is(await statusOf(and([apart, eq(select(a, i), select(b, i))])), "unsat");
});

test("a write is read through a long chain of others", async t => {
  const [a, i] = variablesOfSorts([ROW, INT]);
  let array = store(a, int(0), int(7));
  for (let index = 1; index <= 300; index++) array = store(array, int(index), int(index));
  t.is(await statusOf(and([eq(i, int(0)), not(eq(select(array, i), int(7)))])), "unsat");
});

test("models satisfy random formulas, and Z3 confirms the cores, across push and pop", async t => {
  const counts = { sat: 0, unsat: 0, unknown: 0 };
  const referee = z3Context();
  await withSolver(referee, async z3 => {
    for (let seed = 0; seed < Number(process.env.ROUNDS ?? 150); seed++) {
      const random = new Random(seed);
      const variables = variablesOfSorts([INT, INT, INT, ROW, ROW, ...(seed % 2 ? [MATRIX, MATRIX] : [])]);
      const formulas = (count: number): Term[] => random.list(count, () => arrayFormula(random, variables, 2));
      const solver = withArrays(nativeSolver);
      const kept = and(formulas(2));
      solver.assert(kept);
      for (let round = 0; round < 3; round++) {
        const [scoped, ...assumptions] = formulas(4);
        solver.push();
        solver.assert(scoped);
        const outcome = await solver.check(assumptions, referee.budget);
        solver.pop();
        counts[outcome.status]++;
        if (outcome.status === "sat") t.true(evaluator(outcome.model)(and([kept, scoped, ...assumptions])));
        if (outcome.status !== "unsat") continue;
        t.true(outcome.core.every(member => assumptions.includes(member)));
        const opinion = await z3.check([and([kept, scoped, ...outcome.core])], referee.budget);
        t.not(opinion.status, "sat", `seed ${seed}`);
      }
    }
  });
  t.log(counts);
  t.true(counts.sat > 100 && counts.unsat > 100);
  t.true(counts.unknown < counts.sat / 20);
});
