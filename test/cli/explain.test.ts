import test from "ava";
import { explain } from "../../src/cli/explain/explain.ts";
import { readProblem } from "../../src/formats/read.ts";
import { readModel } from "../../src/formats/witness/read.ts";
import { unknownResult } from "../../src/portfolio/result.ts";
import { clp } from "../support/clp.ts";
import { context } from "../support/context.ts";
import { search } from "../support/tables.ts";
import { COUNTER, file, never, run } from "./run.ts";

const explained = (problem, found) => explain(problem, { ...unknownResult(""), certified: true, ...found }, "none");
const counterexample = async problem => explained(problem, await search(problem, context()));

test.serial("invariants are in the clauses' own names, without the conjuncts that the proof does not need", async t => {
  const problem = clp`loop(0,0). loop(I+1,Sum+2) :- loop(I,Sum), I<3. false :- loop(I,Sum), Sum =\= 2*I.`;
  const cases = [0, 1, 2, 3].map(i => `(=> (= a ${i}) (= b ${2 * i}))`).join(" ");
  const model = readModel(`((define-fun loop ((a Int) (b Int)) Bool (and (<= 0 a 3) ${cases})))`, problem);
  t.regex(await explained(problem, { verdict: "sat", model }), /\n {2}\(loop I Sum\): \(= \(\* 2 I\) Sum\)$/);
});

test.serial("a loop of 5,000 steps is one line, and so are nested loops", async t => {
  const single = await counterexample(clp`p(0,0). p(I+1,S+I) :- p(I,S), I<5000. false :- p(5000,S), S>0.`);
  t.regex(single, /\(p 5000 12497500\).*\n +… 4,998 rounds of clause 2\n +\(p 1 0\)/);
  const nested = await counterexample(clp`p(0,0). p(I,J+1) :- p(I,J), J<20. p(I+1,0) :- p(I,20). false :- p(30,0).`);
  t.regex(nested, /… 28 rounds of clauses 2, 3/);
  t.true(nested.split("\n").length < 25);
});

test.serial("a wide fact shows what its step changed", async t => {
  const fields = Array.from({ length: 30 }, (_, i) => `V${i}`);
  const next = fields.map(name => (name === "V7" ? "V7+1" : name));
  const text = `p(${fields.map((_, i) => 1000 + i)}). p(${next}) :- p(${fields}). false :- p(${fields}), V7=1009.`;
  t.regex(await counterexample(readProblem(text)), /\n {4}\(p V7=1009 …\).*\n {6}\(p V7=1008 …\)/);
});

test.serial("the explanation of unknown is a file of hints", async t => {
  const problem = readProblem(COUNTER + never(7));
  const invariants = readModel("((define-fun p ((x Int)) Bool (<= x 2)))", problem);
  const text = await explained(problem, { invariants, provedQueries: [3], reason: "timeout" });
  t.regex(text, /proved: 3\./);
  const hints = file(t, "hints", text.slice(text.indexOf("\n(")));
  const { out } = await run(t, ["--hints", hints, "--jobs", "1", "--json"], `${COUNTER}${never(7)}(check-sat)`);
  t.is(JSON.parse(out).method, "hints");
});

test.serial("a hint whose arity no longer fits is a warning", async t => {
  const hints = file(t, "hints", "((define-fun p ((x Int) (y Int)) Bool true))");
  const { out, err, code } = await run(t, ["--hints", hints], `${COUNTER}${never(7)}(check-sat)`);
  t.deepEqual([out, code], ["sat\n", 0]);
  t.regex(err, /^strahler: warning: .*\bp\b/);
});

test.serial("an explanation says who decided, at which dimension, and what was tried", async t => {
  const problem = readProblem(COUNTER + never(7));
  const part = {
    part: "P<=0",
    lane: "at-most-0",
    engine: "spacer",
    decomposition: "fta",
    verdict: "sat",
    seconds: 0.1,
  };
  const found = { verdict: "sat", engine: "spacer", method: "fta", checkedBy: "z3", dimension: 0, parts: [part] };
  const text = await explained(problem, { ...found, decomposition: "fta" });
  t.regex(text, /by spacer \(lane fta\) .*split at dimension 0 by automata difference.\n.*input, by z3/);
  t.regex(text, /^ {2}P<=0 \(fta\) +spacer +sat +0\.10 s +at-most-0$/m);
  t.regex(await explained(problem, { ...found, decomposition: "off" }), /by an argument at dimension 0/);
  t.is(await explained(problem, { reason: "timeout" }), "No verdict after 0.00 s: timeout.");
});

test.serial("a shared step is shown once", async t => {
  const tree = await counterexample(clp`p(1). p(N) :- p(A), p(A), N=A+1. false :- p(5).`);
  t.regex(tree, /dimension 4, in 6 steps/);
  t.is(tree.match(/as above/g).length, 4);
});
