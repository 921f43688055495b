// Inputs on which a verdict was once given without a proof, or a wrong witness passed.
import { readFileSync } from "node:fs";
import test from "ava";
import { liars } from "../../scripts/fuzz/liars.ts";
import { check } from "../../src/api/check.ts";
import { findDimension } from "../../src/api/dimension.ts";
import { shutdown, solve } from "../../src/api/solve.ts";
import { readProblem } from "../../src/formats/read.ts";
import { printModel } from "../../src/formats/witness/print-model.ts";
import { printDerivation } from "../../src/formats/witness/print.ts";
import { COUNTER, never, run } from "../cli/run.ts";
import { clp } from "../support/clp.ts";
import { script } from "../support/stand-ins.ts";
import { builds, z3 } from "../support/z3.ts";

const text = name => readFileSync(`fixtures/faults/${name}`, "utf8");
const problem = name => readProblem(text(name));
const choiceOf = build => build.path ?? "wasm";

for (const build of builds) {
  const z3 = choiceOf(build);
  test.serial(`${z3}: a verdict that Spacer gets wrong is not given`, async t => {
    t.not((await solve(problem("spacer-wrong-sqrt.smt2"), { z3, timeout: 3 })).verdict, "sat");
  });

  test.serial(`${z3}: a variable of a value is not captured`, async t => {
    t.not((await check(problem("capture.smt2"), text("capture.witness"), { z3, timeout: 20 })).status, "valid");
    t.not(
      (
        await check(problem("capture-in-input.smt2"), "sat ((define-fun p ((c (Array Bool Int))) Bool true))", {
          z3,
          timeout: 20,
        })
      ).status,
      "valid",
    );
  });

  test.serial(`${z3}: overflow tests and arrays over a finite sort are spelled out`, async t => {
    t.is(
      (await solve(problem("signed-product-overflow.smt2"), { z3, engine: "spacer", timeout: 30 })).verdict,
      "unsat",
    );
    t.is((await check(problem("right-model-invalid.smt2"), "sat ()", { z3, timeout: 30 })).status, "valid");
  });

  test.serial(`${z3}: values that cannot be read still refute a model`, async t => {
    const irrational = readProblem("(assert (forall ((r Real)) (=> (= (* r r) 2.0) false))) (check-sat)");
    t.is((await check(irrational, "sat ()", { z3, timeout: 30 })).status, "invalid");
  });
}

test.serial("an engine's verdict without a witness is unknown, unless certification is off", async t => {
  const engines = [{ name: "bold", solve: async () => ({ verdict: "unsat" }) }];
  const safe = clp`p(0). p(X+1) :- p(X). false :- p(X), X<0.`;
  const result = await solve(safe, { engines, lanes: [], z3: "none" });
  t.is(result.verdict, "unknown");
  t.regex(result.reason, /plugin-1 says unsat, but .* without a witness/);
  t.like(await solve(safe, { engines, lanes: [], z3: "none", certify: false }), { verdict: "unsat", certified: false });
});

test("of --require-certificate and --no-certify, the later wins", async t => {
  const certified = async (...flags) =>
    JSON.parse((await run(t, ["--json", ...flags], `${COUNTER}${never(2)}(check-sat)`)).out).certified;
  t.true(await certified("--no-certify", "--require-certificate"));
  t.false(await certified("--require-certificate", "--no-certify"));
});

test.serial("a Z3 whose Horn engine lies gets no wrong verdict through", async t => {
  const unsafe = clp`p(0). p(X+1) :- p(X), X=\=5. false :- p(3).`;
  const safe = clp`p(0). p(X+1) :- p(X), X=\=5. false :- p(7).`;
  const reasons = [];
  for (const liar of z3.kind === "binary" ? liars(z3) : []) {
    for (const [given, wrong] of [
      [unsafe, "sat"],
      [safe, "unsat"],
    ]) {
      const { verdict, reason } = await solve(given, { z3: liar, lanes: ["spacer"], timeout: 20 });
      t.not(verdict, wrong);
      reasons.push(reason);
    }
  }
  t.is(
    reasons.some(reason => /does not hold/.test(reason)),
    z3.kind === "binary",
  );
});

test.serial("a long loop with a computed value has a witness, which reads back", async t => {
  const given = problem("long-loop-no-witness.smt2");
  const { verdict, derivation } = await solve(given, { timeout: 60 });
  t.is(verdict, "unsat");
  t.is((await check(given, printDerivation(given, derivation))).status, "valid");
});

test.serial("a model reads back where a predicate has the name of an operator", async t => {
  const given = problem("predicate-named-abs.smt2");
  const { model } = await solve(given, { timeout: 60 });
  t.is((await check(given, printModel(given, model))).status, "valid");
});

test.serial("a step whose wanted result was never computed is not taken", async t => {
  const warnings = [];
  const onProgress = ({ kind, message }) => kind === "warning" && warnings.push(message);
  await solve(problem("search-wrong-step.smt2"), { z3: "none", lanes: ["search"], timeout: 3, onProgress });
  t.deepEqual(warnings, []);
});

test("a directive that may be a query is refused", t => {
  for (const directive of [
    "abs(X) > 5, p(X)",
    "abs(X) > 5",
    "true",
    "dynamic(q/1), p(X)",
    "initialization(p(1))",
    "q(X)",
  ])
    t.throws(() => readProblem(`p(0).\n:- ${directive}.`), { message: /^line 2 .*write a query as false/ });
  t.throws(() => problem("denial.pl"), { message: /write a query as false/ });
  t.is(readProblem(":- dynamic(p/1), discontiguous(p/1). :- mode p(+). p(0).").clauses.length, 1);
});

test.serial("an unbounded dimension has a witness, and a damaged one fails", async t => {
  const fib = readProblem(readFileSync("fixtures/fib.pl", "utf8"));
  const { status, recurrence } = await findDimension(fib, { predicate: "fib" });
  t.is(status, "unbounded");
  t.is((await check(fib, recurrence)).status, "valid");
  const bounded = readProblem(readFileSync("fixtures/fib.pl", "utf8").replace(/A *> *1/, "A>1, A<50"));
  t.is((await check(bounded, recurrence)).status, "invalid");
  t.is((await check(fib, recurrence.replace(/(\(choose[^]*\(premises \d+) \d+\)/, "$1)"))).status, "invalid");
});

test("--engine native starts no z3 for an easy problem", async t => {
  const z3 = script(`: >"$0.started"`);
  const { out } = await run(t, ["--engine", "native", "--z3", z3, "--no-certify"], `${COUNTER}${never(2)}(check-sat)`);
  t.is(out, "unsat\n");
  t.throws(() => readFileSync(`${z3}.started`));
});

test.after.always(shutdown);
