import { symlinkSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import { clp } from "../support/clp.ts";
import { eventually, fakeZ3, folder, isRunning, script } from "../support/stand-ins.ts";
import { z3Context } from "../support/z3.ts";
import { watchChildren } from "../../adapters/process/children.ts";
import { CALLED_AS_Z3, locateZ3 } from "../../adapters/z3/locate.ts";
import { z3Solver } from "../../adapters/z3/solver.ts";
import { spacer } from "../../adapters/z3/spacer.ts";
import { Budget, OutOfBudget } from "../../src/base/budget.ts";
import { GaveUp, UsageError } from "../../src/base/errors.ts";
import { int, lt } from "../../src/terms/build.ts";
import { INT } from "../../src/terms/sort.ts";
import { variable } from "../../src/terms/term.ts";
import { checkModel } from "../../src/checker/check.ts";

const safe = clp`p(0). p(Y) :- q(X), Y=X+1. q(X) :- p(X), X<0. false :- p(X), X>3.`;
const binary = path => ({ kind: "binary", path });

/** Why Spacer gave no verdict, whichever way it said so. */
async function refusal(path) {
  try {
    const answer = await spacer(binary(path)).solve(safe, z3Context());
    return answer.verdict === "unknown" ? answer.reason : `the verdict ${answer.verdict}`;
  } catch (error) {
    if (error instanceof GaveUp) return error.message;
    throw error;
  }
}

function query(path) {
  const solver = z3Solver(binary(path));
  solver.assert(lt(int(0), variable("x", INT)));
  return solver.check([], new Budget({ seconds: 60 })).finally(() => solver.close());
}

const FAULTS = [
  ["is missing", join(folder, "absent"), /could not be started/],
  ["exits at once", script("echo broken >&2; exit 3"), /exited with code 3: broken/],
  ["never says a word", script("exec sleep 600"), /did not answer/],
  ["crashes", fakeZ3({ "check-sat": "ulimit -c 0; kill -SEGV $$" }), /killed by SIGSEGV/],
  ["runs out of memory", fakeZ3({ "check-sat": "exit 101" }), /out of memory/],
  ["prints rubbish", fakeZ3({ "check-sat": "printf 'satisfied\\001\\n'" }), /unexpected reply: satisfied$/],
  [
    "answers after an error",
    fakeZ3({ "check-sat": "echo '(error \"bad clause\")'; echo sat" }),
    /reported an error: bad clause/,
  ],
  ["gives two verdicts", fakeZ3({ "check-sat": "echo sat; echo unsat" }), /unexpected reply/],
  ["floods its output", fakeZ3({ "check-sat": "exec yes sat" }), /printed more than/],
  ["has no model", fakeZ3({ "check-sat": "echo sat", "get-": "echo '(error \"not available\")'" }), /not available/],
];

for (const [fault, path, reason] of FAULTS) {
  test.serial(`a z3 that ${fault} gives no verdict`, async t => {
    t.regex(await refusal(path), reason);
    t.regex((await query(path)).reason, reason);
  });
}

test.serial("unsat without a proof is no verdict", async t => {
  t.regex(await refusal(fakeZ3({ "check-sat": "echo unsat" })), /unexpected reply/);
});

test.serial("unsat with a made-up proof is no verdict", async t => {
  const proof = "((proof (mp ((_ hyper-res 0 0) (asserted true) (p0 9)) (asserted true) false)))";
  t.regex(
    await refusal(fakeZ3({ "check-sat": "echo unsat", "get-proof": `echo '${proof}'` })),
    /said unsat, but no clause derives/,
  );
});

test.serial("a made-up model reaches the checker, which refuses it", async t => {
  const context = z3Context();
  const { model } = await spacer(binary(fakeZ3({ "check-sat": "echo sat", "get-model": "echo '()'" }))).solve(
    safe,
    context,
  );
  t.is((await checkModel(safe, model, context)).status, "invalid");
});

test.serial("values that break the formula are not passed on", async t => {
  t.regex(
    (await query(fakeZ3({ "check-sat": "echo sat", "get-value": "echo '((v0 0))'" }))).reason,
    /breaks the formula/,
  );
});

test.serial("a z3 that hangs is killed when the budget ends", async t => {
  const before = new Set();
  watchChildren(pids => pids.forEach(pid => before.add(pid)))();
  const started = new Set();
  t.teardown(watchChildren(pids => pids.forEach(pid => before.has(pid) || started.add(pid))));
  await t.throwsAsync(
    spacer(binary(fakeZ3({ "check-sat": "trap '' TERM INT; sleep 600" }))).solve(safe, z3Context(0.2)),
    { instanceOf: OutOfBudget },
  );
  t.is(started.size, 1);
  t.true(await eventually(() => ![...started].some(isRunning)));
});

test("the choice beats STRAHLER_Z3, which beats PATH, and the embedded build is the last resort", t => {
  const [onPath, named] = [script("", "z3"), script("")];
  t.deepEqual(locateZ3(undefined, { PATH: folder }), binary(onPath));
  t.deepEqual(locateZ3(undefined, { PATH: folder, STRAHLER_Z3: named }), binary(named));
  t.deepEqual(locateZ3("wasm", { PATH: folder, STRAHLER_Z3: named }), { kind: "wasm" });
  t.is(locateZ3("none", { PATH: folder }), undefined);
  t.deepEqual(locateZ3(undefined, { PATH: "" }), { kind: "wasm" });
  t.throws(() => locateZ3(folder, {}), { instanceOf: UsageError, message: /not an executable file/ });
});

test("we never take ourselves for z3", t => {
  symlinkSync(script("", "strahler.cjs"), join(folder, "link"));
  for (const path of [join(folder, "link"), script('exec strahler "$@"')])
    t.throws(() => locateZ3(path, {}), { message: /strahler itself/ });
  t.deepEqual(locateZ3(script(""), { [CALLED_AS_Z3]: "1" }), { kind: "wasm" });
});
