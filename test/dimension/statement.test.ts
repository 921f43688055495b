import test from "ava";
import { InputError } from "../../src/base/errors.ts";
import { argumentNames, printStatement, readStatement } from "../../src/stages/dimension/statement.ts";
import { Signature } from "../../src/formats/smtlib/signature.ts";
import { BOOL, INT, REAL } from "../../src/terms/sort.ts";

const predicate = { name: "p", sorts: [INT, REAL, BOOL, INT] };
const smtlib = text => {
  const { formula } = readStatement(text, predicate, new Signature());
  return printStatement(formula, predicate).smtlib;
};

test("both notations, and both names of an argument, give one formula", t => {
  for (const text of ["2*K =< A", "2*K <= X0", "(2*K) =< A", "(<= (* 2 K) A)", " (>= x0 (* 2 K))"])
    t.is(smtlib(text), "(<= (* 2 K) A)", text);
});

test("K is compared with a Real argument as a Real", t => {
  t.is(smtlib("K =< B"), "(<= (to_real K) B)");
});

test("an arrow without an else is an implication", t => {
  t.is(smtlib("A > 0 -> K < A"), "(or (and (< 0 A) (< K A)) (not (< 0 A)))");
  t.is(smtlib("A > 0 -> K < A ; K = 0"), "(or (and (< 0 A) (< K A)) (and (not (< 0 A)) (= K 0)))");
});

test("no argument is called K", t => {
  const names = argumentNames({ name: "wide", sorts: Array(30).fill(INT) });
  t.is(new Set(names).size, 30);
  t.is(names.indexOf("K"), 29);
});

test("what is no formula over the arguments is refused", t => {
  for (const text of [
    "",
    "K",
    "K =< Z",
    "C > 0",
    "K > 0. K > 1",
    "q(K)",
    "(+ K 1)",
    "(< K 1) (< K 2)",
    "(< K y)",
    "(< K",
  ]) {
    t.throws(() => smtlib(text), { instanceOf: InputError }, text);
  }
});
