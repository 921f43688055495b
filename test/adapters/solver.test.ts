import test from "ava";
import { builds } from "../support/z3.ts";
import { z3Solver } from "../../adapters/z3/solver.ts";
import { Budget, OutOfBudget } from "../../src/base/budget.ts";
import { range } from "../../src/base/collections.ts";
import { elaborateTerm } from "../../src/formats/smtlib/elaborate.ts";
import { parseSExprs } from "../../src/formats/smtlib/sexpr.ts";
import { Signature } from "../../src/formats/smtlib/signature.ts";
import { and, eq, not, or } from "../../src/terms/build.ts";
import { valueTerm } from "../../src/terms/evaluate.ts";
import { BOOL, INT, REAL, addConstructor, arraySort, bitVecSort, datatype } from "../../src/terms/sort.ts";
import { variable } from "../../src/terms/term.ts";

const list = datatype("List");
addConstructor(list, "nil", []);
addConstructor(list, "cons", [
  { name: "head", sort: INT },
  { name: "tail", sort: list },
]);
const signature = new Signature();
signature.addMembers(list);
const sorts = { x: INT, y: INT, r: REAL, a: arraySort(INT, INT), s: arraySort(INT, BOOL), b: bitVecSort(8), l: list };
const scope = new Map(Object.entries(sorts).map(([name, sort]) => [name, variable(name, sort)]));
const f = text => elaborateTerm(parseSExprs(text)[0], signature, scope);
const budget = () => new Budget({ seconds: 60 });

function pigeons(holes) {
  const sits = range(holes + 1).map(() => range(holes).map(() => variable("sits", BOOL)));
  const apart = range(holes).flatMap(hole =>
    sits.flatMap((one, i) => sits.slice(0, i).map(other => not(and([one[hole], other[hole]])))),
  );
  return and([...sits.map(or), ...apart]);
}

for (const z3 of builds) {
  const on = z3.kind === "wasm" ? "wasm" : z3.path;
  const solver = (t, ...formulas) => {
    const made = z3Solver(z3);
    t.teardown(() => made.close());
    for (const formula of formulas) made.assert(typeof formula === "string" ? f(formula) : formula);
    return made;
  };
  const status = async (asked, ...assumptions) => (await asked.check(assumptions.map(f), budget())).status;

  test.serial(`numbers come back exact (${on})`, async t => {
    const { model } = await solver(t, "(= (* 3 r) (- 1.0))", "(= x (- 123456789012345678901234567890))").check(
      [],
      budget(),
    );
    t.is(`${model.get(scope.get("r"))} ${model.get(scope.get("x"))}`, "-1/3 -123456789012345678901234567890");
  });

  test.serial(`values of arrays, bit-vectors and datatypes satisfy the formula (${on})`, async t => {
    const formula =
      f(`(and (= (select a x) 7) (= (select a (+ x 1)) 8) (select s 3) (not (select s 4)) (= (bvadd b #x01) #x00)
      ((_ is cons) l) (= (tail l) (cons 2 nil)))`);
    const { model } = await solver(t, formula).check([], budget());
    const pinned = [...model].map(([each, value]) => eq(each, valueTerm(value, each.sort)));
    t.is(await status(solver(t, ...pinned, not(formula))), "unsat");
  });

  test.serial(`a core names the assumptions that clash (${on})`, async t => {
    const [low, idle, high] = ["(< x 0)", "(> y 0)", "(> x 5)"].map(f);
    const asked = solver(t);
    t.deepEqual((await asked.check([low, idle, high], budget())).core, [low, high]);
    t.is((await asked.check([low, idle], budget())).status, "sat");
  });

  test.serial(`pop forgets assertions, declarations and assumptions (${on})`, async t => {
    const asked = solver(t, "(> x 0)");
    asked.push();
    asked.assert(f("(and (< x y) (< y 2))"));
    t.is(await status(asked, "(> y 0)"), "unsat");
    asked.pop();
    asked.push();
    t.is(await status(asked, "(> y 0)"), "sat");
    asked.assert(f("(= l (cons x l))"));
    t.is(await status(asked), "unsat");
    asked.pop();
    t.is(await status(asked, "(= l (cons x nil))"), "sat");
  });

  test.serial(`more solvers than processes keep their own assertions (${on})`, async t => {
    const solvers = range(5).map(i => solver(t, `(= x ${i})`));
    for (const wanted of range(3)) {
      const statuses = await Promise.all(solvers.map(each => status(each, `(= x ${wanted})`)));
      t.deepEqual(
        statuses,
        range(5).map(i => (i === wanted ? "sat" : "unsat")),
      );
    }
  });

  test.serial(`quantifiers are decided, and leave no trace (${on})`, async t => {
    const asked = solver(t, "(forall ((z Int)) (not (= x (* 2 z))))");
    t.is(await status(asked, "(= x 4)"), "unsat");
    t.is(await status(asked, "(= x 5)"), "sat");
    t.is(await status(solver(t, "(= x 4)")), "sat");
  });

  test.serial(`an irrational solution is unknown (${on})`, async t => {
    t.regex((await solver(t, "(= (* r r) 2.0)").check([], budget())).reason, /cannot be represented/);
  });

  test.serial(`a budget of steps ends a hard check, and the solver goes on (${on})`, async t => {
    const asked = solver(t, "(select s 3)", "(not (select s 4))");
    await t.throwsAsync(asked.check([pigeons(12)], new Budget({ steps: 20_000 })), { instanceOf: OutOfBudget });
    t.is(await status(asked, "(= x 3)", "(not (select s x))"), "unsat");
    t.is(await status(asked), "sat");
  });

  test.serial(`a deadline ends a hard check, and the solver goes on (${on})`, async t => {
    const asked = solver(t, "(> x 0)");
    await t.throwsAsync(asked.check([pigeons(14)], new Budget({ seconds: 0.1 })), { instanceOf: OutOfBudget });
    t.is(await status(asked, "(< x 0)"), "unsat");
  });
}
