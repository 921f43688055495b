import test from "ava";
import { Budget, OutOfBudget } from "../../src/base/budget.ts";

const spin = (budget: Budget) => {
  for (;;) budget.tick();
};

test("a part that runs out gives undefined, and its steps count outside", t => {
  const budget = new Budget({ steps: 1000 });
  t.is(budget.attempt({ steps: 100 }, spin), undefined);
  t.is(budget.stepsUsed, 101);
});

test("an outer limit passes through an attempt", t => {
  const budget = new Budget({ steps: 50 });
  t.is(t.throws(() => budget.attempt({ steps: 100 }, spin), { instanceOf: OutOfBudget }).budget, budget);
});

test("time is read from the monitor", t => {
  let now = 0;
  const budget = new Budget({ seconds: 2 }, { now: () => now, interruption: () => undefined });
  now = 1999;
  t.notThrows(() => budget.check());
  now = 2001;
  t.throws(() => budget.child().check(), { message: "timeout" });
});

test("cancelling ends a wait", async t => {
  const budget = new Budget();
  const waiting = budget.child().wait(new Promise(() => undefined));
  budget.cancel("enough");
  await t.throwsAsync(waiting, { message: "enough" });
});
