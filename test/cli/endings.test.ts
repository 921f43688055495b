import { existsSync, readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import test from "ava";
import { COUNTER, file, never, run, start } from "./run.ts";

const PROBLEM = `${COUNTER}${never(3)}(check-sat)\n`;

/** Flags that leave the problem to a z3 that never answers. It writes its process id beside itself. */
function stuck(t) {
  const z3 = file(t, "z3", '#!/bin/sh\necho $$ > "$0.draft" && mv "$0.draft" "$0.pid"\nexec sleep 600\n');
  return {
    flags: ["--engine", "spacer", "--decompose", "off", "--disable", "simplify", "--z3", z3],
    pidFile: `${z3}.pid`,
  };
}

function isRunning(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return !existsSync("/proc") || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}

for (const signal of ["SIGINT", "SIGTERM"] as const) {
  test(`${signal} gives unknown and ends the engines`, async t => {
    const { flags, pidFile } = stuck(t);
    const { child, ended } = start(t, flags);
    child.stdin.write(`${PROBLEM}(check-sat)`);
    while (!existsSync(pidFile)) await sleep(10);
    child.kill(signal);
    const { out, err, code } = await ended;
    t.deepEqual({ out, code }, { out: "unknown\n", code: 0 });
    t.true(err.includes(signal));
    while (isRunning(Number(readFileSync(pidFile, "utf8")))) await sleep(10);
  });
}

test("a signal while the input is awaited gives unknown", async t => {
  const { child, ask, ended } = start(t, []);
  await ask(`${COUNTER}(echo "ready")`);
  child.kill("SIGTERM");
  t.like(await ended, { out: "ready\nunknown\n", code: 0 });
});

test("the timeout holds while the input is awaited", async t => {
  const { out, err } = await start(t, ["--timeout", "0.3"]).ended;
  t.is(out, "unknown\n");
  t.regex(err, /timeout while reading/);
});

test("the timeout holds while a definition unfolds without end", async t => {
  const steps = Array.from(
    { length: 60 },
    (_, i) => `(define-fun f${i + 1} ((x Int)) Int (+ (f${i} (+ x x)) (f${i} (+ x x 1))))`,
  );
  t.like(await run(t, ["--timeout", "0.5"], `(define-fun f0 ((x Int)) Int x)${steps.join("")}${PROBLEM}`), {
    out: "unknown\n",
    code: 0,
  });
});

test("-t: ends one query, and -T: the run, in z3's words", async t => {
  t.is((await run(t, [...stuck(t).flags, "-t:100"], `${PROBLEM}(check-sat)`)).out, "unknown\nunknown\n");
  t.is((await run(t, [...stuck(t).flags, "-T:1"], `${PROBLEM}(check-sat)`)).out, "timeout\n");
});

test("a closed standard output ends the run quietly", async t => {
  const { child, ended } = start(t, []);
  child.stdout.destroy();
  child.stdin.write(PROBLEM);
  t.like(await ended, { err: "", code: 0 });
});

test("input past the limit is refused on a pipe too", async t => {
  const { out, code } = await run(t, ["--max-input", "0.1"], `${COUNTER}${"(assert (p 0))".repeat(20_000)}(check-sat)`);
  t.regex(out, /^\(error .*--max-input/);
  t.is(code, 1);
});

test("the memory limit holds while reading", async t => {
  const { out, err } = await run(t, ["--memory", "1"], `${COUNTER}${"(assert (p 0))".repeat(20_000)}(check-sat)`);
  t.is(out, "unknown\n");
  t.regex(err, /--memory raises it\) while reading/);
});
