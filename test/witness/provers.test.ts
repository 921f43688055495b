// The checker does not rely on the solver that found the witness.
import test from "ava";
import { decideAll } from "../../adapters/z3/prover.ts";
import { z3Solver } from "../../adapters/z3/solver.ts";
import { check } from "../../src/api/check.ts";
import { Budget } from "../../src/base/budget.ts";
import { readSmtlib } from "../../src/formats/smtlib/read.ts";
import { printDerivation, readModel } from "../../src/formats/witness/index.ts";
import { numbered } from "../../src/kernel/circuit.ts";
import { overIntegers } from "../../src/kernel/integers.ts";
import { isRefutation, replayOf } from "../../src/kernel/replay.ts";
import { certify } from "../../src/portfolio/certify.ts";
import { unchanged } from "../../src/reasoning/stage.ts";
import { proversFor } from "../../src/runtime/context.ts";
import { searchProof } from "../../src/smt/native/proof.ts";
import { nativeSolver } from "../../src/smt/native/solver.ts";
import { satisfy } from "../../src/smt/solver.ts";
import { and, lt } from "../../src/terms/build.ts";
import { evaluator } from "../../src/terms/evaluate.ts";
import { rewrite } from "../../src/terms/walk.ts";
import { context } from "../support/context.ts";
import { RandomFormulas } from "../support/random-formula.ts";
import { Random } from "../support/random-system.ts";
import { runPipeline } from "../support/tables.ts";
import { z3 } from "../support/z3.ts";
import { COUNTER, COUNTER_MODEL, FIB } from "./problems.ts";

const NATIVE = z3.kind === "binary" ? "z3" : "replay";

test.serial("checkedBy says who checked", async t => {
  const run = (text, settings) => runPipeline(readSmtlib(text), [], "native", { settings });
  t.like(await run(COUNTER, {}), { verdict: "sat", certified: true, checkedBy: NATIVE });
  t.like(await run(COUNTER, { z3: "none" }), { verdict: "sat", certified: true, checkedBy: "replay" });
  t.like(await run(FIB, {}), { verdict: "unsat", certified: true, checkedBy: "evaluation" });
  t.like(await run(FIB, { certify: false }), { verdict: "unsat", certified: false, checkedBy: undefined });
});

test.serial("a model that a faulty native solver lets through is refused", async t => {
  const unsafe = readSmtlib(COUNTER.replace("(> i 10)", "(>= i 10)"));
  const prototype = Object.getPrototypeOf(nativeSolver());
  const { assert } = prototype;
  // The fault: the solver reads 10 <= i as 10 < i.
  const misread = term => (term.op === "<=" && String(term.args[0].data) === "10" ? lt(...term.args) : term);
  prototype.assert = function (formula) {
    assert.call(this, rewrite(formula, misread));
  };
  t.teardown(() => (prototype.assert = assert));
  const answer = { verdict: "sat", model: readModel(COUNTER_MODEL, unsafe) };
  const task = { problem: unsafe, stage: unchanged(unsafe), preserved: true, seconds: 60, trusted: true };
  t.like(await certify(answer, task, context()), { verdict: "sat", checkedBy: "native" }, "the fault is in place");
  for (const build of [z3, undefined]) {
    const outcome = await certify(answer, { ...task, provers: proversFor(build) }, context());
    t.like(outcome, { verdict: "unknown", refuted: true });
    t.regex(outcome.reason, /clause 3 .* does not hold when i = 10/);
  }
});

test.serial("the replay of proofs and Z3's batch agree with the native solver", async t => {
  const formulas = [];
  for (let seed = 0; seed < 150; seed++) {
    const random = new RandomFormulas(seed, { bools: 1, ints: 3, reals: seed % 2, magnitude: 5 });
    formulas.push(and(Array.from({ length: 6 }, () => random.formula(1))));
  }
  const statuses = z3.kind === "binary" ? await decideAll(z3, formulas, new Budget({ seconds: 60 })) : [];
  const counts = { sat: 0, unsat: 0, unknown: 0 };
  for (const [i, formula] of formulas.entries()) {
    const { status } = await satisfy(formula, context());
    const result = await replayOf(searchProof, 20_000)(formula, new Budget());
    counts[result.status]++;
    if (result.status !== "unknown") t.is(result.status, status, `seed ${i}`);
    if (result.status === "sat") t.true(evaluator(result.model)(formula));
    t.true([status, "unknown", undefined].includes(statuses[i]));
  }
  t.true(counts.sat > 20 && counts.unsat > 20 && counts.unknown < 30, JSON.stringify(counts));
});

