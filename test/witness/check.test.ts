import test from "ava";
import { check } from "../../src/api/check.ts";
import { InputError } from "../../src/base/errors.ts";
import { readSmtlib } from "../../src/formats/smtlib/read.ts";
import { printDerivation } from "../../src/formats/witness/index.ts";
import { stepsOf } from "../../src/horn/derivation.ts";
import { listSteps } from "../../src/horn/listing.ts";
import { parametersOf } from "../../src/horn/model.ts";
import { variablesOf } from "../../src/horn/system.ts";
import { search } from "../support/tables.ts";
import { within } from "../../src/smt/solver.ts";
import { and, eq, int, lt, quantify } from "../../src/terms/build.ts";
import { equalValues } from "../../src/terms/evaluate.ts";
import { Rational } from "../../src/terms/rational.ts";
import { checkModel, checkSteps } from "../../src/checker/check.ts";
import { context } from "../support/context.ts";
import { randomSystem } from "../support/random-system.ts";
import { z3Context } from "../support/z3.ts";
import { COUNTER, COUNTER_MODEL, FIB, FIB_DERIVATION } from "./problems.ts";

const judge = (problem, witness) => check(readSmtlib(problem), witness, { z3: "none" });

async function refuses(t, problem, witness, reason) {
  const verdict = await judge(problem, witness);
  t.is(verdict.status, "invalid", witness);
  t.regex(verdict.reason, reason);
}

test("a right model and a right derivation are valid", async t => {
  t.deepEqual(await judge(COUNTER, COUNTER_MODEL), { status: "valid" });
  t.deepEqual(await judge(FIB, FIB_DERIVATION), { status: "valid" });
});

test("a bound moved by one is refused, with the clause, its line, its label and the values", async t => {
  await refuses(t, COUNTER, COUNTER_MODEL.replace("10", "9"), /^clause 2 \(count, line 4\) does not hold when i = 9$/);
  await refuses(t, COUNTER, COUNTER_MODEL.replace("10", "11"), /^clause 3 \(line 5\) does not hold when i = 11$/);
  await refuses(t, COUNTER, COUNTER_MODEL.replace("<= 0", "<= 1"), /^clause 1 \(line 3\) does not hold$/);
});

test("a model must define each predicate, with its sorts", async t => {
  await refuses(t, COUNTER, "sat ()", /does not define inv/);
  await refuses(
    t,
    COUNTER,
    COUNTER_MODEL.replace("Int", "Real"),
    /line 3 column \d+: inv is declared with \(Int\) Bool/,
  );
  await refuses(t, COUNTER, "((define-fun inv ((x Int)) Bool (inv x)))", /recursive/);
});

test("a model over Int need not hold over Real", async t => {
  const gap = sort => `(declare-fun p (${sort}) Bool) (assert (forall ((x ${sort})) (=> (< 0 x 1) (p x))))`;
  t.is((await judge(gap("Int"), "((define-fun p ((x Int)) Bool false))")).status, "valid");
  await refuses(t, gap("Real"), "((define-fun p ((x Real)) Bool false))", /x = \d+\/\d+/);
});

test("a variable that a definition binds captures none of the clause's", async t => {
  const problem = readSmtlib("(declare-fun p (Int) Bool) (assert (forall ((y Int)) (=> (p y) false)))");
  const [p] = problem.predicates;
  const [y] = variablesOf(problem.clauses[0]);
  const everywhere = quantify("exists", [y], and([lt(parametersOf(p)[0], y)]));
  t.is((await checkModel(problem, new Map([[p, everywhere]]), context())).status, "invalid");
  t.regex((await checkModel(problem, new Map([[p, eq(y, int(0))]]), context())).reason, /not one of its parameters/);
});

test("a dropped premise, a changed value and a changed fact are refused", async t => {
  await refuses(
    t,
    FIB,
    FIB_DERIVATION.replace("(premises 1 2)", "(premises 1)"),
    /^step 3, by clause 2 \(line 4\), fails: it needs fib\(1, 1\)/,
  );
  await refuses(t, FIB, FIB_DERIVATION.replace("(B1 1)", "(B1 2)"), /^step 3.*constraint is false when .*B1 = 2/);
  await refuses(
    t,
    FIB,
    FIB_DERIVATION.replace("(fib 1 1)", "(fib 1 0)"),
    /^step 2.*derives fib\(1, 1\), not fib\(1, 0\)/,
  );
  await refuses(t, FIB, FIB_DERIVATION.replace("(clause 3)", "(clause 1)"), /^the witness does not fit.*no variable B/);
});

test("steps must come after their premises, and end in false", async t => {
  await refuses(t, FIB, FIB_DERIVATION.replace("(premises 1 2)", "(premises 1 3)"), /premise 3 is not an earlier step/);
  await refuses(t, FIB, FIB_DERIVATION.replace("step 2", "step 1"), /same name/);
  await refuses(t, FIB, FIB_DERIVATION.replace(/\n.*step 4.*/, ")"), /does not derive false/);
  await refuses(t, FIB, FIB_DERIVATION.replace("(clause 3)", "(clause 4)"), /there is no clause 4/);
  await refuses(t, FIB, "(derivation)", /no step/);
  await refuses(t, FIB, FIB_DERIVATION.replace("unsat", "sat"), /does not go with a derivation/);
});

