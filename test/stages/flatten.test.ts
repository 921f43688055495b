import { readFileSync } from "node:fs";
import test from "ava";
import { Budget } from "../../src/base/budget.ts";
import { checkModel } from "../../src/checker/check.ts";
import { readSmtlib } from "../../src/formats/smtlib/read.ts";
import { featuresOf } from "../../src/horn/features.ts";
import { parameter } from "../../src/horn/model.ts";
import { STAGES } from "../../src/portfolio/tables/stages.ts";
import { flatten } from "../../src/stages/records/flatten.ts";
import { and, eq } from "../../src/terms/build.ts";
import { isQuantifier, subterms } from "../../src/terms/walk.ts";
import { runPipeline } from "../support/tables.ts";
import { z3Context } from "../support/z3.ts";

const SORTS = `(declare-datatypes ((Pair 0)) (((pair (left Int) (right Int)))))
  (declare-datatypes ((Unit 0)) (((unit))))
  (declare-datatypes ((Colour 0)) (((red) (green) (blue))))
  (declare-datatypes ((Option 0)) (((none) (some (content Pair)))))
  (declare-datatypes ((Row 0)) (((row (cells (Array Int Pair)) (size Int) (nothing Unit)))))
  (declare-datatypes ((List 0)) (((nil) (cons (first Colour) (rest List)))))
  (declare-datatypes ((Stack 0)) (((stack (items List) (height Int)))))`;

const read = text => readSmtlib(`(set-logic HORN) ${SORTS} ${text}`);
const fixture = verdict => readSmtlib(readFileSync(`fixtures/theories/flatten.${verdict}.smt2`, "utf8"));

/** p holds of x and y where `fact` does, and must not where `query` does. */
const twoClauses = (sort, fact, query) =>
  read(`(declare-fun p (${sort} ${sort}) Bool)
    (assert (forall ((x ${sort}) (y ${sort})) (=> ${fact} (p x y))))
    (assert (forall ((x ${sort}) (y ${sort})) (=> (and (p x y) ${query}) false)))`);

const NONE = "((as const (Array Int Option)) none)";

// Each with its verdict, and whether a datatype is left.
const CASES = {
  "an array of records in a loop": [fixture("sat"), "sat", false],
  "an array of sums in a loop": [fixture("unsat"), "unsat", false],
  "an enumeration has no further value": [
    twoClauses("Colour", "(distinct x red green)", "(not (= x blue))"),
    "sat",
    false,
  ],
  "an enumeration has its last value": [twoClauses("Colour", "(distinct x y red)", "(= y green)"), "unsat", false],
  "the fields of another constructor tell no values apart": [
    twoClauses("Option", "(and ((_ is none) x) ((_ is none) y))", "(not (= x y))"),
    "sat",
    false,
  ],
  "the fields of the same constructor do": [
    twoClauses("Option", "(and ((_ is some) x) (= y (some (pair 1 2))))", "(not (= x y))"),
    "unsat",
    false,
  ],
  "a selector under its tester": [
    twoClauses("Option", "(= x (some (pair 1 2)))", "((_ is some) x) (= (left (content x)) 2)"),
    "sat",
    false,
  ],
  "arrays of sums that are told apart stay whole": [
    twoClauses("(Array Int Option)", `(and (= x ${NONE}) (= y (store x 1 (some (pair 1 2)))))`, "(not (= x y))"),
    "unsat",
    true,
  ],
  "arrays of records with arrays": [
    twoClauses(
      "(Array Int Row)",
      "(= y (store x 1 (row (store (cells (select x 2)) 3 (pair 4 5)) 6 unit)))",
      "(= (right (select (cells (select y 1)) 3)) (size (select x 0)))",
    ),
    "unsat",
    false,
  ],
  "a record as an index": [
    twoClauses("(Array Pair Pair)", "(= y (store x (pair 1 2) (pair 3 4)))", "(= (left (select y (pair 2 1))) 7)"),
    "unsat",
    true,
  ],
  "a record around a list": [
    twoClauses("Stack", "(= y (stack (cons red (items x)) (+ (height x) 1)))", "(<= (height y) (height x))"),
    "sat",
    true,
  ],
};

for (const [name, [problem, verdict, datatypes]] of Object.entries(CASES)) {
  test.serial(name, async t => {
    t.is(featuresOf(flatten(problem, new Budget()).system).datatypes, datatypes);
    const outcome = await runPipeline(problem, ["flatten"], "spacer");
    t.like(outcome, { verdict, certified: true }, outcome.reason);
  });
}

test.serial("no verdict rests on a selector of another constructor", async t => {
  const outcome = await runPipeline(
    twoClauses("Option", "(= x none)", "(= (left (content x)) 7)"),
    ["flatten"],
    "spacer",
  );
  t.is(outcome.verdict, "unknown");
});

test("it does not apply to recursive datatypes alone", t => {
  t.false(STAGES.find(({ name }) => name === "flatten").applies(twoClauses("List", "(= x (cons red y))", "(= x nil)")));
});

test.serial("an equation between leaves of arrays comes back with a quantifier, unless all leaves agree", async t => {
  const problem = twoClauses("(Array Int Pair)", "(= x y)", "(not (= (left (select x 1)) (left (select y 1))))");
  const stage = flatten(problem, new Budget());
  const [flat] = stage.system.predicates;
  const agree = leaf => eq(parameter(leaf, flat.sorts[0]), parameter(leaf + 2, flat.sorts[0]));
  for (const [formula, quantified] of [
    [agree(0), true],
    [and([agree(0), agree(1)]), false],
  ]) {
    const model = await stage.modelBack(new Map([[flat, formula]]), z3Context());
    t.is(subterms(model.values()).some(isQuantifier), quantified);
    t.is((await checkModel(problem, model, z3Context())).status, "valid");
  }
});
