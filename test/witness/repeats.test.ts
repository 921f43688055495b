// Counterexamples that say "repeat these steps".
import { spawnSync } from "node:child_process";
import { readFileSync, readdirSync } from "node:fs";
import test from "ava";
import { check, proofObligations } from "../../src/api/check.ts";
import { Budget } from "../../src/base/budget.ts";
import { readSmtlib } from "../../src/formats/smtlib/read.ts";
import { derivationDot, printDerivation } from "../../src/formats/witness/index.ts";
import { compactSteps, dimensionOf, loopsOf, mapSteps, stepsOf, withoutLoops } from "../../src/horn/derivation.ts";
import { repeatSteps } from "../../src/horn/repeat.ts";
import { variablesOf } from "../../src/horn/system.ts";
import { reverse } from "../../src/stages/reverse.ts";
import { Codec, packProblem } from "../../src/portfolio/transfer.ts";
import { evaluator } from "../../src/terms/evaluate.ts";
import { Rational } from "../../src/terms/rational.ts";
import { bvLiteral } from "../../src/terms/theories/bit-vectors.ts";
import { clp } from "../support/clp.ts";
import { runPipeline } from "../support/tables.ts";
import { z3 } from "../support/z3.ts";

const folder = new URL("../../fixtures/witnesses/", import.meta.url);
const fixture = name => readFileSync(new URL(name, folder), "utf8");
const VALID = { status: "valid" };

/** The step of a clause at the given values, by the names of its variables. */
function stepAt(clause, given, premises = []) {
  const valueOf = value => (typeof value === "bigint" ? Rational.of(value) : value);
  const values = new Map(variablesOf(clause).map(each => [each, valueOf(given[each.data])]));
  return { clause, fact: clause.head.args.map(arg => evaluator(values)(arg)), premises, values };
}

/** Sends the derivation through a thread's table and through its text, and checks what comes out. */
async function survives(t, problem, derivation) {
  const codec = new Codec(packProblem(problem, new Budget()).sorts, problem);
  const copy = codec.unpackDerivation(problem, structuredClone(codec.packDerivation(problem, derivation)));
  const text = printDerivation(problem, copy);
  t.is(text, printDerivation(problem, derivation));
  t.deepEqual(await check(problem, text, { timeout: 60 }), VALID, text.slice(0, 2000));
  return text;
}

async function refute(t, problem) {
  const outcome = await runPipeline(problem, ["simplify"], "search");
  t.like(outcome, { verdict: "unsat", certified: true }, outcome.reason);
  return outcome.derivation;
}

test.serial("a stored witness of each format is valid", async t => {
  const names = readdirSync(folder).filter(name => name.endsWith(".txt"));
  t.true(names.length >= 5);
  for (const name of names)
    t.deepEqual(await check(readSmtlib(fixture(name.replace(".txt", ".smt2"))), fixture(name)), VALID, name);
});

test.serial("each claim of a repeat is checked", async t => {
  const problem = readSmtlib(fixture("billion.smt2"));
  const damages = [
    ["(i 1000000000)", "(i 1000000001)", /^step 3, by clause 2 .* when i = 1000000000$/],
    ["(i 1000000000)", "(i 999999999)", /^step 4.*not among its premises/],
    ["(i 1000000000)", "(i (- 1))", /^repeat 2 fails: .*not negative/],
    ["(p i)", "(p (+ i 5))", /^repeat 2 fails: .*fact at 0/],
    ["(p i)", "(p (* 2 i))", /^step 3/],
    ["(clause 2) (p (+ i 1)) (premises 2) (with (x i))", "(clause 1) (p 0)", /^repeat 2 fails: .*next fact/],
    ["(premises 2) (with (x i))", "(premises 1) (with (x i))", /^step 3/],
    ["false (premises 2)", "false (premises 3)", /premise 3 is not an earlier step/],
    ["(premises 1)", "(premises 2)", /premise 2 is not an earlier step/],
    ["(i 1000000000) (p i)", "(i 0.5) (p 0)", /sort|count/],
  ];
  for (const [right, wrong, reason] of damages) {
    const verdict = await check(problem, fixture("billion.txt").replace(right, wrong), { z3: "none" });
    t.is(verdict.status, "invalid", wrong);
    t.regex(verdict.reason, reason);
  }
  const vacuous =
    "(derivation (step 1 (clause 1) (p 0)) (repeat 2 (i 0) false (premises 1) (step 3 (clause 3) false)))";
  t.like(await check(problem, vacuous, { z3: "none" }), { status: "invalid", step: "2" });
});