test("an Int takes no fraction", async t => {
  const problem = "(assert (forall ((x Int)) (=> (= (* 2 x) 1) false)))";
  await refuses(t, problem, "(derivation (step 1 (clause 1) false (with (x 0.5))))", /not a value of sort Int/);
  await refuses(t, problem, "(derivation (step 1 (clause 1) false))", /step 1/);
});

test("values that are left out are found", async t => {
  const bare = FIB_DERIVATION.replace(/ \(with( \(\w+ \d+\))+\)/g, "");
  t.notRegex(bare, /with/);
  t.deepEqual(await judge(FIB, bare), { status: "valid" });
  await refuses(t, FIB, bare.replace("(fib 2 1)", "(fib 2 0)"), /^step 3/);
});

test("no witness may rest on the value of a division by zero", async t => {
  const problem = readSmtlib(
    "(declare-fun p (Int) Bool) (assert (p 0)) (assert (forall ((x Int)) (=> (and (p x) (= (div 1 x) 0)) false)))",
  );
  const [p] = problem.predicates;
  const zero = { predicate: p, args: [Rational.ZERO] };
  const [x] = variablesOf(problem.clauses[1]);
  const steps = [
    { name: "1", assertion: 1, fact: zero, premises: [], values: new Map() },
    {
      name: "2",
      assertion: 2,
      fact: { predicate: problem.clauses[1].head.predicate, args: [] },
      premises: ["1"],
      values: new Map([[x, Rational.ZERO]]),
    },
  ];
  t.regex((await checkSteps(problem, steps, z3Context())).reason, /depends on a division by zero/);
  t.is((await checkModel(problem, new Map([[p, eq(parametersOf(p)[0], int(0))]]), z3Context())).status, "invalid");
});

test("what the solver cannot decide is unknown", async t => {
  const problem =
    "(declare-fun p (Int) Bool) (assert (forall ((x Int) (y Int) (z Int)) (=> (= (+ (* x x x) (* y y y)) (* z z z)) (p (* x y z)))))";
  const verdict = await judge(problem, "((define-fun p ((x Int)) Bool (= x 0)))");
  t.is(verdict.status, "unknown");
  t.regex(verdict.reason, /^clause 1 \(line 1\) could not be decided/);
});

test("the output of --json is a witness, and so is the inverted answer to a query", async t => {
  t.is((await judge(FIB, JSON.stringify({ verdict: "unsat", witness: FIB_DERIVATION.slice(6) }))).status, "valid");
  const rules =
    "(declare-rel p (Int)) (declare-rel bad ()) (declare-var x Int) (rule (p 1)) (rule (=> (and (p x) (> x 0)) bad)) (query bad)";
  const problem = readSmtlib(rules);
  const { derivation } = await search(problem, context());
  t.is((await judge(rules, `sat ${printDerivation(problem, derivation)}`)).status, "valid");
});

test("text that is no witness is bad input", async t => {
  for (const text of [
    "",
    "sat",
    "unknown",
    "sat ((define-fun inv",
    "(derivation (step 1))",
    "unsat (proof x)",
    "hello",
    "{",
    '{"witness":null}',
  ]) {
    await t.throwsAsync(judge(COUNTER, text), { instanceOf: InputError }, text);
  }
});

test("random derivations survive printing, and none survives the loss of a premise or a change of fact", async t => {
  let damaged = 0;
  for (let seed = 0; seed < 60; seed++) {
    const problem = randomSystem(seed);
    const { derivation } = (await within(context(), { steps: 20_000 }, part => search(problem, part))) ?? {};
    if (!derivation) continue;
    t.deepEqual(
      await check(problem, printDerivation(problem, derivation), { z3: "none" }),
      { status: "valid" },
      `seed ${seed}`,
    );
    const steps = listSteps(derivation);
    for (const [i, step] of steps.entries()) {
      const [value, ...rest] = step.fact.args;
      const other = typeof value === "boolean" ? !value : value?.add(Rational.ONE);
      const restates = stepsOf(derivation)[i].premises.some(
        premise =>
          premise.fact.length > 0 && typeof premise.fact[0] === typeof other && equalValues(premise.fact[0], other),
      );
      const changes = [
        step.premises.length > 0 && { premises: [] },
        other !== undefined && !restates && { fact: { ...step.fact, args: [other, ...rest] } },
      ];
      for (const change of changes.filter(Boolean)) {
        t.is(
          (await checkSteps(problem, steps.with(i, { ...step, ...change }), context())).status,
          "invalid",
          `seed ${seed}, step ${step.name}`,
        );
        damaged++;
      }
    }
  }
  t.true(damaged > 50);
});
