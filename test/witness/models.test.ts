// Models with recursive functions, lemmas, quantifiers and predicates that their own clauses define.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import test from "ava";
import { check, proofObligations } from "../../src/api/check.ts";
import { Budget } from "../../src/base/budget.ts";
import { readSmtlib } from "../../src/formats/smtlib/read.ts";
import { printModel, readModel } from "../../src/formats/witness/index.ts";
import { ownClauses, parametersOf } from "../../src/horn/model.ts";
import { Codec, packProblem } from "../../src/portfolio/transfer.ts";
import { proversFor } from "../../src/runtime/context.ts";
import { add, int, le } from "../../src/terms/build.ts";
import { call, helperFunction } from "../../src/terms/functions.ts";
import { INT } from "../../src/terms/sort.ts";
import { variable } from "../../src/terms/term.ts";
import { isQuantifier, subterms } from "../../src/terms/walk.ts";
import { checkModel } from "../../src/checker/check.ts";
import { context } from "../support/context.ts";
import { z3 } from "../support/z3.ts";
import { COUNTER, COUNTER_MODEL } from "./problems.ts";

const fixture = name => readFileSync(new URL(`../../fixtures/witnesses/${name}`, import.meta.url), "utf8");
const judge = (problem, witness) => check(readSmtlib(problem), witness, { timeout: 60 });

/** The verdict of provers that take neither quantifiers nor calls, and how many formulas they were given. */
async function withoutHelp(problem, model) {
  const prover = proversFor(z3).at(-1);
  let asked = 0;
  const satisfy = async (formula, budget) => {
    asked++;
    const isPlain = !subterms([formula]).some(term => isQuantifier(term) || term.op === "call");
    return isPlain ? prover.satisfy(formula, budget) : { status: "unknown", reason: "not ground" };
  };
  const given = typeof model === "string" ? readModel(model, problem) : model;
  const verdict = await checkModel(problem, given, { ...context(), provers: [{ name: "ground", satisfy }] });
  return { ...verdict, asked };
}

test.serial("a recursive model is unfolded, and a wrong or unfounded one is refused", async t => {
  const [problem, model] = [fixture("length.smt2"), fixture("length.txt")];
  t.like(await withoutHelp(readSmtlib(problem), model), { status: "valid" });
  t.like(await judge(problem, model.replace("+ 1", "+ 2")), { status: "invalid", origin: { assertion: 2 } });
  for (const endless of ["(size x)", "(size (layer h t))", "(size (below x))"]) {
    const verdict = await judge(problem, model.replace("(size t)", endless));
    t.is(verdict.status, "invalid");
    t.regex(verdict.reason, /line 3 column \d+: size may not terminate/);
  }
  const direct =
    "(define-fun-rec depth ((x Stack) (n Int)) Bool (match x ((bottom (<= 0 n)) ((layer h t) (depth t (- n 1))))))";
  t.is((await judge(problem.replace(/.*\(= m n\).*/, ""), direct)).status, "valid");
});

