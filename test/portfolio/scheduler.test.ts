import test from "ava";
import { setTimeout as sleep } from "node:timers/promises";
import { Scheduler } from "../../src/portfolio/scheduler.ts";
import { fakeHost, jobNamed } from "../support/host.ts";

const request = (name: string, share = 1, more = {}) => ({
  quota: { share, after: 0, pass: 0, milliseconds: 0 },
  job: jobNamed(name),
  notify: () => undefined,
  ...more,
});

async function until(condition: () => boolean) {
  while (!condition()) await sleep(5);
}

test("no more jobs run than there are cores, none starves, and none is restarted", async t => {
  const host = fakeHost();
  const scheduler = new Scheduler(host);
  const names = ["a", "b", "c", "d", "e"];
  const all = names.map((name, i) => scheduler.run(request(name, i === 0 ? 50 : 1)));
  await until(() => names.slice(1).every(name => (host.tasks.get(name)?.turns ?? 0) >= 2));
  scheduler.close("over");
  t.deepEqual(
    (await Promise.all(all)).map(each => each.outcome.reason),
    names.map(() => "over"),
  );
  t.is(host.mostRunning, 2);
  t.deepEqual(host.started.toSorted(), names);
});

test("no further lane starts while the host waits for a thread", async t => {
  const host = Object.assign(fakeHost(undefined, { cores: 1 }), { loading: true });
  const scheduler = new Scheduler(host);
  void scheduler.run(request("first"));
  void scheduler.run(request("second"));
  await sleep(300);
  t.deepEqual(host.started, ["first"]);
  host.loading = false;
  await until(() => host.started.includes("second"));
  scheduler.close("over");
});

test("a job ends when its allowance does", async t => {
  const host = fakeHost();
  const { outcome } = await new Scheduler(host).run(request("a", 1, { allowance: () => 0.01 }));
  t.is(outcome.reason, "its time slice ended");
  t.is(host.tasks.get("a")!.state, "cancelled");
});

test("a delayed lane waits for others, but not for nothing", async t => {
  const host = fakeHost();
  const scheduler = new Scheduler(host);
  void scheduler.run(request("early"));
  void scheduler.run({ ...request("late"), quota: { share: 1, after: 3_600_000, pass: 0, milliseconds: 0 } });
  await sleep(60);
  t.deepEqual(host.started, ["early"]);
  host.tasks.get("early")!.finish({ verdict: "unknown" });
  await until(() => host.started.includes("late"));
  scheduler.close("over");
});

test("eviction takes the largest job only", async t => {
  const host = fakeHost(job => ({ megabytes: job.name === "large" ? 900 : 10 }));
  const scheduler = new Scheduler(host);
  void scheduler.run(request("small"));
  const large = scheduler.run(request("large"));
  await until(() => host.started.length === 2);
  t.is(scheduler.evict("full"), "large");
  t.is((await large).outcome.reason, "full");
  t.is(host.tasks.get("small")!.state, "running");
  scheduler.close("over");
});

test("a job that waits for another's stages gives that one its turns", async t => {
  const host = fakeHost(undefined, { cores: 1 });
  const scheduler = new Scheduler(host);
  const owner = request("owner", 0.001);
  owner.quota.milliseconds = 10_000;
  void scheduler.run(owner);
  await until(() => host.started.length === 1);
  void scheduler.run(request("rival", 10));
  await until(() => host.tasks.get("owner")!.state === "paused");
  void scheduler.run(request("waiting", 1000, { admit: () => ({ waitsFor: owner.job }) }));
  await until(() => host.tasks.get("owner")!.state === "running");
  t.deepEqual(host.started, ["owner", "rival"]);
  scheduler.close("over");
});
