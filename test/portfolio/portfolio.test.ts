// The strategy alone, on engines that answer as they are told.
import test from "ava";
import { certificateSeconds } from "../../src/portfolio/certification.ts";
import type { Job, Outcome } from "../../src/portfolio/job.ts";
import type { SolveOptions } from "../../src/portfolio/options.ts";
import { runPortfolio } from "../../src/portfolio/portfolio.ts";
import { fakeHost } from "../support/host.ts";

const UNKNOWN: Outcome = { verdict: "unknown", reason: "no idea" };
const PROVED: Outcome = { verdict: "sat", certified: true };
const table = { terms: { cells: [], texts: [] }, formulas: [] } as never;
const safePart = (k: number): Outcome => ({ verdict: "sat", levels: Array(k + 1).fill(table) });

async function run(script: Parameters<typeof fakeHost>[0], options: SolveOptions = {}, jobs = 2) {
  const host = fakeHost(script, { cores: jobs });
  const warnings: string[] = [];
  const onProgress = ({ kind, message }: { kind: string; message: string }) =>
    void (kind === "warning" && warnings.push(message));
  const circumstances = {
    features: { linear: false, arithmetic: true, arrays: false, size: 10, fitsMainThread: true },
    jobs,
    z3: "binary",
  } as const;
  return {
    host,
    warnings,
    ...(await runPortfolio(host, { memory: 1000, onProgress, ...options }, circumstances, performance.now())),
  };
}

test("the first certified answer cancels the other lanes", async t => {
  const { verdict, engine, host } = await run(job => ({ outcome: job.name === "analysis" ? PROVED : undefined }));
  t.deepEqual([verdict, engine, host.tasks.get("spacer")!.state], ["sat", "polyhedra", "cancelled"]);
});

test("the loop goes on to the first k at which both parts are safe, and names both engines", async t => {
  const answer = ({ target, family }: Job): Outcome => {
    if (target.kind === "atMost") return family === "polyhedra" ? safePart(target.k) : UNKNOWN;
    if (target.kind === "moreThan") return target.k >= 2 && family === "spacer" ? safePart(target.k + 1) : UNKNOWN;
    return PROVED;
  };
  const result = await run(job => ({ outcome: answer(job) }), { decompose: "fta" });
  t.like(result, { verdict: "sat", engine: "polyhedra+spacer", decomposition: "fta", dimension: 2 });
  t.false(result.parts.some(part => part.part === "P"));
  t.like(result.host.tasks.get("at-most-2-polyhedra")!.job.target, { known: safePart(1).levels });
});

test("the reason gives the deepest search, whichever lane spoke last", async t => {
  const upTo = (dimension: number, depth: number) => ({ kind: "ruledOut", dimension, depth }) as const;
  const result = await run(({ lane }) => ({
    notices: lane === "spacer" ? [upTo(Infinity, 12), upTo(1, 30)] : [upTo(Infinity, 3)],
    outcome: UNKNOWN,
  }));
  t.deepEqual(result.reason!.match(/no counterexample[^;]*/g), [
    "no counterexample up to dimension 1 within depth 30, and none of any dimension within depth 12",
  ]);
});

test("a long search earns its witness more time, within what is left", t => {
  t.is(certificateSeconds(50, 1, 9), 10);
  t.is(certificateSeconds(5000, 1, Infinity), 15);
  t.is(certificateSeconds(50, 29, Infinity), 58);
  t.is(certificateSeconds(50, 29, 90), 45);
  t.is(certificateSeconds(50, 100, 4), 10);
});

test("one safe part is no answer, and the reason says how far it got", async t => {
  const result = await run(({ target }) => ({ outcome: target.kind === "atMost" ? safePart(target.k) : UNKNOWN }), {
    decompose: "direct",
    maxDimension: 2,
  });
  t.is(result.verdict, "unknown");
  t.regex(result.reason!, /no counterexample up to dimension 2/);
  const other = await run(({ target }) => ({ outcome: target.kind === "atMost" ? UNKNOWN : safePart(0) }), {
    decompose: "direct",
    maxDimension: 1,
  });
  t.is(other.verdict, "unknown");
});

test("a wrong witness has Spacer run once more, carefully, and then drops the lane with a warning", async t => {
  const result = await run(job => ({ outcome: job.name === "spacer" ? { ...UNKNOWN, refuted: true } : UNKNOWN }), {
    decompose: "off",
  });
  t.is(result.host.started.filter(name => name === "spacer").length, 2);
  t.like(result.host.tasks.get("spacer")!.job, { careful: true });
  t.is(result.verdict, "unknown");
  t.regex(result.warnings.join(), /dropped/);
});

test("a claim without a proof is unknown, and the reason names it", async t => {
  const result = await run(job => ({
    outcome: job.name === "spacer" ? { verdict: "unknown", claim: "sat", reason: "too hard" } : UNKNOWN,
  }));
  t.is(result.verdict, "unknown");
  t.regex(result.reason, /spacer says sat, but too hard/);
});

test("published invariants reach Spacer, unless cooperation is off", async t => {
  const script = (job: Job) => ({
    notices: job.name === "analysis" ? [{ kind: "invariants", key: "simplify", table } as const] : [],
    outcome: job.invariants?.[0] === table ? PROVED : UNKNOWN,
  });
  t.like(await run(script), { verdict: "sat", engine: "spacer" });
  t.is((await run(script, { disable: ["cooperation"] })).verdict, "unknown");
});

test("a lane that fills the memory is ended, and the others go on", async t => {
  const result = await run(
    job => (job.name === "spacer" ? { megabytes: 5000 } : { outcome: job.name === "cooperation-0" ? PROVED : UNKNOWN }),
    { decompose: "off" },
  );
  t.regex(result.reason!, /out of memory.*--memory/);
  t.true(result.host.started.includes("search"));
});

test("--engine keeps the other engine out", async t => {
  for (const engine of ["polyhedra", "spacer"] as const) {
    for (const jobs of [1, 2, 8]) {
      const { host } = await run(() => ({ outcome: UNKNOWN }), { engine, maxDimension: 1 }, jobs);
      t.deepEqual([...new Set([...host.tasks.values()].map(task => task.job.family))], [engine]);
    }
  }
});

test("a timeout and an abort give unknown with their reason", async t => {
  t.like(await run(() => ({}), { timeout: 0.05 }), { verdict: "unknown", reason: "timeout" });
  t.like(await run(() => ({}), { signal: AbortSignal.abort("enough") }), { verdict: "unknown", reason: "enough" });
});

test("where a process cannot be paused, only one Spacer runs on two cores, and it keeps its core", async t => {
  const host = fakeHost(job => ({ outcome: job.family === "spacer" ? undefined : UNKNOWN }));
  const features = { linear: false, arithmetic: true, size: 10, fitsMainThread: true };
  await runPortfolio(
    host,
    { memory: 1000, timeout: 1 },
    { features, jobs: 2, z3: "binary", pausable: false },
    performance.now(),
  );
  const spacers = [...host.tasks.values()].filter(task => task.job.family === "spacer");
  t.deepEqual(
    spacers.map(task => [task.job.name, task.turns]),
    [["spacer", 1]],
  );
});

test("the reason says when a verdict was found and not certified in time", async t => {
  const { reason } = await run(
    job => ({ notices: job.name === "spacer" ? [{ kind: "verdict", verdict: "sat" }] : [] }),
    { timeout: 0.5 },
  );
  t.regex(reason, /^timeout; spacer says sat, but its witness was not checked in time/);
});
