import { spawnSync } from "node:child_process";
import test from "ava";
import { locateZ3 } from "../../adapters/z3/locate.ts";
import { Oracle } from "../../scripts/fuzz/oracle.ts";
import { shrink } from "../../scripts/fuzz/trial.ts";
import { folderWith, UNSAFE } from "../compare/support.ts";

const fuzz = (t, ...words) =>
  spawnSync(process.execPath, ["--import=tsx", "scripts/fuzz/main.ts", "--out", folderWith(t), ...words], {
    encoding: "utf8",
  });

test("a short seeded run finds no fault in the readers", t => {
  const { status, stdout, stderr } = fuzz(t, "--seed", "1", "--rounds", "10", "--only", "readers");
  t.is(status, 0, stdout + stderr);
  for (const count of [".pl: accepted", ".pl: refused", ".smt2: accepted", ".smt2: refused"])
    t.true(stdout.includes(count), count);
});

test("a short seeded run finds no fault in the engines", t => {
  const { status, stdout, stderr } = fuzz(t, "--seed", "1", "--rounds", "2", "--only", "engines");
  t.is(status, 0, stdout + stderr);
  t.regex(stdout, /sat, confirmed by Z3/);
});

test("the oracle refutes a false model and a false step", t => {
  const oracle = new Oracle(locateZ3(), 60);
  t.is(oracle.breach(UNSAFE, "((define-fun p ((x Int)) Bool (>= x 0)))"), "sat");
  t.is(oracle.gap(UNSAFE, [{ assertion: 3, fact: "false", premises: ["(p 0)"] }]), "sat");
  t.is(oracle.gap(UNSAFE, [{ assertion: 3, fact: "false", premises: ["(p 1)"] }]), "unsat");
});

test("shrinking keeps the lines that the fault needs", async t => {
  t.is(await shrink([..."abcdefghij"].join("\n"), async text => /c.*h/s.test(text), 100), "c\nh");
});