test.serial("a lemma is proved by induction before it is used", async t => {
  const problem = readSmtlib(fixture("append.smt2"));
  const model = fixture("append.txt");
  t.like(await withoutHelp(problem, model), { status: "valid" });
  t.like(await withoutHelp(problem, model.replace(/\(lemma.*/, "")), { status: "unknown", origin: { assertion: 5 } });
  const stating = claim => check(problem, model.replace("(lemma", `(lemma (forall ((x L)) ${claim})) (lemma`));
  t.like(await stating("(< 0 (size x))"), {
    status: "invalid",
    reason: "the base case of lemma 1 for nil does not hold",
  });
  t.like(await stating("(< (size x) 1)"), { status: "invalid", reason: "the step of lemma 1 for cons does not hold" });
});

test.serial("lemmas about mutually recursive datatypes are proved together", async t => {
  const problem = `(declare-datatypes ((T 0) (F 0)) (((node (kids F))) ((none) (more (first T) (rest F)))))
    (declare-fun p (T Int) Bool) (assert (forall ((t T) (n Int)) (=> (and (p t n) (< n 1)) false)))`;
  const model = `(define-funs-rec ((size ((t T)) Int) (sizes ((f F)) Int))
      ((match t (((node k) (+ 1 (sizes k))))) (match f ((none 0) ((more a b) (+ (size a) (sizes b)))))))
    (define-fun p ((t T) (n Int)) Bool (= n (size t)))
    (lemma (forall ((t T)) (<= 1 (size t))) (forall ((f F)) (<= 0 (sizes f))))`;
  t.like(await withoutHelp(readSmtlib(problem), model), { status: "valid" });
});

test.serial("functions and lemmas survive printing and the way between threads, and are emitted", async t => {
  const problem = readSmtlib(fixture("append.smt2"));
  const codec = new Codec(packProblem(problem, new Budget()).sorts, problem);
  const table = structuredClone(codec.packModel(problem, readModel(fixture("append.txt"), problem)));
  const text = printModel(problem, codec.unpackModel(problem, table));
  t.regex(text, /define-fun-rec size.*define-fun len.*\(lemma \(forall/s);
  t.like(await withoutHelp(problem, text), { status: "valid" });
  const script = proofObligations(problem, text);
  t.regex(script, /the base case of lemma 1 for nil.*the step of lemma 1 for cons.*clause 1/s);
  if (z3.kind !== "binary") return;
  const { stdout } = spawnSync(z3.path, ["-in", "-T:30", "-memory:2000"], { input: script, encoding: "utf8" });
  t.is(stdout, "unsat\n".repeat(7));
});

test.serial("a forall over indices is instantiated at the clause's own terms", async t => {
  const problem = readSmtlib(`(declare-fun inv ((Array Int Int) Int Int) Bool)
    (assert (forall ((a (Array Int Int)) (b Int)) (inv a b 0)))
    (assert (forall ((a (Array Int Int)) (b Int) (n Int)) (=> (inv a b n) (inv (store a (+ b (* 4 n)) n) b (+ n 1)))))
    (assert (forall ((a (Array Int Int)) (b Int) (n Int) (j Int))
      (=> (and (inv a b n) (< 0 j n)) (< (select a (+ b (* 4 j) (- 4))) (select a (+ b (* 4 j)))))))`);
  const model = bound => `(define-fun inv ((a (Array Int Int)) (b Int) (n Int)) Bool
    (forall ((k Int)) (=> (and (<= 0 k) (${bound} k n)) (= (select a (+ b (* 4 k))) k))))`;
  t.like(await withoutHelp(problem, model("<")), { status: "valid" });
  t.like(await check(problem, model("<=")), { status: "invalid", origin: { assertion: 1 } });
});

const LAYERS = `(declare-fun p (Int) Bool) (declare-fun q (Int) Bool)
  (assert (forall ((a Int) (b Int)) (=> (and (< 0 a b) (< b 9)) (p (+ a (* 2 b))))))
  (assert (forall ((x Int) (d Int)) (=> (and (p x) (< 0 d 3)) (q (+ x d)))))
  (assert (forall ((y Int)) (=> (and (q y) (< y 6)) false)))`;
const P = "(define-fun p ((x0 Int)) Bool (exists ((a Int) (b Int)) (and (= x0 (+ a (* 2 b))) (< 0 a b) (< b 9))))";
const Q = "(define-fun q ((x0 Int)) Bool (exists ((x Int) (d Int)) (and (= x0 (+ x d)) (p x) (< 0 d 3))))";

test.serial("definitions that spell out their own clauses need a solver only for the query", async t => {
  t.like(await withoutHelp(readSmtlib(LAYERS), P + Q), { status: "valid", asked: 1 });
  const renamed = (P + Q).replace(/\b[abdx]\b/g, "$&$&");
  t.like(await withoutHelp(readSmtlib(LAYERS), renamed), { status: "valid" });
  t.like(await judge(LAYERS.replace("y 6", "y 7"), P + Q), { status: "invalid", origin: { assertion: 3 } });
  t.like(await judge(LAYERS, P.replace("b 9", "b 8") + Q), { status: "invalid", origin: { assertion: 1 } });
});

test.serial("a predicate that is not recursive may be marked as defined by its own clauses", async t => {
  const marked = text => {
    const problem = readSmtlib(text);
    return withoutHelp(problem, new Map(problem.predicates.map(each => [each, ownClauses(each)])));
  };
  t.like(await marked(LAYERS), { status: "valid", asked: 1 });
  t.like(await marked(LAYERS.replace("y 6", "y 7")), { status: "invalid", origin: { assertion: 3 } });
  t.like(await marked(COUNTER.replace("(> i 10)", "(> i 9)")), { status: "unknown" });
  // Two premises of one predicate need not be the same fact.
  const pair = `(declare-fun p (Int) Bool) (declare-fun q (Int) Bool) (assert (p 0)) (assert (p 1))
    (assert (forall ((x Int) (y Int)) (=> (and (p x) (p y)) (q (+ x y))))) (assert (=> (q 1) false))`;
  t.like(await marked(pair), { status: "invalid" });
});

test("helpers are inlined in a printed model while it stays small", t => {
  const problem = readSmtlib(COUNTER);
  const [inv] = problem.predicates;
  const printed = depth => {
    const x = variable("x", INT);
    let helper = helperFunction("next", [x], add([x, int(1)]));
    for (let i = 0; i < depth; i++) helper = helperFunction("twice", [x], call(helper, [call(helper, [x])]));
    return printModel(problem, new Map([[inv, le(int(0), call(helper, parametersOf(inv)))]]));
  };
  t.is(printed(1), "(\n  (define-fun inv ((x0 Int)) Bool (<= 0 (+ (+ x0 1) 1)))\n)");
  t.is(printed(40).match(/define-fun/g).length, 42);
});

test("the lines around another solver's model are skipped", async t => {
  const noisy = `Warning: ignoring get-model (it's "off\n${COUNTER_MODEL}\n(error "line 9: no proof")\nDone :) |\n`;
  t.deepEqual(await check(readSmtlib(COUNTER), noisy, { z3: "none" }), { status: "valid" });
  const broken = check(readSmtlib(COUNTER), noisy.replace("x0 10", "y 10"), { z3: "none" });
  await t.throwsAsync(broken, { message: /^line 4 column/ });
});

test("a hint that no longer fits is reported and left out", t => {
  const problem = readSmtlib(LAYERS);
  const messages = [];
  const text = JSON.stringify({ witness: null, invariants: `${P} (define-fun q ((x Int) (y Int)) Bool true)` });
  const model = readModel(text, problem, { onMismatch: message => messages.push(message) });
  t.deepEqual([...model.keys()], [problem.predicates[0]]);
  t.regex(messages.join(), /q is declared with \(Int\) Bool/);
  const hinted = text => readModel(text, problem, { onMismatch: message => messages.push(message) });
  t.is(hinted(`(define-fun p () Bool true) ${Q}`).size, 0);
  t.regex(messages.at(-1), /^q uses p/);
  t.throws(() => hinted("(define-fun p ((x Int)) Bool y)"), { message: /y is not declared/ });
});
