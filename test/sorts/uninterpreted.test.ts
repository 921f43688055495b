import test from "ava";
import { stopChildren } from "../../adapters/process/children.ts";
import { check } from "../../src/api/check.ts";
import { readProblem } from "../../src/formats/read.ts";
import { printSystem } from "../../src/formats/smtlib/print.ts";
import { runPipeline } from "../support/tables.ts";

const SORT = "(declare-sort U 0) (declare-datatype Box ((box (item U) (count Int))))";
const query = (variables, body) => readProblem(`${SORT} (assert (forall (${variables}) (not ${body}))) (check-sat)`);

/** Each is unsatisfiable if U is infinite, and satisfiable if it has one element. */
const NEEDING_ELEMENTS = [
  ["(a U) (b U)", "(distinct a b)"],
  ["(x Box) (y Box)", "(and (distinct x y) (= (count x) (count y)))"],
  ["(m (Array U Int)) (a U) (b U)", "(< (select m a) (select m b))"],
  ["(m (Array U Int)) (a U)", "(distinct (store m a 0) ((as const (Array U Int)) 0))"],
  ["(s (Set U)) (a U)", "(and (select s a) (distinct (complement s) ((as const (Set U)) false)))"],
  ["(a U)", "(forall ((b U)) (exists ((c U)) (distinct b c)))"],
  ["(s (Seq U)) (a U)", "(and (= (seq.len s) 1) (not (seq.contains s (seq.unit a))))"],
];

for (const [variables, body] of NEEDING_ELEMENTS) {
  test.serial(`${body} gives no unsat, even without certification`, async t => {
    for (const certify of [true, false]) {
      const outcome = await runPipeline(query(variables, body), [], "bounded", { settings: { certify } });
      t.is(outcome.verdict, "unknown");
      t.falsy(outcome.refuted);
    }
  });
}

test.serial("a derivation counts if it does not matter which of its elements differ", async t => {
  const judged = async (variables, body, values) =>
    check(query(variables, body), `(derivation (step 1 (clause 1) false (with ${values})))`);
  const boxes = "(x (box U!val!0 1)) (y (box U!val!1 2))";
  t.is((await judged("(x Box) (y Box)", "(distinct x y)", boxes)).status, "valid");
  t.is((await judged("(a U) (b U)", "(= a b)", "(a U!val!3) (b U!val!3)")).status, "valid");
  t.regex((await judged("(a U) (b U)", "(distinct a b)", "(a U!val!0) (b U!val!1)")).reason, /several elements/);
});

test("a script has no names for elements, and instances of a sort differ", t => {
  t.throws(() => query("(a U)", "(= a U!val!0)"), { message: /is not declared/ });
  t.throws(() => readProblem("(declare-sort P 1) (assert (forall ((a (P Int)) (b (P Bool))) (= a b)))"), {
    message: /needs \(P Int\) as argument 2, not \(P Bool\)/,
  });
});

test("a printed script declares the sort as uninterpreted", t => {
  const text = printSystem(query("(x Box) (a U)", "(distinct a (item x))"));
  t.regex(text, /\(declare-sort U 0\)/);
  t.is(printSystem(readProblem(text)), text);
});

test.after.always(stopChildren);
