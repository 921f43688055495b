import test from "ava";
import { Budget, OutOfBudget } from "../../src/base/budget.ts";
import { range } from "../../src/base/collections.ts";
import { hybridSolver } from "../../src/smt/hybrid.ts";
import type { SatResult, Solver } from "../../src/smt/solver.ts";
import { and, int, lt, not, or, quantify } from "../../src/terms/build.ts";
import { BOOL, INT } from "../../src/terms/sort.ts";
import { variable, type Term } from "../../src/terms/term.ts";

const x = variable("x", INT);
const y = variable("y", INT);
const foreign = quantify("exists", [y], lt(x, y));
const REFUTED: SatResult = { status: "unsat", core: [] };

/** An external solver that gives one answer, and notes the scopes that it had at each query. */
function recorder(answer: SatResult) {
  const log = { started: 0, closed: 0, queries: [] as Term[][][] };
  const start = (): Solver => {
    const scopes: Term[][] = [[]];
    log.started++;
    return {
      assert: formula => void scopes.at(-1)!.push(formula),
      push: () => void scopes.push([]),
      pop: () => void scopes.pop(),
      close: () => void log.closed++,
      check: async () => (log.queries.push(scopes.map(scope => [...scope])), answer),
    };
  };
  return { log, start };
}

function pigeons(count: number) {
  const places = range(count).map(() => range(count - 1).map(() => variable("in", BOOL)));
  return and(
    places.flatMap((own, i) => [
      or(own),
      ...places.slice(0, i).flatMap(other => own.map((hole, k) => not(and([hole, other[k]])))),
    ]),
  );
}

test("an easy query starts no external solver", async t => {
  const { log, start } = recorder(REFUTED);
  t.is((await hybridSolver(start).check([lt(x, int(0))], new Budget())).status, "sat");
  t.is(log.started, 0);
});

test("the external solver is told exactly the open scopes", async t => {
  const { log, start } = recorder(REFUTED);
  const [a, b, c, d] = range(4).map(() => variable("b", BOOL));
  const solver = hybridSolver(start);
  solver.assert(a);
  solver.push();
  solver.assert(b);
  t.is(await solver.check([foreign], new Budget()), REFUTED);
  solver.pop();
  solver.assert(c);
  solver.push();
  solver.push();
  solver.assert(d);
  await solver.check([foreign], new Budget());
  solver.close();
  t.deepEqual(log, {
    started: 1,
    closed: 1,
    queries: [
      [[a], [b]],
      [[a, c], [], [d]],
    ],
  });
});

test("a query on which the native solver is slow goes to the external one", async t => {
  const { start } = recorder(REFUTED);
  t.is(await hybridSolver(start).check([pigeons(14)], new Budget()), REFUTED);
});

test("when the external solver fails, the native one goes on with the rest of the budget", async t => {
  const { log, start } = recorder({ status: "unknown", reason: "crashed" });
  await t.throwsAsync(hybridSolver(start).check([pigeons(14)], new Budget({ steps: 1_000_000 })), {
    instanceOf: OutOfBudget,
  });
  t.is(log.queries.length, 1);
});

test("without an external solver, another theory is unknown", async t => {
  t.is((await hybridSolver().check([foreign], new Budget())).status, "unknown");
});

test("a slow query that is asked in small slices reaches the external solver", async t => {
  const solver = hybridSolver(recorder(REFUTED).start);
  solver.assert(pigeons(14));
  let outcome;
  for (let slice = 0; slice < 40 && !outcome; slice++)
    outcome = await new Budget().attemptAsync({ steps: 20_000 }, part => solver.check([], part));
  t.is(outcome, REFUTED);
});

test("the native solver gets a second turn at a linear query on which the external one is slow too", async t => {
  const needing = (steps: number, answer: SatResult) => (): Solver => ({
    ...recorder(answer).start(),
    check: async (_, budget) => {
      for (; steps > 0; steps -= 1000) budget.tick(1000);
      return answer;
    },
  });
  const solver = hybridSolver(needing(Infinity, { status: "sat", model: new Map() }), {
    native: needing(1_500_000, REFUTED),
  });
  t.is(await solver.check([lt(x, int(0))], new Budget({ steps: 2_100_000 })), REFUTED);
});

test("a query that the external solver has begun goes straight back to it", async t => {
  const { start } = recorder(REFUTED);
  let calls = 0;
  const solver = hybridSolver(() => ({
    ...start(),
    check: async (_, budget) => (calls++ === 0 && budget.tick(budget.stepsLeft + 1), REFUTED),
  }));
  solver.assert(pigeons(14));
  t.is(await new Budget().attemptAsync({ steps: 500_000 }, part => solver.check([], part)), undefined);
  t.is(await solver.check([], new Budget({ steps: 10 })), REFUTED);
});
