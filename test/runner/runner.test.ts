import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import test from "ava";
import { censusOf, psCensus } from "../../adapters/runner/processes.ts";
import { processRunner } from "../../adapters/runner/runner.ts";
import { folderWith, STRAHLER } from "../compare/support.ts";

const ROOMY = { seconds: 120, megabytes: 2000, cores: 1 };
const shell = (script, limits = {}, { signal = new AbortController().signal, census = censusOf } = {}) =>
  processRunner(census)({ argv: ["sh", "-c", script], keepBytes: 100 }, { ...ROOMY, ...limits }, signal);
const isAlive = pid =>
  /^[^Z]/.test(spawnSync("ps", ["-o", "state=", "-p", `${pid}`.trim()], { encoding: "utf8" }).stdout.trim());

async function pidIn(path) {
  while (!existsSync(path) || !readFileSync(path, "utf8").endsWith("\n")) await sleep(10);
  return Number(readFileSync(path, "utf8"));
}

test("output is kept within bounds, with the exit code", async t => {
  const run = await shell("yes | head -c 3000000; echo oops >&2; exit 7");
  t.like(run, { exceeded: null, exitCode: 7, stdout: "y\n".repeat(50), stderr: "oops\n" });
});

for (const census of [censusOf, psCensus]) {
  test(`the time limit ends a solver that ignores SIGTERM, and its child (${census.name})`, async t => {
    const run = await shell("trap '' TERM; sleep 600 & echo $!; wait", { seconds: 1.5 }, { census });
    t.is(run.exceeded, "time");
    t.false(isAlive(run.stdout));
  });
}

test("memory is the sum over the processes", async t => {
  const hog = `'${process.execPath}' -e 'globalThis.kept = Buffer.alloc(120 << 20, 1); setTimeout(() => {}, 1e6)'`;
  const run = await shell(`${hog} & ${hog} & wait`, { megabytes: 240 });
  t.is(run.exceeded, "memory");
  t.true(run.megabytes > 240);
});

test("CPU time counts children", async t => {
  const run = await shell(`'${process.execPath}' -e 'while (process.cpuUsage().user < 3e5);'; true`);
  t.true(run.cpu >= 0.28, `${run.cpu}`);
});

(process.platform === "linux" ? test : test.skip)("a daemon that the solver leaves behind is ended", async t => {
  const run = await shell("setsid sleep 600 & echo $!");
  t.regex(run.stdout, /^\d+\n$/);
  t.false(isAlive(run.stdout));
});

test("an abort rejects, with the solver gone", async t => {
  const path = join(folderWith(t), "pid");
  const stopper = new AbortController();
  const run = shell(`echo $$ >'${path}'; exec sleep 600`, {}, { signal: stopper.signal });
  const pid = await pidIn(path);
  stopper.abort(new Error("enough"));
  await t.throwsAsync(run, { message: "enough" });
  t.false(isAlive(pid));
});

test("a solver does not outlive a comparison that was killed", async t => {
  const folder = folderWith(t, { "a.smt2": "", slow: "#!/bin/sh\necho $$ >pid\nexec sleep 600\n" });
  const words = ["compare", "a.smt2", "--solver", "slow=./slow", "--only", "slow", "--timeout", "600"];
  const child = spawn(process.execPath, [STRAHLER, ...words], {
    cwd: folder,
    stdio: "ignore",
    env: { ...process.env, TMPDIR: folder },
  });
  const pid = await pidIn(join(folder, "pid"));
  child.kill("SIGKILL");
  await once(child, "exit");
  for (let tries = 0; tries < 600 && isAlive(pid); tries++) await sleep(50);
  t.false(isAlive(pid));
});
