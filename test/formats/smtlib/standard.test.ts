import { spawnSync } from "node:child_process";
import test from "ava";
import { readProblem } from "../../../src/formats/read.ts";
import { Names } from "../../../src/formats/smtlib/names.ts";
import { printSortedVariables, printStandardTerm } from "../../../src/formats/smtlib/print-term.ts";
import { parametersOf } from "../../../src/horn/model.ts";
import { and, eq } from "../../../src/terms/build.ts";
import { bv } from "../../../src/terms/theories/bit-vectors.ts";

const DECLARATION = "(declare-fun |check-sat| ((_ BitVec 4) Int) Bool)";

/** A definition that needs both conversions and two of z3's own operators, printed for the given input. */
function definition(input: string): string {
  const problem = readProblem(input);
  const [predicate] = problem.predicates;
  const [x, n] = parametersOf(predicate);
  const formula = and([
    eq(bv("bv2nat", [x]), n),
    eq(bv("int2bv", [n], [4]), bv("ext_rotate_left", [x, x])),
    bv("bvumul_noovfl", [x, x]),
  ]);
  const names = new Names("user", problem);
  return `(define-fun ${names.predicate(predicate)} ${printSortedVariables([x, n], names)} Bool ${printStandardTerm(formula, names)})`;
}

test("a model converts bit-vectors by the input's own names, or else by none", t => {
  const converting = (name: string): string => definition(`${DECLARATION} (assert (|check-sat| #x0 (${name} #x0)))`);
  t.regex(converting("sbv_to_int"), /\(ubv_to_int x0\).*\(_ int_to_bv 4\)/);
  t.regex(converting("bv2int"), /\(bv2nat x0\).*\(_ int2bv 4\)/);
  t.notRegex(definition(DECLARATION), /bv2nat|int2bv|_to_|ext_rotate|noovfl/);
});

for (const [solver, ...flags] of [
  ["cvc5", "--lang=smt2", "--strict-parsing", "--tlimit=20000"],
  ["z3", "-in", "-T:20"],
]) {
  const isInstalled = !spawnSync(solver, ["--version"]).error;
  (isInstalled ? test : test.skip)(`${solver} reads a model`, t => {
    const claim = "(assert (|check-sat| #x0 0)) (assert (not (|check-sat| #x1 1)))";
    const input = `(set-logic ALL) ${definition(DECLARATION)} ${claim} (check-sat)`;
    t.is(spawnSync(solver, flags, { input, encoding: "utf8" }).stdout.trim(), "sat");
  });
}
