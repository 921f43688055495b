// The checker does not rely on the solver that found the witness.
import test from "ava";
import { decideAll } from "../../adapters/z3/prover.ts";
import { check } from "../../src/api/check.ts";
import { Budget } from "../../src/base/budget.ts";
import { readSmtlib } from "../../src/formats/smtlib/read.ts";
import { printDerivation, readModel } from "../../src/formats/witness/index.ts";
import { certify } from "../../src/portfolio/certify.ts";
import { proversFor } from "../../src/runtime/context.ts";
import { nativeSolver } from "../../src/smt/native/solver.ts";
import { satisfy } from "../../src/smt/solver.ts";
import { unchanged } from "../../src/reasoning/stage.ts";
import { and, lt } from "../../src/terms/build.ts";
import { evaluator } from "../../src/terms/evaluate.ts";
import { rewrite } from "../../src/terms/walk.ts";
import { splitCases } from "../../src/kernel/case-split.ts";
import { context } from "../support/context.ts";
import { RandomFormulas } from "../support/random-formula.ts";
import { runPipeline } from "../support/tables.ts";
import { z3 } from "../support/z3.ts";
import { COUNTER, COUNTER_MODEL, FIB } from "./problems.ts";

const NATIVE = z3.kind === "binary" ? "z3" : "fourier-motzkin";

test.serial("checkedBy says who checked", async t => {
  const run = (text, settings) => runPipeline(readSmtlib(text), [], "native", { settings });
  t.like(await run(COUNTER, {}), { verdict: "sat", certified: true, checkedBy: NATIVE });
  t.like(await run(COUNTER, { z3: "none" }), { verdict: "sat", certified: true, checkedBy: "fourier-motzkin" });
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

test.serial("case splitting and Z3's batch agree with the native solver", async t => {
  const formulas = [];
  for (let seed = 0; seed < 150; seed++) {
    const random = new RandomFormulas(seed, { bools: 1, ints: 3, reals: seed % 2, magnitude: 5 });
    formulas.push(and(Array.from({ length: 6 }, () => random.formula(1))));
  }
  const statuses = z3.kind === "binary" ? await decideAll(z3, formulas, new Budget({ seconds: 60 })) : [];
  const counts = { sat: 0, unsat: 0, unknown: 0 };
  for (const [i, formula] of formulas.entries()) {
    const { status } = await satisfy(formula, context());
    const result = new Budget().attempt({ steps: 20_000 }, part => splitCases(formula, part)) ?? { status: "unknown" };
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
