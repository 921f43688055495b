// Spacer's answers are certified without solving again, and get plain formulas only when they are shown.
import test from "ava";
import { Encoding } from "../../adapters/z3/encoding.ts";
import { ModelText } from "../../adapters/z3/model-text.ts";
import { spacer } from "../../adapters/z3/spacer.ts";
import { Budget } from "../../src/base/budget.ts";
import { range } from "../../src/base/collections.ts";
import { checkDerivation, checkModel } from "../../src/checker/check.ts";
import { readSmtlib } from "../../src/formats/smtlib/read.ts";
import { definitionsIn } from "../../src/horn/local-definitions.ts";
import { isOwnClauses, ownClauses } from "../../src/horn/model.ts";
import { GOAL, clausesByHead } from "../../src/horn/system.ts";
import { certifyModel } from "../../src/portfolio/certify-model.ts";
import { spelledOut } from "../../src/reasoning/own-clauses.ts";
import { resolveGap } from "../../src/reasoning/replay/resolution.ts";
import { unchanged } from "../../src/reasoning/stage.ts";
import { FALSE, TRUE } from "../../src/terms/term.ts";
import { isQuantifier, subterms } from "../../src/terms/walk.ts";
import { clp } from "../support/clp.ts";
import { context } from "../support/context.ts";
import { randomSystem } from "../support/random-system.ts";
import { runPipeline } from "../support/tables.ts";
import { askSpacer, z3, z3Context } from "../support/z3.ts";

/** A loop, and after it a chain of blocks that each overwrite a cell and add to the size. */
function contract(error: string) {
  const state = "(s State) (t State) (k Int)";
  const block = (i: number) => `(declare-fun block${i + 1} (State) Bool)
    (assert (forall (${state}) (=> (and (block${i} s) (>= k 1) ${range(20)
      .map(j => `(<= ${j} (select (cells s) ${j}))`)
      .join(" ")}
      (= t (state (store (cells s) 50 k) (+ (size s) k)))) (block${i + 1} t))))`;
  return readSmtlib(`(declare-datatypes ((State 0)) (((state (cells (Array Int Int)) (size Int)))))
    (declare-fun loop (State) Bool) (declare-fun block0 (State) Bool)
    (assert (forall (${state}) (=> (= (size s) 0) (loop s))))
    (assert (forall (${state}) (=> (and (loop s) (= t (state (cells s) (+ (size s) 1)))) (loop t))))
    (assert (forall (${state}) (=> (loop s) (block0 s))))
    ${range(10).map(block).join("\n")}
    (assert (forall (${state}) (=> (and (block10 s) ${error}) false)))`);
}

for (const stages of [[], ["flatten", "simplify"]]) {
  test.serial(`a model that nobody sees is certified and left out, after [${stages}]`, async t => {
    const outcome = await runPipeline(contract("(< (size s) 10)"), stages, "spacer", { settings: { witness: false } });
    t.like(outcome, { verdict: "sat", certified: true });
    t.false(outcome.notices.some(notice => /solving again/.test(notice.message ?? "")));
  });

  test.serial(`a model that is shown has a formula for every predicate, after [${stages}]`, async t => {
    const problem = contract("(< (size s) 10)");
    const { certified, model } = await runPipeline(problem, stages, "spacer");
    t.true(certified);
    t.false(subterms(model.values()).some(term => term.op === "atom" || isQuantifier(term)));
    t.like(await checkModel(problem, model, z3Context()), { status: "valid" });
  });
}

test("what stands under exists is not read, and the smallest formula on a cycle is taken for its invariant", t => {
  const problem = clp`p(0). q(Y) :- p(X), Y>X. p(X) :- q(X). r(X) :- p(X). s(X) :- r(X). false :- r(-1).`;
  const [encoding, budget] = [new Encoding(), new Budget()];
  encoding.spacerScript(problem, budget);
  const [p, q, r, s] = ["p", "q", "r", "s"].map(name => problem.predicates.find(each => each.name === name));
  const define = (predicate, body) => `(define-fun ${encoding.predicateName(predicate)} ((x Int)) Bool ${body})`;
  const unreadable = "(exists ((y Int)) (nonsense y))";
  const reply = `(${define(p, `(or (>= x 0) ${unreadable})`)} ${define(q, unreadable)} ${define(r, "(>= x 0)")} ${define(s, "false")})`;
  const text = new ModelText(reply, problem, encoding);
  const marked = model => problem.predicates.filter(each => isOwnClauses(model, each)).map(each => each.name);
  t.deepEqual(marked(text.onCycles(budget)), ["q", "r"]);
  t.deepEqual(marked(text.withoutExists(budget)), ["q"]);
  t.is(text.onCycles(budget).get(p).op, "<=");
  t.is(text.onCycles(budget).get(s), TRUE);
});