test.serial("a datatype that only an unused variable has is known to the reader of a witness", async t => {
  const problem = readSmtlib(`(declare-datatypes ((E 0) (R 0)) (((ea) (eb)) ((r (f E))))) (declare-fun p (Int) Bool)
    (assert (forall ((e E) (a (Array Int R))) (p 0))) (assert (forall ((x Int)) (=> (p x) false)))`);
  const { derivation } = await runPipeline(problem, [], "native");
  t.deepEqual(await check(problem, printDerivation(problem, derivation)), { status: "valid" });
  const model = "(define-fun g ((e E)) Bool (= e ea)) (define-fun p ((x Int)) Bool (g ea))";
  t.like(await check(problem, model), { status: "invalid", origin: { assertion: 2 } });
});

test("no refutation is accepted for a formula that has a solution", async t => {
  let tried = 0;
  for (let seed = 0; seed < 200; seed++) {
    const random = new RandomFormulas(seed, { bools: 1, ints: 3, reals: seed % 2, magnitude: 5 });
    const circuit = numbered(and(Array.from({ length: 7 }, () => random.formula(1))), new Budget());
    const proof = new Budget().attempt({ steps: 20_000 }, part => searchProof(circuit, part));
    if (!proof?.clauses) continue;
    for (const dropped of circuit.roots) {
      const weaker = { ...circuit, roots: circuit.roots.filter(root => root !== dropped) };
      if (!(new Budget().attempt({ steps: 20_000 }, part => searchProof(weaker, part)) instanceof Map)) continue;
      tried++;
      t.false(isRefutation(proof, weaker, new Budget()), `seed ${seed}`);
      for (const isArithmetic of [true, false]) {
        const clauses = [{ literals: [dropped], isArithmetic }, ...proof.clauses];
        t.false(isRefutation({ ...proof, clauses }, weaker, new Budget()), `seed ${seed}`);
      }
    }
  }
  t.true(tried > 50, `${tried}`);
});

test("a formula on vectors that has a solution has one over the integers", async t => {
  const binary = ["bvadd", "bvsub", "bvmul", "bvudiv", "bvurem", "bvshl", "bvlshr", "bvashr", "bvand"];
  const unary = ["(bvneg #)", "(bvnot #)", "((_ extract 4 1) ((_ sign_extend 2) #))", "((_ extract 5 2) (concat # y))"];
  const orders = ["=", "bvult", "bvuge", "bvsle", "bvsgt"];
  const random = new Random(5);
  const literal = () => `(_ bv${random.below(16)} 4)`;
  const vector = depth =>
    depth === 0
      ? random.pick(["x", "y", literal()])
      : random.pick([
          () => `(${random.pick(binary)} ${vector(depth - 1)} ${vector(random.below(depth))})`,
          () => random.pick(unary).replace("#", vector(depth - 1)),
          () => `(ite (${random.pick(orders)} x y) ${vector(depth - 1)} ${vector(0)})`,
        ])();
  let refuted = 0;
  for (let round = 0; round < 400; round++) {
    const text = `(and (= x ${literal()}) (bvule y ${literal()}) (${random.pick(orders)} ${vector(2)} ${vector(1)}))`;
    const [clause] = readSmtlib(`(assert (forall ((x (_ BitVec 4)) (y (_ BitVec 4))) (not ${text})))`).clauses;
    if (!clause || (await satisfy(overIntegers(clause.constraint, new Budget()), context())).status !== "unsat")
      continue;
    refuted++;
    t.is(
      (await satisfy(clause.constraint, { budget: new Budget(), solver: () => z3Solver(z3) })).status,
      "unsat",
      text,
    );
  }
  t.true(refuted > 50, `${refuted}`);
});
