// What a verifier builds on: a verdict for each query, work that carries over, and answers as data.
import { readFileSync } from "node:fs";
import test from "ava";
import { describeStatus } from "../../src/cli/status-line.ts";
import { COUNTER, file, never, run } from "./run.ts";

const named = (name, assertion) => assertion.replace(/^\(assert (.*)\)\n$/, `(assert (! $1 :named ${name}))\n`);
const answers = out =>
  out
    .trim()
    .split("\n")
    .map(line => JSON.parse(line));

/** `c` runs the Collatz map from a large number, and the query on it is open. */
const HARD = `(declare-fun c (Int Int) Bool)
(assert (forall ((n Int)) (=> (> n 100) (c n n))))
(assert (forall ((n Int) (x Int) (y Int)) (=> (and (c n x) (= x (* 2 y))) (c n y))))
(assert (forall ((n Int) (x Int) (k Int)) (=> (and (c n x) (= x (+ (* 2 k) 1))) (c n (+ (* 3 x) 1)))))
(assert (forall ((n Int) (m Int)) (=> (and (c n (* 2 n)) (= n (+ (* 2 m) 1)) (> m 1000000)) false)))
(assert (forall ((n Int) (x Int)) (=> (and (c n x) (< n 0)) false)))
`;

test("--each-query gives each query its verdict, in input order, and its own witness", async t => {
  const script = `${COUNTER}${named("first", never(5))}${never(2)}${named("|the last|", never(1))}(check-sat)`;
  t.is(
    (await run(t, ["--each-query"], script)).out,
    "unsat\n(query 3 first safe)\n(query 4 _ unsafe)\n(query 5 |the last| unsafe)\n",
  );
  const [{ verdict, queries }] = answers((await run(t, ["--each-query", "--json"], script)).out);
  t.is(verdict, "unsat");
  t.deepEqual(
    queries.map(each => [each.clause, each.name, each.certified]),
    [
      [3, "first", true],
      [4, null, true],
      [5, "the last", true],
    ],
  );
  t.deepEqual(
    queries.map(each => each.witnessData.derivation?.at(-1).clause),
    [undefined, 4, 5],
  );
  const check = (problem, witness) => run(t, ["check", file(t, "p.smt2", problem), file(t, "w", witness)]);
  t.is((await check(script, queries[1].witness)).code, 0);
  t.is((await check(COUNTER + never(5), queries[0].witness)).code, 0);
});

test.serial("at the time limit --each-query keeps what it has decided", async t => {
  const { out } = await run(t, ["--each-query", "--timeout", "6"], `${HARD}${COUNTER}${never(1)}(check-sat)`);
  t.is(out, "unsat\n(query 4 _ unknown)\n(query 5 _ safe)\n(query 8 _ unsafe)\n");
});

test.serial("unknown says which queries are proved, and its invariants serve as hints", async t => {
  const saved = file(t, "invariants", "");
  const { out, err } = await run(
    t,
    ["--json", "--timeout", "60", "--lanes", "analysis", "--invariants", saved],
    `${HARD}(check-sat)`,
  );
  const [answer] = answers(out);
  t.like(answer, { verdict: "unknown", provedQueries: [5], invariants: readFileSync(saved, "utf8").trim() });
  t.regex(err, /queries of these clauses are proved: 5/);
  const easy = `${HARD.replace(/^.*1000000.*$/m, "")}(check-sat)`;
  const again = await run(t, ["--json", "--hints", saved, "--jobs", "1"], easy);
  t.like(answers(again.out)[0], { verdict: "sat", method: "hints" });
});

test("a session reuses the invariants that still hold, after a clause is added or popped", async t => {
  const step = "(assert (forall ((x Int)) (=> (p x) (p (+ x 5)))))";
  const script = `${COUNTER}(push)${never(7)}(check-sat)(pop)${never(7)}(assert (p 1))(check-sat)${step}(check-sat)`;
  const [first, second, third] = answers((await run(t, ["--json", "--jobs", "1"], script)).out);
  t.not(first.method, "hints");
  t.like(second, { verdict: "sat", method: "hints", certified: true });
  t.is(third.verdict, "unsat");
});

test("pop clears an error that was made inside its scope, and no other", async t => {
  const verdicts = async script => (await run(t, [], script)).out.match(/^(un)?sat$/gm);
  t.deepEqual(await verdicts(`${COUNTER}(push)(assert (q 1))(check-sat)(pop)${never(2)}(check-sat)`), ["unsat"]);
  t.is(await verdicts(`${COUNTER}(push)(assert (q 1))(push)(pop)(check-sat)`), null);
  t.is(await verdicts(`${COUNTER}(push)${never(2)}(psuh)(pop)(check-sat)`), null);
  t.is(await verdicts(`${COUNTER}(assert (q 1))(push)(pop)(check-sat)`), null);
});

test("--json has the witness as data, with exact numbers", async t => {
  const script = `(declare-fun |a b| (Int Real Bool (_ BitVec 4)) Bool)
    (assert (forall ((n Int)) (=> (= n (- 3)) (|a b| n (/ 1 3) true #xa))))
    (assert (forall ((n Int) (r Real) (b Bool) (v (_ BitVec 4)) (big Int)) (=> (and (|a b| n r b v) (= big 100000000000000000000)) false)))
    (check-sat)`;
  const [{ witnessData }] = answers((await run(t, ["--json", "--z3", "wasm"], script)).out);
  const [fact, last] = witnessData.derivation;
  t.like(fact, { step: 1, clause: 1, predicate: "a b", premises: [], values: { n: -3 } });
  t.deepEqual(fact.arguments, [-3, { number: "1/3" }, true, { bitVector: "10", width: 4 }]);
  t.like(last, { predicate: null, premises: [1], values: { big: { number: "100000000000000000000" } } });
});

test("--no-certify gives the verdict unchecked, and says so", async t => {
  const { out, err } = await run(t, ["--no-certify", "--json"], `${COUNTER}${never(7)}(check-sat)`);
  t.like(answers(out)[0], { verdict: "sat", certified: false, checkedBy: null });
  t.regex(err, /not certified/);
});

test("the live line has the time, the memory, the lanes and the depth, and fits the terminal", t => {
  const status = {
    seconds: 12.4,
    megabytes: 310.2,
    lanes: ["spacer", "search"],
    achieved: ["no counterexample up to depth 40"],
  };
  t.is(describeStatus(status, 100), "12 s | 310 MB | spacer, search | no counterexample up to depth 40");
  t.is(describeStatus(status, 20).length, 19);
});

test("rlimit ends a question with unknown", async t => {
  for (const z3 of ["none", "wasm"]) {
    const { out, err } = await run(t, ["--z3", z3, "rlimit=100000"], `${HARD}(check-sat)`);
    t.is(out, "unknown\n");
    t.regex(err, /resource limit/);
  }
});

test("z3's flags work with two dashes, and the output channel can be standard error", async t => {
  const script = `(get-option :verbosity)(get-option :random-seed)(set-option :regular-output-channel "out.txt")
    (set-option :regular-output-channel "stderr")${COUNTER}${never(2)}(check-sat)`;
  t.like(await run(t, ["--in", "--smt2", "--T:100"], script), { out: "0\n0\nunsupported\n", err: "unsat\n" });
  t.regex((await run(t, ["-help"])).out, /^Usage/);
  t.regex((await run(t, ["--version"])).out, /^strahler/);
});