test.serial("a wrong guess is mended where that is enough, and never accepted", async t => {
  const judge = (problem, shown) => {
    const guess = { model: new Map(problem.predicates.map(each => [each, FALSE])), explicit: async () => new Map() };
    const task = { problem, stage: unchanged(problem), preserved: true, seconds: 30, shown };
    return certifyModel(guess, task, context());
  };
  const safe = clp`p(0). p(X+1) :- p(X). q(X) :- p(Y), X>Y, Y>0. false :- q(0).`;
  t.like(await judge(safe, false), { status: "valid", witness: undefined });
  t.like(await checkModel(safe, (await judge(safe, true)).witness, z3Context()), { status: "valid" });
  t.is((await judge(clp`p(0). p(X+1) :- p(X). q(X) :- p(X). false :- q(3).`, false)).status, "invalid");
});

test("only equations without a cycle become definitions, each after those that it uses", t => {
  const [{ constraint, head }] = readSmtlib(`(declare-fun p (Int) Bool)
    (assert (forall ((h Int) (a Int) (b Int) (c Int) (d Int) (e Int))
      (=> (and (= a (+ b 1)) (= b (* 2 c)) (= h c) (= d (+ e 1)) (= e (+ d 1))) (p h))))`).clauses;
  t.deepEqual(
    definitionsIn(constraint, new Set(head.args)).map(([each]) => each.data),
    ["c", "b", "a"],
  );
});

test.serial("without recursion, own clauses are a model exactly where resolution finds no counterexample", async t => {
  const seen = { sat: 0, resolved: 0 };
  for (const seed of range(40)) {
    const problem = randomSystem(seed, { predicates: 5, recursive: false });
    const { verdict } = await askSpacer(problem);
    const model = new Map(problem.predicates.map(each => [each, ownClauses(each)]));
    const { status } = await checkModel(problem, model, z3Context());
    t.is(status === "valid", verdict === "sat", `seed ${seed}`);
    if (verdict === "sat" && seen.sat++ < 5)
      t.like(await checkModel(problem, spelledOut(problem, model, new Budget()), z3Context()), { status: "valid" });
    const definitions = clausesByHead(problem);
    const gap = { predicate: GOAL, demand: () => TRUE, known: [], given: [], definitions, eager: () => true };
    const derivation = await resolveGap(gap, context());
    if (!derivation) continue;
    seen.resolved++;
    t.like(await checkDerivation(problem, derivation, context()), { status: "valid" }, `seed ${seed}`);
  }
  t.true(seen.sat >= 5 && seen.resolved >= 5);
});

test.serial("resolution follows a program counter through a recursive predicate", async t => {
  const steps = range(60).map(pc => `p(${pc + 1}, Y) :- p(${pc}, X), Y = X + ${pc}.`);
  const problem = clp`p(0, 0). ${steps.join(" ")} p(0, X) :- p(60, X). false :- p(60, X), X > 5.`;
  const definitions = clausesByHead(problem);
  const gap = { predicate: GOAL, demand: () => TRUE, known: [], given: [], definitions, eager: () => false };
  const derivation = await resolveGap(gap, { budget: new Budget(), solver: () => t.fail("a solver was asked") });
  t.is(derivation.premises[0].fact.join(), "60,1770");
});

test.serial("where the verdict suffices, Spacer's witness is not completed", async t => {
  const hurried = { ...context(), verdictSuffices: () => true };
  const solve = error => spacer(z3, {}, () => {}).solve(contract(error), hurried);
  t.like(await solve("(< (size s) 10)"), { verdict: "sat", model: undefined });
  t.like(await solve("(> (size s) 10)"), { verdict: "unsat", derivation: undefined });
});
