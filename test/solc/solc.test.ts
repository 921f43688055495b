// The Solidity compiler as a client, through its callback for an SMT solver.
import { spawnSync } from "node:child_process";
import test from "ava";
import solc from "solc";
import { distFile } from "../../src/base/package.ts";
import { headOf, parseSExprs, showSExpr } from "../../src/formats/smtlib/sexpr.ts";
import { COUNTER, never } from "../cli/run.ts";

/** What native solc passes to z3. */
const FLAGS = [
  "-in",
  "-smt2",
  "rlimit=2000000",
  "rewriter.pull_cheap_ite=true",
  "fp.spacer.q3.use_qgen=true",
  "fp.spacer.mbqi=false",
  "fp.spacer.ground_pobs=false",
];

const ask = (input, ...more) =>
  spawnSync(process.execPath, [distFile("strahler-z3.cjs"), ...FLAGS, ...more], { input, encoding: "utf8" }).stdout;

function check(members, settings = {}, flags = []) {
  const content = `// SPDX-License-Identifier: MIT
    pragma solidity >=0.8.0;
    contract Subject { ${members} }`;
  const modelChecker = { engine: "chc", solvers: ["smtlib2"], targets: ["assert"], showProvedSafe: true, ...settings };
  const input = { language: "Solidity", sources: { "subject.sol": { content } }, settings: { modelChecker } };
  const queries = [];
  const smtSolver = query => {
    queries.push(query);
    return { contents: ask(query, ...flags) };
  };
  const { errors } = JSON.parse(solc.compile(JSON.stringify(input), { smtSolver }));
  return { queries, messages: errors.map(error => error.message) };
}

const compile = bound =>
  check(`uint n;
    function inc() public { require(n < 5); n++; }
    function check() public view { assert(n <= ${bound}); }`);

const SAFE = "CHC: Assertion violation check is safe!";
const INVARIANTS = { invariants: ["contract", "reentrancy"] };
/** Without a limit on work, a busy machine changes no answer. */
const onLane = lane => ["rlimit=0", "-T:60", "--lanes", lane];

const token = assertion => `mapping(address => uint) held; uint supply;
  constructor() { held[msg.sender] = 50; supply = 50; }
  function give(address to, uint n) public { move(msg.sender, to, n); }
  function move(address from, address to, uint n) internal {
    require(held[from] >= n);
    unchecked { held[from] -= n; held[to] += n; }
  }
  function check(address a) public view { assert(${assertion}); }`;

test("solc hears that a safe assertion is proved", t => {
  t.deepEqual(compile(5).messages, [SAFE]);
});

test("solc can read the invariants of a proof by sums", t => {
  const { messages } = check(token("held[a] <= supply"), INVARIANTS, ["-model", ...onLane("steps-guesses")]);
  t.deepEqual(
    messages.filter(message => !/invariant/i.test(message)),
    [SAFE],
  );
});

test("solc can read a model with bit-vector literals", t => {
  const members =
    "int8 low; function keep(int8 x) public { low = x & 7; } function check() public view { assert(low >= 0); }";
  const { messages } = check(members, INVARIANTS, ["-model", "rlimit=0", "-T:60"]);
  t.deepEqual(
    messages.filter(message => !/invariant/i.test(message)),
    [SAFE],
  );
});

test("a failure that takes one transfer is found", t => {
  t.regex(check(token("held[a] != 7"), {}, onLane("steps-search")).messages.join(), /violation happens here/);
});

test("a strategy that blinds Spacer steers one lane only", t => {
  const input = `${COUNTER}${never(2)}(check-sat)`;
  const blind = ["fp.spacer.max_level=1", "fp.xform.inline_linear=false", "fp.xform.inline_eager=false", "--lanes"];
  t.is(ask(input, ...blind, "spacer"), "unknown\n");
  t.is(ask(input, ...blind, "spacer,spacer-unsteered"), "unsat\n");
});

test("solc warns of an unsafe assertion, and the proof in z3's form holds the failing transactions", t => {
  const { queries, messages } = compile(2);
  t.regex(messages.join(), /^CHC: Assertion violation happens here/);
  const [verdict, reply] = parseSExprs(ask(`(set-option :produce-proofs true)${queries[0]}\n(get-proof)`));
  t.is(verdict.text, "unsat");

  // As native solc reads it: resolve the lets, then walk the hyper-resolutions from the first premise of the last step.
  const named = new Map();
  let proof = reply.items.find(command => headOf(command) === "proof").items[1];
  for (; headOf(proof) === "let"; proof = proof.items[2]) {
    for (const { items } of proof.items[1].items) named.set(items[0].text, items[1]);
  }
  t.is(proof.items.at(-1).text, "false");
  const facts = [];
  const pending = [proof.items[1]];
  for (const name of pending) {
    const [rule, , ...rest] = named.get(name.text).items;
    t.is(rule.items[1].text, "hyper-res");
    facts.push(showSExpr(rest.pop()));
    pending.push(...rest);
  }
  t.deepEqual([facts[0], facts[1].replace(/\d+/, "")], ["query!0", "error_target_"]);
  t.true(new Set(facts.filter(fact => /\(summary_\d+_function_inc/.test(fact))).size >= 3);
});

test("strahler-z3 prints an answer only after sat, and certificates in z3's form", t => {
  const rules =
    "(declare-rel p (Int)) (declare-rel no ()) (declare-var x Int) (rule (p 1)) (rule (=> (and (p x) (< x 0)) no))";
  t.is(ask(`${rules} (query no :print-answer true)`), "unsat\n");
  t.regex(
    ask(`${rules} (query no :print-certificate true)`),
    /^unsat\n\(and \(forall \(\(x0 Int\)\) \(= \(p x0\) .*\s+\(= no false\)\)\n$/,
  );
  t.regex(ask(`${rules} (query p :print-answer true)`), /^sat\n\(let [^]*\(\(_ hyper-res 0 0\) @x1 \(p 1\)\)[^]*\(mp /);
});
