import { readFileSync } from "node:fs";
import test from "ava";
import { stopChildren } from "../../adapters/process/children.ts";
import { Budget } from "../../src/base/budget.ts";
import { printSystem } from "../../src/formats/smtlib/print.ts";
import { readSmtlib } from "../../src/formats/smtlib/read.ts";
import { mapTerms, variablesOf } from "../../src/horn/system.ts";
import { TABLES } from "../../src/portfolio/tables.ts";
import { unfold } from "../../src/stages/unfold/unfold.ts";
import { freshCopy, substitution } from "../../src/terms/walk.ts";
import { clp } from "../support/clp.ts";
import { randomSystem } from "../support/random-system.ts";
import { runPipeline } from "../support/tables.ts";

const ROUNDS = Number(process.env.STRAHLER_TEST_ROUNDS ?? 1);
const BANK = readFileSync("fixtures/theories/bank-with-callback.sat.smt2", "utf8");
const ALONE = { settings: { z3: "none", witness: false }, limits: { steps: 300_000 } };

const unfolded = async problem => (await unfold(problem, new Budget())).system;
const names = system => system.predicates.map(each => each.name);

function onLane(name, problem) {
  const { stages, engine } = TABLES.lanes.find(lane => lane.name === name);
  return runPipeline(problem, stages, engine, { settings: { witness: false } });
}

test("only the state and the recursive summary stay", async t => {
  t.deepEqual(names(await unfolded(readSmtlib(BANK))), ["state", "callback"]);
});

test("a loop through several blocks keeps the block at which it is entered", async t => {
  const system = await unfolded(clp`a(0). head(X) :- a(X). b(X) :- head(X), X < 5. c(Y) :- b(X), Y = X + 1.
    head(X) :- c(X). false :- head(X), X > 5.`);
  t.deepEqual([names(system), system.clauses.length], [["head"], 3]);
});

test("steps that change nothing, or do the same under more conditions, go", async t => {
  const system = await unfolded(clp`s(0). s(X) :- s(X), X > 3. s(Y) :- s(X), Y = X + 1. s(Y) :- s(X), Y = X + 1, X > 7.
    s(Y) :- s(X), Y = X + 2, Z > 1, Z < 1. false :- s(X), X < 0.`);
  t.is(system.clauses.length, 3);
});

/** Each block adds its power of two or does not. */
function branches(count, query) {
  const block = i => `b${i + 1}(X) :- b${i}(X). b${i + 1}(Y) :- b${i}(X), Y = X + ${2 ** i}.`;
  const blocks = Array.from({ length: count }, (_, i) => block(i)).join(" ");
  return clp`b0(X) :- X >= 0, X =< 0. ${blocks} false :- b${count}(X), ${query}.`;
}

test("many branches in a row are joined, and a counterexample finds its way through them", async t => {
  t.true((await unfolded(branches(30, "X < 0"))).clauses.length <= 16);
  const outcome = await runPipeline(branches(8, "X = 171"), ["unfold"], "bounded", ALONE);
  t.like(outcome, { verdict: "unsat", certified: true });
});

test("calls that double at each level are not unfolded without end", async t => {
  const level = i => `f${i + 1}(X, Z) :- f${i}(X, Y), f${i}(Y, Z).`;
  const levels = Array.from({ length: 40 }, (_, i) => level(i)).join(" ");
  t.true((await unfolded(clp`f0(X, X). ${levels} false :- f40(X, Y), X < Y.`)).predicates.length > 0);
});

for (const stages of [["unfold"], ["unfold", "contexts", "prune"]]) {
  test(`witnesses of random systems come back through ${stages.join(", ")}`, async t => {
    const seen = { sat: 0, unsat: 0, unknown: 0 };
    for (let seed = 0; seed < 50 * ROUNDS; seed++) {
      const problem = randomSystem(seed, { recursive: seed % 3 > 0 });
      const outcome = await runPipeline(problem, stages, { guesses: 1, bounded: 1, unrolling: 1 }, ALONE);
      t.falsy(outcome.refuted || outcome.claim, `seed ${seed}: ${outcome.reason}`);
      t.notRegex(outcome.reason ?? "", /spurious|failed/, `seed ${seed}`);
      seen[outcome.verdict]++;
    }
    t.true(Math.min(seen.sat, seen.unsat) >= 10 * ROUNDS, JSON.stringify(seen));
  });
}

test("the result does not depend on the order in which terms were made", async t => {
  for (let seed = 0; seed < 50 * ROUNDS; seed++) {
    const { predicates, clauses } = randomSystem(seed, { recursive: true });
    const copy = async order => {
      const renaming = clause => substitution(order(variablesOf(clause)).map(each => [each, freshCopy(each)]));
      return printSystem(await unfolded({ predicates, clauses: clauses.map(each => mapTerms(each, renaming(each))) }));
    };
    t.is(await copy(all => all), await copy(all => all.toReversed()), `seed ${seed}`);
  }
});

test("a sum over accounts is kept across calls back", async t => {
  t.like(await onLane("steps-guesses", readSmtlib(BANK)), { verdict: "sat", certified: true });
});

test("a failure that takes a call back is found", async t => {
  // The withdrawal is booked against the account as it was before the call.
  const stale = BANK.replace(
    "(and (add s who n t) (< n 0) (callback t u)) (request s u))",
    `(and (< n 0) (>= (+ (select (accounts s) who) n) 0) (callback s t)
       (= u (bank (store (accounts t) who (+ (select (accounts s) who) n)) (+ (held t) n)))) (request s u))`,
  );
  t.not(stale, BANK);
  t.like(await onLane("steps-search", readSmtlib(stale)), { verdict: "unsat", certified: true });
});

test.after.always(stopChildren);
