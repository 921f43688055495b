// Limits that the system or the caller sets end a run with an answer, never with a crash.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import test from "ava";
import { addressSpaceLeft, processorLimit } from "../../adapters/process/resources.ts";
import { parse, shutdown, solve } from "../../src/index.ts";

/** Safe if the Collatz iteration has no cycle above 4, which nobody knows. */
const ENDLESS = `(set-logic HORN) (declare-fun p (Int Int) Bool)
  (define-fun next ((x Int)) Int (ite (= (mod x 2) 0) (div x 2) (+ (* 3 x) 1)))
  (assert (forall ((x Int)) (=> (> x 4) (p x (next x)))))
  (assert (forall ((s Int) (x Int)) (=> (p s x) (p s (next x)))))
  (assert (forall ((x Int)) (=> (p x x) false))) (check-sat)`;

const wide = width => `(set-logic HORN) (declare-fun p ((_ BitVec ${width})) Bool) (assert (p (_ bv5 ${width})))
  (assert (forall ((x (_ BitVec ${width})) (y (_ BitVec ${width}))) (=> (p x) (p (bvmul x (bvor y (_ bv1 ${width})))))))
  (assert (forall ((x (_ BitVec ${width}))) (=> (and (p x) (= x (_ bv0 ${width}))) false))) (check-sat)`;

function run(before, flags, input) {
  const command = `${before} exec "$0" dist/strahler.cjs ${flags}`;
  return spawnSync("sh", ["-c", command, process.execPath], { input, encoding: "utf8", timeout: 90_000 });
}

const onLinux = process.platform === "linux" ? test.serial : test.serial.skip;

onLinux("--cpu-timeout ends the run with unknown", t => {
  const { status, stdout, stderr } = run("", "--cpu-timeout 1", ENDLESS);
  t.deepEqual([status, stdout], [0, "unknown\n"]);
  t.regex(stderr, /processor time/);
});

onLinux("ulimit -t ends the run with unknown, before the system would", t => {
  const { status, stdout } = run("ulimit -t 2;", "", ENDLESS);
  t.deepEqual([status, stdout], [0, "unknown\n"]);
});

for (const kilobytes of [4_000_000, 1_500_000]) {
  onLinux(`under ulimit -v ${kilobytes} only what fits is started`, t => {
    const { status, stdout, stderr } = run(`ulimit -v ${kilobytes};`, "--timeout 2 --jobs 8", ENDLESS);
    t.deepEqual([status, stdout], [0, "unknown\n"], stderr);
  });
}

onLinux("a very wide vector does not hold the command past its timeout", t => {
  const { status, stdout } = run("", "--timeout 1 --memory 400 --z3 none", wide(500_000));
  t.is(status, 0);
  t.regex(stdout, /^(unknown|sat)\n$/);
});

test("the limits of ulimit are read, and are infinite where none is set", t => {
  const files = {
    "/proc/self/limits": "Max cpu time   30   60   seconds\nMax address space   3145728   unlimited   bytes\n",
    "/proc/self/status": "VmSize:\t  1024 kB\n",
  };
  t.deepEqual([processorLimit(path => files[path]), addressSpaceLeft(path => files[path])], [30, 2]);
  t.is(
    processorLimit(() => "Max cpu time   unlimited   unlimited   seconds"),
    Infinity,
  );
});

const fail = () => {
  throw new Error("the caller's fault");
};

for (const [name, options] of Object.entries({
  onProgress: { onProgress: fail },
  onStatus: { onStatus: fail },
  "an asynchronous onStatus": { onStatus: async () => fail() },
})) {
  test.serial(`${name} that throws rejects the call, and the next call works`, async t => {
    await t.throwsAsync(solve(parse(ENDLESS), { timeout: 60, ...options }), { message: "the caller's fault" });
    t.is((await solve(parse(readFileSync("fixtures/fib.smt2", "utf8")), { timeout: 60 })).verdict, "sat");
  });
}

test.after.always(shutdown);
