import { setTimeout as sleep } from "node:timers/promises";
import test from "ava";
import { Capacity } from "../../src/runtime/capacity.ts";

const call = (jobs, more = {}) => ({ jobs, memory: 1000, busy: false, holding: () => 0, wake() {}, ...more });

test("overlapping calls share the machine's cores, and a lone call gets what it asks for", t => {
  const capacity = new Capacity(
    () => 4,
    () => 0,
  );
  const calls = [call(3), call(3), call(1), call(2), call(2)];
  const dealt = calls.map(each => {
    capacity.join(each);
    return calls.map(other => capacity.coresOf(other)).join("");
  });
  t.deepEqual(dealt, ["30000", "22000", "21100", "11110", "11110"]);
  for (const each of calls) capacity.leave(each);
  const greedy = call(64);
  capacity.join(greedy);
  t.is(capacity.coresOf(greedy), 64);
});

test("a call that never ends does not starve a later one", async t => {
  const capacity = new Capacity(
    () => 1,
    () => 0,
  );
  const [endless, later] = [call(1), call(1)];
  capacity.join(endless);
  capacity.join(later);
  t.is(capacity.coresOf(later), 0);
  while (capacity.coresOf(later) === 0) await sleep(20);
  t.is(capacity.coresOf(endless), 0);
  capacity.leave(later);
  t.is(capacity.coresOf(endless), 1);
});

test("a call's turn does not run out while it waits for a thread", async t => {
  const capacity = new Capacity(
    () => 1,
    () => 0,
  );
  const [first, later] = [call(1, { loading: true }), call(1)];
  capacity.join(first);
  capacity.join(later);
  await sleep(900);
  t.is(capacity.coresOf(later), 0);
  first.loading = false;
  while (capacity.coresOf(later) === 0) await sleep(20);
  capacity.leave(later);
});

test("each call that outlasts its first turn lengthens that of the next", async t => {
  const capacity = new Capacity(
    () => 1,
    () => 0,
  );
  const woken = [];
  const calls = [0, 1, 2, 3].map(i => call(1, { wake: () => (woken[i] ??= performance.now()) }));
  calls.forEach(each => capacity.join(each));
  while (woken.length < calls.length) await sleep(20);
  calls.forEach(each => capacity.leave(each));
  // The turns are 500, 1,000 and 1,500 ms. A slow machine can only add to them.
  t.true(woken[3] - woken[0] > 2900);
});

test("what has just started counts against the memory before it shows", t => {
  const capacity = new Capacity(
    () => 2,
    () => 100,
  );
  t.true(capacity.fits(200, 350));
  capacity.reserve(200);
  t.false(capacity.fits(200, 350));
});

test("past the limit, the call that holds most gives way", t => {
  const capacity = new Capacity(
    () => 2,
    () => 1500,
  );
  const calls = [
    call(1, { holding: () => 10 }),
    call(1, { holding: () => 500 }),
    call(1, { holding: () => 900, memory: 4000 }),
  ];
  calls.forEach(each => capacity.join(each));
  t.deepEqual(
    calls.map(each => capacity.mustYield(each)),
    [false, true, false],
  );
  calls.forEach(each => capacity.leave(each));
});
