import { readFileSync } from "node:fs";
import test from "ava";
import { readHints, saveInvariants } from "../../src/cli/hint-files.ts";
import { withShortfall } from "../../src/cli/shortfall.ts";
import { explain } from "../../src/cli/explain.ts";
import { readSmtlib } from "../../src/formats/smtlib/read.ts";
import { readModel } from "../../src/formats/witness/read.ts";
import { unknownResult } from "../../src/portfolio/result.ts";
import { conjuncts } from "../../src/terms/walk.ts";
import { COUNTER, file, never, run } from "./run.ts";

const BANK = `(declare-datatype Books ((books (owed (Array Int Int)) (open Bool))))
(declare-fun bank (Books Int) Bool) (declare-fun unlock (Books Books) Bool) (declare-fun lend (Books Int Int Books) Bool)
(assert (bank (books (store (store ((as const (Array Int Int)) 0) 101 1) 102 2) false) 0))
(assert (forall ((b Books)) (unlock b (books (owed b) true))))
(assert (forall ((b Books) (to Int) (n Int)) (=> (and (open b) (= to 7) (= n 5)) (lend b to n (books (store (owed b) to (+ (select (owed b) to) n)) false)))))
(assert (! (forall ((b Books) (c Books) (loans Int)) (=> (and (bank b loans) (not (open b)) (unlock b c)) (bank c loans))) :named opening))
(assert (forall ((b Books) (c Books) (loans Int) (to Int) (n Int)) (=> (and (bank b loans) (lend b to n c)) (bank c (+ loans 1)))))
(assert (forall ((b Books) (loans Int)) (=> (and (bank b loans) (= (select (owed b) 7) 10) (not (open b))) false)))
(check-sat)`;

test("a run shows each round of its loop, with its clause and what it changed", async t => {
  const { out } = await run(t, ["--explain", "--timeout", "60"], BANK);
  t.deepEqual(out.slice(out.indexOf("  round 3")).split("\n"), [
    "  round 3 by clause 4 (opening, line 6), using unlock",
    "    changes b.open: false → true",
    "  round 4 by clause 5 (line 7), using lend",
    "    with n = 5, to = 7",
    "    changes b.owed[7]: 5 → 10, b.open: true → false, loans: 1 → 2",
    "  then false by clause 6 (line 8)",
    "",
  ]);
});

test("a loop of a billion rounds takes two lines", async t => {
  const long = COUNTER.replace("(< x 2)", "(< x 1000000000)") + never(1000000000);
  const { out } = await run(t, ["--explain", "--timeout", "60"], `${long}(check-sat)`);
  t.regex(
    out,
    /\n {2}rounds 1 to 1000000000, each by clause 2 \(line 3\)\n {4}changes x: 0 → 1000000000\n {2}then false/,
  );
  t.notRegex(out, /P +polyhedra/);
});

const LOOP = readSmtlib(`(declare-fun inv (Int Int) Bool) (assert (inv 0 0))
  (assert (forall ((i Int) (sum Int)) (=> (inv i sum) (inv (+ i 1) (+ sum i)))))
  (assert (forall ((i Int) (sum Int)) (=> (and (inv i sum) (= i 3) (= sum 4)) false)))`);
const invariant = (formula: string) => readModel(`(define-fun inv ((a Int) (b Int)) Bool ${formula})`, LOOP);

test("after unknown the invariants are irredundant, in the clauses' names, with a state that breaks the query", async t => {
  const invariants = invariant(
    "(and (or (<= a 0) (<= 0 a)) (<= (- 5) a) (or (= a 7) (<= 0 b)) (<= 0 a) (not (< b 0)) (<= 0 (mod a 2)))",
  );
  const text = explain(
    await withShortfall({ question: LOOP, result: { ...unknownResult("timeout"), invariants } }, "none"),
  );
  t.regex(text, /\(inv i sum\): \(and \(<= 0 i\) \(<= 0 sum\)\)\n/);
  t.regex(text, /They allow inv\(i = 3, sum = 4\), which breaks clause 3 \(line 3\)/);
});

test("invariants that go into the file of the hints are added once, below every byte of it", async t => {
  const mine = Buffer.from(
    "; caf\xe9\n(define-fun inv ((i Int) (s Int)) Bool (and (<= 0 i) (<= s 99))) ; wrong?",
    "latin1",
  );
  const path = file(t, "hints.smt2", mine);
  const hints = () => ({ path, text: readFileSync(path, "utf8") });
  for (let round = 0; round < 2; round++)
    await saveInvariants(path, LOOP, invariant("(and (<= 0 a) (<= 0 b))"), hints());
  const added = "\n; found by strahler\n(\n  (define-fun inv ((i Int) (sum Int)) Bool (<= 0 sum))\n)\n";
  t.deepEqual(readFileSync(path), Buffer.concat([mine, Buffer.from(added)]));
  t.is(conjuncts(readHints(hints(), LOOP).get(LOOP.predicates[0])).length, 3);
});

test("--hints F --invariants F keeps the user's text, even a hint that no longer fits", async t => {
  const mine = "; mine\n(define-fun p ((x Int) (y Int)) Bool (<= y x))\n";
  const path = file(t, "hints.smt2", mine);
  const { out, err } = await run(t, ["--hints", path, "--invariants", path], `${COUNTER}${never(3)}(check-sat)`);
  t.is(out, "sat\n");
  t.regex(err, /warning: a hint is left out/);
  t.true(readFileSync(path, "utf8").startsWith(`${mine}; found by strahler\n(\n  (define-fun p ((x Int))`));
});
