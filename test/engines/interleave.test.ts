import test from "ava";
import { GaveUp } from "../../src/base/errors.ts";
import { abstractAndRefine } from "../../src/reasoning/abstraction/abstraction.ts";
import { interleave } from "../../src/reasoning/interleave.ts";
import { checkDerivation } from "../../src/checker/check.ts";
import { clp } from "../support/clp.ts";
import { context } from "../support/context.ts";

/** Counts up to `last`, a hundred steps a number. */
function counter(name, share, last = Infinity, more = {}) {
  const task = {
    name,
    share,
    count: 0,
    unwound: false,
    ...more,
    async run({ budget }) {
      try {
        for (; task.count < last; task.count++) {
          budget.tick(100);
          await budget.breathe();
        }
        return name;
      } finally {
        task.unwound = true;
      }
    },
  };
  return task;
}

test("tasks get steps by their shares, and the first result ends the others", async t => {
  const [quick, slow] = [counter("quick", 3, 3000), counter("slow", 1)];
  t.is(await interleave([slow, quick], context()), "quick");
  t.true(Math.abs(slow.count - 1000) < 100);
  t.true(slow.unwound);
});

test("a task that gives up, or is no longer wanted, leaves the thread to the others", async t => {
  const failing = { name: "failing", share: 1, run: () => Promise.reject(new GaveUp("no")) };
  const unwanted = counter("unwanted", 100, Infinity, { wanted: () => unwanted.count < 10 });
  t.is(await interleave([failing, unwanted, counter("last", 1, 500)], context()), "last");
  t.true(unwanted.unwound && unwanted.count < 100);
  t.is(await interleave([failing], context()), undefined);
});

test("a fault in a task reaches the caller, after the others have unwound", async t => {
  const other = counter("other", 1);
  const faulty = { name: "faulty", share: 1, run: () => Promise.reject(new TypeError("bug")) };
  await t.throwsAsync(interleave([other, faulty], context()), { instanceOf: TypeError });
  t.true(other.unwound);
});

test("an engine that is suspended at its queries gives a right answer, also under two schedulers", async t => {
  const problem = clp`p(0,0). p(X+1,Y+X) :- p(X,Y), X<9. false :- p(9,36).`;
  const rivals = [counter("inner", 1), counter("outer", 1)];
  const engine = { name: "engine", share: 1, run: part => abstractAndRefine(problem, part) };
  const nested = { name: "nested", share: 1, run: part => interleave([rivals[0], engine], part) };
  const answer = await interleave([rivals[1], nested], context());
  t.like(await checkDerivation(problem, answer.derivation, context()), { status: "valid" });
  t.true(rivals.every(rival => rival.count > 0 && rival.unwound));
});
