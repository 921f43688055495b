// The Solidity compiler as a client, through its callback for an SMT solver.
import { spawnSync } from "node:child_process";
import test from "ava";
import solc from "solc";
import { distFile } from "../../src/base/package.ts";
import { headOf, parseSExprs, showSExpr } from "../../src/formats/smtlib/sexpr.ts";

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

const ask = input =>
  spawnSync(process.execPath, [distFile("strahler-z3.cjs"), ...FLAGS], { input, encoding: "utf8" }).stdout;

function compile(bound) {
  const content = `// SPDX-License-Identifier: MIT
    pragma solidity >=0.8.0;
    contract Counter {
      uint n;
      function inc() public { require(n < 5); n++; }
      function check() public view { assert(n <= ${bound}); }
    }`;
  const modelChecker = { engine: "chc", solvers: ["smtlib2"], targets: ["assert"], showProvedSafe: true };
  const input = { language: "Solidity", sources: { "counter.sol": { content } }, settings: { modelChecker } };
  const queries = [];
  const smtSolver = query => {
    queries.push(query);
    return { contents: ask(query) };
  };
  const { errors } = JSON.parse(solc.compile(JSON.stringify(input), { smtSolver }));
  return { queries, messages: errors.map(error => error.message) };
}

test("solc hears that a safe assertion is proved", t => {
  t.deepEqual(compile(5).messages, ["CHC: Assertion violation check is safe!"]);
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
