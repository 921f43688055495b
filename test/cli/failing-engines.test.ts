// The whole command with a z3 or a worker that fails.
import test from "ava";
import { spawnSync } from "node:child_process";
import { copyFileSync, readFileSync, readdirSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { distFile } from "../../src/base/package.ts";
import { eventually, fakeZ3, isRunning, script } from "../support/stand-ins.ts";
import { COUNTER, file, never, run, start } from "./run.ts";

const SAFE = `${COUNTER}${never(3)}(check-sat)`;
const UNSAFE = `${COUNTER}${never(2)}(check-sat)`;
/** Safe only by an invariant that is not linear, so every lane runs on. */
/** Safe if the Collatz iteration has no cycle above 4, which nobody knows. */
const ENDLESS = `p(N,N) :- N > 4. p(N,Y) :- p(N,X), X = 2*Y. p(N,Y) :- p(N,X), X = 2*K+1, Y = 3*X+1.
  false :- p(N,X), X = 2*N.`;

const BROKEN: [string, string][] = [
  ["crashes", fakeZ3({ "check-sat": "ulimit -c 0; kill -SEGV $$" })],
  ["hangs", fakeZ3({ "check-sat": "exec sleep 600" })],
  ["prints rubbish", script("echo rubbish")],
  ["floods its output", fakeZ3({ "check-sat": "exec yes sat" })],
  ["always says sat", fakeZ3({ "check-sat": "echo sat", "get-model": "echo '()'" })],
  ["always says unsat", fakeZ3({ "check-sat": "echo unsat" })],
];

for (const [fault, z3] of BROKEN) {
  test.serial(`the answers are right with a z3 that ${fault}`, async t => {
    // A prover that refutes every model leaves none standing.
    const proved = fault === "always says sat" ? "unknown\n" : "sat\n";
    t.like(await run(t, ["--z3", z3, "--timeout", proved === "sat\n" ? "60" : "2"], SAFE), { out: proved, code: 0 });
    t.like(await run(t, ["--z3", z3, "--timeout", "60", "--jobs", "1"], UNSAFE), { out: "unsat\n", code: 0 });
  });
}

test.serial("a wrong z3 that is the only engine gives unknown, and says why", async t => {
  for (const [[, z3], problem] of [
    [BROKEN[4], UNSAFE],
    [BROKEN[5], SAFE],
  ] as const) {
    const { out, err } = await run(t, ["--z3", z3, "--engine", "spacer", "--timeout", "60"], problem);
    t.is(out, "unknown\n");
    t.regex(err, /unknown: spacer: /);
  }
});

test.serial("a lane past the memory limit is ended, and the run gives unknown", async t => {
  const { out, err, code } = await run(
    t,
    ["--memory", "100", "--jobs", "2", "--decompose", "off", "--timeout", "60"],
    ENDLESS,
  );
  t.deepEqual({ out, code }, { out: "unknown\n", code: 0 });
  t.regex(err, /out of memory.*--memory/);
});

test.serial("a worker whose heap fills gives unknown, with the reason", t => {
  const worker = file(
    t,
    "worker.cjs",
    "module.exports = () => { for (const all = []; ;) all.push(new Array(1e5).fill(1.5)); };",
  );
  const copy = dirname(worker);
  for (const name of readdirSync(distFile("")).filter(each => each.startsWith("strahler")))
    copyFileSync(distFile(name), join(copy, name));
  symlinkSync(distFile("../node_modules"), join(copy, "node_modules"));
  const args = [
    "--max-old-space-size=128",
    join(copy, "strahler.cjs"),
    "--z3",
    "none",
    "--jobs",
    "1",
    "--decompose",
    "off",
    "--timeout",
    "60",
  ];
  const { stdout, stderr, status } = spawnSync(process.execPath, args, { input: ENDLESS, encoding: "utf8" });
  t.deepEqual({ stdout, status }, { stdout: "unknown\n", status: 0 });
  t.regex(stderr, /its thread failed: .*memory/);
  t.notRegex(stderr, /^\s+at /m);
});

test.serial("SIGKILL leaves no z3 behind, running or paused, of any thread", async t => {
  const pids = file(t, "pids", "");
  const z3 = fakeZ3({ "check-sat": `echo $$ >> '${pids}'; exec sleep 600` });
  const { child, ended } = start(t, ["--z3", z3, "--engine", "spacer", "--jobs", "2", "--timeout", "120"]);
  child.stdin.end(ENDLESS);
  const started = () => readFileSync(pids, "utf8").split("\n").filter(Boolean).map(Number);
  t.true(await eventually(() => started().length >= 3));
  child.kill("SIGKILL");
  await ended;
  t.true(await eventually(() => !started().some(isRunning)));
});
