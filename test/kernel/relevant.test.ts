import test from "ava";
import { checkModel } from "../../src/checker/check.ts";
import { relevantPart } from "../../src/checker/relevant.ts";
import { readSmtlib } from "../../src/formats/smtlib/read.ts";
import { parameter } from "../../src/horn/model.ts";
import { int, le } from "../../src/terms/build.ts";
import { INT } from "../../src/terms/sort.ts";
import { context } from "../support/context.ts";

/** A counter, and a library of predicates that use it and that no query reaches. */
function withLibrary(more = "") {
  const unused = i => `(declare-fun lib${i} (Int) Bool) (assert (forall ((x Int)) (=> (p x) (lib${i} (+ x ${i})))))`;
  return readSmtlib(`(declare-fun p (Int) Bool) (assert (p 0))
    ${Array.from({ length: 10 }, (_, i) => unused(i)).join(" ")} ${more}
    (assert (forall ((x Int)) (=> (and (p x) (< x 0)) false)))`);
}

test("clauses under no query go, and a model of the rest becomes one of the whole", async t => {
  const whole = withLibrary();
  const part = relevantPart(whole);
  t.deepEqual(
    part.problem.clauses.map(clause => clause.id),
    [1, 12],
  );
  const model = new Map([[whole.predicates[0], le(int(0), parameter(0, INT))]]);
  t.deepEqual(await checkModel(part.problem, model, context()), { status: "valid" });
  t.deepEqual(await checkModel(whole, part.complete(model), context()), { status: "valid" });
});

test("an assertion with several heads stays whole, with all that it depends on", t => {
  const part = relevantPart(withLibrary("(assert (forall ((x Int)) (=> (lib0 x) (and (p x) (lib1 x)))))"));
  t.deepEqual(
    part.problem.predicates.map(each => each.name),
    ["p", "lib0", "lib1"],
  );
});
