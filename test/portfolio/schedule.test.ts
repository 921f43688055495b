import { readFileSync } from "node:fs";
import test from "ava";
import { simulate } from "../../scripts/schedule/simulate.ts";
import { readProblem } from "../../src/formats/read.ts";
import { featuresOf } from "../../src/horn/features.ts";
import { undecided } from "../../src/portfolio/job.ts";
import { runPortfolio } from "../../src/portfolio/portfolio.ts";
import { SCHEDULE, shareAt } from "../../src/portfolio/schedule.ts";
import { LANE_NAMES } from "../../src/portfolio/tables.ts";
import { kindOf } from "../../src/portfolio/tables/kinds.ts";
import { fakeHost } from "../support/host.ts";

const features = featuresOf(readProblem(readFileSync("fixtures/fib.smt2", "utf8")));

async function jobsOf(script, jobs, options = {}) {
  const seen = [];
  const host = fakeHost(job => (seen.push(job), script(job)), { cores: jobs });
  await runPortfolio(
    host,
    { memory: 1000, timeout: 60, ...options },
    { features, jobs, z3: "binary" },
    performance.now(),
  );
  return seen;
}

const givesUp = () => ({ outcome: undecided("nothing is left to try") });

test("the table names only lanes, and gives each some time", t => {
  for (const [lane, [share]] of Object.values(SCHEDULE).flatMap(Object.entries)) {
    t.true(LANE_NAMES.includes(lane), lane);
    t.true(share > 0, lane);
  }
});

test("the same lanes get a turn on any number of cores", async t => {
  const lanesOn = async jobs =>
    [...new Set((await jobsOf(givesUp, jobs, { decompose: "off" })).map(job => job.lane))].sort();
  t.deepEqual(await lanesOn(1), await lanesOn(8));
});

test("a lane that stopped at a limit comes back with more effort, until it stops for another reason", async t => {
  const script = job => ({ outcome: { ...undecided("a limit"), exhausted: job.effort < 16 } });
  const jobs = await jobsOf(script, 2, { lanes: ["analysis"] });
  t.deepEqual(
    jobs.map(job => job.effort),
    [1, 4, 16],
  );
});

test("on many cores each engine of a team has a thread", async t => {
  const teamsOn = async jobs =>
    (await jobsOf(givesUp, jobs, { lanes: ["transition"] })).map(job => Object.keys(job.engine).length);
  t.deepEqual(await teamsOn(2), [3]);
  t.deepEqual(await teamsOn(8), [1, 1, 1]);
});

test("in a long run a small share grows", t => {
  t.is(shareAt({ share: 6, after: 0 }, 1000, 5000), 6);
  t.is(shareAt({ share: 6, after: 0 }, 1000, 120_000), 60);
});

test("the simulation divides two cores by the shares", t => {
  const endless = { end: "timeout", seconds: 4 };
  const trials = { a: { end: "solved", seconds: 1 }, b: endless, c: endless, d: endless };
  const timeWith = share =>
    simulate({ features, trials }, { [kindOf(features)]: { a: [share, 0], b: [100, 0], c: [100, 0], d: [100, 0] } });
  t.deepEqual([timeWith(100), timeWith(1000)], [2, 1]);
});
