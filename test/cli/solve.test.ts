import { readFileSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import test from "ava";
import { COUNTER, file, never, run } from "./run.ts";

const SAFE = `${COUNTER}${never(3)}(check-sat)\n`;
const UNSAFE = `${COUNTER}${never(1)}(check-sat)\n`;

test("a file, a pipe, gzip and CLP each get their verdict and nothing else", async t => {
  t.deepEqual(await run(t, [file(t, "a.smt2", SAFE)]), { out: "sat\n", err: "", code: 0 });
  t.deepEqual(await run(t, ["-"], gzipSync(UNSAFE)), { out: "unsat\n", err: "", code: 0 });
  t.like(await run(t, ["--numbers", "real"], "\np(X) :- 0<X, X<1. false :- p(X)."), { out: "unsat\n" });
});

test("the witness is printed once, even if the script asks too", async t => {
  t.regex((await run(t, ["--witness"], `${SAFE}(get-model)`)).out, /^sat\n\(\n {2}\(define-fun p [^\n]*\n\)\n$/);
});

test("asking for the wrong witness is answered, and is not bad input", async t => {
  const { out, code } = await run(t, [], `${UNSAFE}(get-model)(get-proof)`);
  t.regex(out, /^unsat\n\(error "line 6 column 1: model is not available: the answer was unsat"\)\n\(derivation\n/);
  t.is(code, 0);
});

test("--json prints one object and nothing else", async t => {
  const answer = JSON.parse((await run(t, ["--json"], `(echo "hello")${UNSAFE}(get-proof)`)).out);
  t.like(answer, { verdict: "unsat", certified: true, reason: null });
  t.regex(answer.witness, /^\(derivation/);
  const refusal = await run(t, ["--json"], "(assert x)\n(check-sat)");
  t.like(JSON.parse(refusal.out), { verdict: null, error: { message: "x is not declared", line: 1, column: 9 } });
  t.is(refusal.code, 1);
});

test("--dot prints a graph, which --output writes to a file", async t => {
  const input = file(t, "a.smt2", UNSAFE);
  const output = join(dirname(input), "a.dot");
  t.like(await run(t, ["--dot", "-o", output, input]), { out: "", code: 0 });
  t.regex(readFileSync(output, "utf8"), /^\/\/ unsat\ndigraph/);
  t.deepEqual(readdirSync(dirname(input)), ["a.dot", "a.smt2"]);
});

test("no verdict follows an error until reset", async t => {
  const { out, code } = await run(t, [], `(assert |a\nsat\n"|)\n${SAFE}(reset)${UNSAFE}`);
  t.deepEqual(out.split("\n"), [
    '(error "line 1 column 9: a sat "" is not declared")',
    '(error "line 8 column 1: no verdict after the error at line 1; (reset) starts afresh")',
    "unsat",
    "",
  ]);
  t.is(code, 1);
});

test("a file that is cut off gets no verdict", async t => {
  for (const [text, message] of [
    ["", /asks nothing/],
    [COUNTER, /line 4 column 1: the script asks nothing/],
    [`${COUNTER}(exit)`, /asks nothing/],
    [SAFE.slice(0, -2), /cut off/],
  ] as const) {
    const { out, code } = await run(t, [], text);
    t.regex(out, /^\(error "[^\n]*"\)\n$/);
    t.regex(out, message);
    t.is(code, 1);
  }
});

test("bad usage exits 2 and leaves standard output empty", async t => {
  const input = file(t, "a.smt2", SAFE);
  for (const args of [
    ["--engine", "fast"],
    ["--timeout", "-1"],
    ["--disable", "luck"],
    ["-T:soon"],
    ["-o", input],
    ["--dump", dirname(input)],
    [input],
  ]) {
    const { out, err, code } = await run(t, [...args, input]);
    t.deepEqual({ out, code, said: err !== "" }, { out: "", code: 2, said: true }, args.join(" "));
  }
  t.is(readFileSync(input, "utf8"), SAFE);
});

test("a fault in the hints names their file", async t => {
  const hints = file(t, "hints.smt2", "(define-fun p ((x Int)) Bool y)");
  t.regex(
    (await run(t, ["--hints", hints], SAFE)).out,
    /^\(error "line 1 column 30: y is not declared \(in the hints, .*hints\.smt2\)"\)\n$/,
  );
});

test("--help lists every command", async t => {
  const { out, code } = await run(t, ["--help"]);
  for (const name of ["check", "transform", "dimension", "compare"]) t.regex(out, new RegExp(`^ {2}${name} `, "m"));
  t.is(code, 0);
});