test.serial("a long loop is found, printed, drawn and emitted as a repeat", async t => {
  const problem = readSmtlib(fixture("billion.smt2"));
  const derivation = await refute(t, problem);
  const text = await survives(t, problem, derivation);
  t.regex(text, /\(repeat \d+ \(i \d{9,}\)/);
  t.regex(derivationDot(problem, derivation), /repeat \d+, \d+ times clause 2, dimension 0/);
  t.throws(() => stepsOf(derivation), { message: /too long/ });
  if (z3.kind !== "binary") return;
  const answers = witness =>
    spawnSync(z3.path, ["-in", "-T:30"], { input: proofObligations(problem, witness), encoding: "utf8" }).stdout;
  t.regex(answers(text), /^(unsat\n){6,}$/);
  t.regex(answers(fixture("billion.txt").replace("(i 1000000000)", "(i 1000000001)")), /^sat$/m);
});

test.serial("a loop that can be written out is printed as plain steps", async t => {
  const problem = clp`p(0). p(X+1) :- p(X), X<2000. false :- p(X), X>=2000.`;
  const derivation = await refute(t, problem);
  t.true(compactSteps(derivation).length < 20);
  t.is(stepsOf(derivation).length, 2002);
  t.is((await survives(t, problem, derivation)).match(/\(step/g).length, 2002);
  t.is(derivationDot(problem, derivation).match(/->/g).length, 2001);
});

test.serial("a loop goes back through inlining and slicing", async t => {
  // The sum is quadratic, and the flag changes in the middle. Neither matters to the query.
  const problem = readSmtlib(`(declare-fun p (Int Int Bool) Bool) (declare-fun q (Int Int Bool) Bool)
    (assert (p 0 0 false))
    (assert (forall ((i Int) (s Int) (b Bool)) (=> (p i s b) (q i (+ s i) (> i 7000000)))))
    (assert (forall ((i Int) (s Int) (b Bool)) (=> (q i s b) (p (+ i 1) s b))))
    (assert (forall ((s Int) (b Bool)) (=> (p 100000000 s b) false)))`);
  const derivation = await refute(t, problem);
  t.is(loopsOf(derivation).length, 2);
  await survives(t, problem, derivation);
});

test.serial("values that follow no progression go back one step at a time", async t => {
  const problem = readSmtlib(`(declare-fun p (Int Int) Bool) (assert (p 0 0))
    (assert (forall ((i Int) (s Int)) (=> (p i s) (p (+ i 1) (ite (= i 700) 1 (ite (= i 701) 0 s))))))
    (assert (forall ((s Int)) (=> (p 1500 s) false)))`);
  t.is(stepsOf(await refute(t, problem)).length, 1502);
});

test.serial("loops nest, and the inner count may vary", async t => {
  const problem = clp`p(0,0). p(I,J+1) :- p(I,J), J<I. p(I+1,0) :- p(I,J), J=I. false :- p(I,J), I=1000000.`;
  const [start, inner, outer, query] = problem.clauses;
  const last = repeatSteps(stepAt(start, {}), 1_000_000n, (I, previous) => {
    const row = repeatSteps(previous, I, (J, before) => stepAt(inner, { I, J }, [before]));
    return stepAt(outer, { I, J: I }, [row]);
  });
  const derivation = stepAt(query, { I: 1_000_000n, J: 0n }, [last]);
  const mapped = mapSteps(derivation, (step, premises) => ({ ...step, premises }));
  t.regex(await survives(t, problem, mapped), /\n {4}\(repeat \d+ \(i!1 \(\+ /);
});

test.serial("a loop may have side premises, and its dimension is that of the plain steps", async t => {
  const problem = clp`s(1). t(X) :- X>=0. p(0). p(X+Y) :- p(X), s(Y), t(X). false :- p(X), X>=50.`;
  const [one, any, start, next, query] = problem.clauses;
  const build = count => {
    const side = stepAt(one, {});
    const last = repeatSteps(stepAt(start, {}), count, (X, previous) =>
      stepAt(next, { X, Y: 1n }, [previous, side, stepAt(any, { X })]),
    );
    return stepAt(query, { X: count }, [last]);
  };
  t.is(dimensionOf(build(50n)), dimensionOf(withoutLoops(build(50n))));
  t.is(dimensionOf(build(10n ** 12n)), 1);
  t.is(loopsOf(build(10n ** 12n))[0].inputs.length, 2);
  await survives(t, problem, build(10n ** 12n));
});

test.serial("a loop of the reversed system is turned round", async t => {
  const problem = clp`p(0). p(X+1) :- p(X). false :- p(X), X=9000000.`;
  const reversed = reverse(problem);
  const [start, next, query] = reversed.system.clauses;
  const last = repeatSteps(stepAt(query, { X: 9_000_000n }), 9_000_000n, (i, previous) =>
    stepAt(next, { X: 8_999_999n - i }, [previous]),
  );
  await survives(t, problem, await reversed.derivationBack(stepAt(start, {}, [last])));
});

test.serial("a bit-vector counter overflows after 2^31 steps", async t => {
  const problem = readSmtlib(`(declare-fun p ((_ BitVec 32) (_ BitVec 8)) Bool) (assert (p #x00000000 #x07))
    (assert (forall ((x (_ BitVec 32)) (y (_ BitVec 8)))
      (=> (and (p x y) (bvsge x #x00000000)) (p (bvadd x #x00000001) (bvsub y #x03)))))
    (assert (forall ((x (_ BitVec 32)) (y (_ BitVec 8))) (=> (and (p x y) (bvslt x #x00000000)) false)))`);
  const [start, next, query] = problem.clauses;
  const at = i => ({ x: bvLiteral(i, 32), y: bvLiteral(7n - 3n * i, 8) });
  const build = count => {
    const last = repeatSteps(stepAt(start, {}), count, (i, previous) => stepAt(next, at(i), [previous]));
    return stepAt(query, at(count), [last]);
  };
  t.regex(await survives(t, problem, build(2n ** 31n)), /\(repeat/);
  t.like(await check(problem, { derivation: build(2n ** 31n + 1n) }), { status: "invalid", step: "3" });
});

test.serial("a value of 2^30 leaves stays shared in the checker and in print", async t => {
  const problem = readSmtlib(`(declare-datatypes ((T 0)) (((leaf) (node (l T) (r T))))) (declare-fun p (Int T) Bool)
    (assert (p 0 leaf)) (assert (forall ((n Int) (t T)) (=> (p n t) (p (+ n 1) (node t t)))))
    (assert (forall ((t T)) (=> (p 30 t) false)))`);
  const [start, next, query] = problem.clauses;
  const last = repeatSteps(stepAt(start, {}), 30n, (n, previous) =>
    stepAt(next, { n, t: previous.fact[1] }, [previous]),
  );
  t.true((await survives(t, problem, stepAt(query, { t: last.fact[1] }, [last]))).length < 50_000);
});
