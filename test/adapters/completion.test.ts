import test from "ava";
import { clp } from "../support/clp.ts";
import { randomSystem } from "../support/random-system.ts";
import { askSpacer, z3, z3Context } from "../support/z3.ts";
import { Encoding } from "../../adapters/z3/encoding.ts";
import { NO_PREPROCESSING } from "../../adapters/z3/parameters.ts";
import { withoutQuantifiers } from "../../adapters/z3/quantifiers.ts";
import { readDefinitions } from "../../adapters/z3/definitions.ts";
import { replay } from "../../src/reasoning/replay/replay.ts";
import { spacer } from "../../adapters/z3/spacer.ts";
import { Unfounded } from "../../src/reasoning/replay/unfolding.ts";
import { readClosedTerm } from "../../adapters/z3/values.ts";
import { Budget } from "../../src/base/budget.ts";
import { range } from "../../src/base/collections.ts";
import { readSmtlib } from "../../src/formats/smtlib/read.ts";
import { parseSExprs } from "../../src/formats/smtlib/sexpr.ts";
import { stepsOf } from "../../src/horn/derivation.ts";
import { int } from "../../src/terms/build.ts";
import { isQuantifier, subterms } from "../../src/terms/walk.ts";
import { checkDerivation, checkModel } from "../../src/checker/check.ts";

const facts = derivation =>
  stepsOf(derivation)
    .map(step => `${step.clause.head.predicate.name}(${step.fact.join()})`)
    .join(" ");
const claim = (problem, name, args, ...premises) => ({
  predicate: problem.predicates.find(each => each.name === name),
  args: args.map(arg => (arg === undefined ? arg : int(arg))),
  premises,
});

test.serial("steps that a refutation skips are found, loops included", async t => {
  const problem = clp`p(0). q(X) :- p(X). p(Y) :- q(X), Y=X+1. false :- p(2).`;
  t.is(
    facts(await replay(problem, [claim(problem, "p", [2], claim(problem, "p", [0]))], z3Context())),
    "p(0) q(0) p(1) q(1) p(2) false()",
  );
});

test.serial("arguments that were sliced away or unreadable get values", async t => {
  const problem = clp`p(7,1,8). false :- p(X,Y,Z).`;
  for (const args of [[1], [7, 8], [undefined, 1, 8]])
    t.is(facts(await replay(problem, [claim(problem, "p", args)], z3Context())), "p(7,1,8) false()");
  await t.throwsAsync(replay(problem, [claim(problem, "p", [8, 7])], z3Context()), { instanceOf: Unfounded });
});

test.serial("definitions that cannot be projected are found by interpolation, around a loop's invariant", async t => {
  const problem = readSmtlib(`(declare-fun p ((_ BitVec 4)) Bool) (declare-fun q ((_ BitVec 4)) Bool) (assert (p #x0))
    (assert (forall ((x (_ BitVec 4))) (=> (p x) (q (bvand x #x3))))) (assert (forall ((x (_ BitVec 4))) (=> (q x) (p (bvor x #x1)))))
    (assert (not (p #x9)))`);
  const [encoding, context] = [new Encoding(), z3Context()];
  encoding.spacerScript(problem, context.budget);
  const given = readDefinitions(
    `((define-fun p0 ((x (_ BitVec 4))) Bool (or (bvule x #x3) (exists ((y (_ BitVec 4))) (= x (bvor (bvand y #x3) #x1)))))
    (define-fun p1 ((x (_ BitVec 4))) Bool (exists ((y (_ BitVec 4))) (= x (bvand y #x3)))))`,
    problem,
    encoding,
    context.budget,
  );
  const asked = [];
  const model = await withoutQuantifiers(
    problem,
    given,
    async rest => {
      asked.push(rest.predicates.map(each => each.name));
      return (await spacer(z3, NO_PREPROCESSING).solve(rest, context)).model;
    },
    30,
    context,
  );
  t.deepEqual(asked, [["q"]]);
  t.false(subterms(model.values()).some(isQuantifier));
  t.like(await checkModel(problem, model, context), { status: "valid" });
});

test("an array given by a lambda is read if it is a finite table", t => {
  const encoding = new Encoding();
  const read = text => readClosedTerm(parseSExprs(text)[0], encoding);
  t.is(
    encoding.term(read("(lambda ((i Int)) (ite (= i 3) 5 7))"), new Budget()),
    "(store ((as const (Array Int Int)) 7) 3 5)",
  );
  t.is(read("(lambda ((i Int)) (ite (<= i 3) 5 7))"), undefined);
});

test.serial("on random systems every refutation is completed to a valid derivation", async t => {
  let refuted = 0;
  for (const seed of range(30)) {
    const problem = randomSystem(seed, { predicates: 6, recursive: false });
    const answer = await askSpacer(problem);
    if (answer.verdict !== "unsat") continue;
    refuted++;
    t.like(await checkDerivation(problem, answer.derivation, z3Context()), { status: "valid" }, `seed ${seed}`);
  }
  t.true(refuted >= 5);
});
