import test from "ava";
import { GaveUp } from "../../src/base/errors.ts";
import { Names } from "../../src/formats/smtlib/names.ts";
import { printTerm } from "../../src/formats/smtlib/print.ts";
import { readSmtlib } from "../../src/formats/smtlib/read.ts";
import { eliminate } from "../../src/smt/projection/eliminate.ts";
import { interpolate } from "../../src/smt/projection/interpolate.ts";
import { tidy, tidyWithSolver } from "../../src/smt/projection/tidy.ts";
import { add, and, int, le, or } from "../../src/terms/build.ts";
import { BOOL, INT } from "../../src/terms/sort.ts";
import { variable } from "../../src/terms/term.ts";
import { freeVariables } from "../../src/terms/walk.ts";
import { context } from "../support/context.ts";

/** Formulas over the Ints x, y and z, the Reals r and s, and the Bools a and b. */
function formulas(...texts) {
  const problem = readSmtlib(`(set-logic HORN) (declare-fun p (${texts.map(() => "Bool").join(" ")}) Bool)
    (assert (forall ((x Int) (y Int) (z Int) (r Real) (s Real) (a Bool) (b Bool)) (p ${texts.join(" ")}))) (check-sat)`);
  return problem.clauses[0].head.args;
}

const show = term => printTerm(term, new Names("user"));
const tidied = text => show(tidy(formulas(text)[0]));
const between = async (a, b) => show(await interpolate(...formulas(a, b), context(60)));

async function without(name, text) {
  const [formula] = formulas(text);
  return show(
    await eliminate(
      freeVariables([formula]).filter(each => each.data === name),
      formula,
      context(60),
    ),
  );
}

test("tidying keeps the tightest bounds and joins those that meet", t => {
  t.is(tidied("(and (<= x 5) (< x 9) (not (= x 7)))"), "(<= x 5)");
  t.is(tidied("(and (< x 5) (> (+ x x) 6))"), "(= x 4)");
  t.is(tidied("(or (<= x 4) (>= x 5))"), "true");
});

test("tidying does not round a Real", t => {
  t.is(tidied("(or (<= r 4.0) (>= r 5.0))"), "(or (<= r 4.0) (<= 5.0 r))");
  t.is(tidied("(and (< r 5.0) (>= r 5.0))"), "false");
});

test("tidying propagates units and reads a Bool that is written as a number", t => {
  t.is(tidied("(and a (or (not a) b) (or b (< x y)))"), "(and a b)");
  t.is(tidied("(not (= (ite a 1 0) 0))"), "a");
});

test("tidying takes terms that nest 30,000 deep", t => {
  let [sum, formula] = [variable("x", INT), variable("a", BOOL)];
  for (let i = 0; i < 30_000; i++)
    [sum, formula] = [add([sum, int(1)]), (i % 2 ? and : or)([formula, variable("b", BOOL)])];
  t.is(show(tidy(le(sum, int(30_000)))), "(<= x 0)");
  t.is(freeVariables([tidy(formula)]).length, 30_001);
});

test("a solver finds the conjunct that the others imply", async t => {
  t.is(
    show(await tidyWithSolver(formulas("(and (<= 0 x) (<= 0 y) (<= 0 (+ x y)))")[0], context(60))),
    "(and (<= 0 x) (<= 0 y))",
  );
});

test("elimination over Int keeps divisibility, and over Real strictness", async t => {
  t.is(await without("y", "(= x (+ (* 2 y) 1))"), "(= (mod x 2) 1)");
  t.is(await without("s", "(and (< r s) (< s 1.0))"), "(< r 1.0)");
  t.is(await without("y", "(and (< x y) (< y 1))"), "(<= x (- 1))");
});

test("elimination gives up on a product of variables", async t => {
  await t.throwsAsync(without("y", "(and (= x (* y y)) (< 1 y) (< 2 (+ x y)))"), { instanceOf: GaveUp });
});

test("an interpolant relates the variables where it could list their values", async t => {
  t.is(await between("(and (= x 0) (= y 0))", "(and (= z (+ x 1)) (< (+ y 1) z))"), "(<= x y)");
});

test("an interpolant is a congruence where no inequality will do", async t => {
  t.is(await between("(= x (* 2 y))", "(= x (+ (* 2 z) 1))"), "(= (mod x 2) 0)");
});

test("formulas that can hold together have no interpolant", async t => {
  t.is(await interpolate(...formulas("(< x y)", "(< y z)"), context(60)), undefined);
});
