import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import test from "ava";
import { distFile } from "../../src/base/package.ts";
import { COUNTER, COUNTER_MODEL } from "./problems.ts";

const folder = mkdtempSync(join(tmpdir(), "strahler-check-"));
const problem = join(folder, "counter.smt2");
writeFileSync(problem, COUNTER);
test.after.always(() => rmSync(folder, { recursive: true }));

function check(witness, ...flags) {
  const { status, stdout } = spawnSync(
    process.execPath,
    [distFile("strahler.cjs"), "check", problem, "-", "--z3", "none", ...flags],
    { input: witness, encoding: "utf8" },
  );
  return [status, stdout];
}

test("check says valid with exit code 0, and invalid with 3", t => {
  t.regex(check(COUNTER_MODEL).join(" "), /^0 valid\n/);
  t.deepEqual(check(COUNTER_MODEL.replace("10", "9")), [
    3,
    "invalid\nclause 2 (count, line 4) does not hold when i = 9\n",
  ]);
});

test("check --json names the clause", t => {
  t.like(JSON.parse(check(COUNTER_MODEL.replace("10", "9"), "--json")[1]), {
    status: "invalid",
    clause: 2,
    line: 4,
    label: "count",
    step: null,
  });
});

test("check says unknown with exit code 4 when time runs out", t => {
  t.deepEqual(check(COUNTER_MODEL, "--timeout", "0.000001"), [4, "unknown\ntimeout\n"]);
});

test("a witness that does not parse is bad input, and the error says which file it is in", t => {
  t.regex(check(COUNTER_MODEL.replace("x0 10", "y 10")).join(" "), /^1 \(error "line 3 column \d+: in the witness: /);
});

test("check --emit prints a script", t => {
  t.regex(check(COUNTER_MODEL, "--emit").join(" "), /^0 ;.*\n\(set-logic ALL\)\n\(define-fun inv /);
});
