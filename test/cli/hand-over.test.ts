import { spawnSync } from "node:child_process";
import { symlinkSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import test from "ava";
import { distFile } from "../../src/base/package.ts";
import { Transcript } from "../../src/cli/transcript.ts";
import { COUNTER, file, never, run, start } from "./run.ts";

const AS_Z3 = ["--follow-z3", "-in", "--z3", "wasm"];
const hasZ3 = spawnSync("z3", ["-version"]).status === 0;

test("a transcript holds what is in force, in its scopes", t => {
  const transcript = new Transcript();
  for (const text of "(assert a);(push 3);(assert b);(check-sat);(pop 2);(assert c);(push);(check-sat)".split(";"))
    transcript.add({ name: /[\w-]+/.exec(text)![0], text });
  t.is(transcript.text.replaceAll("\n", ""), "(assert a)(push 1)(assert c)(push 1)(check-sat)");
});

test("on a live pipe plain SMT goes to Z3, and after reset Horn clauses come back to us", async t => {
  const { ask, child, ended } = start(t, AS_Z3);
  for (const command of [
    "(set-option :print-success true)",
    "(set-option :produce-unsat-cores true)",
    "(declare-const |é| Int)",
    "(push)",
    "(assert false)",
    "(pop)",
    "(assert (! (= (* 3 |é|) 12) :named four))",
  ])
    t.is(await ask(`${command}\n`), "success");
  t.is(await ask("(check-sat)"), "sat");
  t.regex(await ask("(get-value (|é|))"), /^\(\(\|?é\|? 4\)\)$/);
  t.regex(await ask("\n  (assert nothing)"), /^\(error "line 9 column 3: unknown constant/);
  t.is(await ask("(assert (! (< |é| 0) :named negative))"), "success");
  t.is(await ask("(check-sat)"), "unsat");
  t.deepEqual((await ask("(get-unsat-core)")).match(/\w+/g).sort(), ["four", "negative"]);
  t.is(await ask(`(set-option :print-success false)(reset)${COUNTER}${never(2)}(check-sat)`), "unsat");
  t.is(await ask("(get-proof)"), "((set-logic HORN)");
  child.stdin.end();
  t.is((await ended).code, 1);
});

test("bad Horn clauses, and all that strahler itself reads, still get an error and no verdict", async t => {
  const twoHeads = "(declare-const a Bool)(declare-const b Bool)(assert (or a b))(check-sat)";
  const results = await Promise.all([
    run(t, AS_Z3, `(set-logic HORN)${twoHeads}`),
    run(t, AS_Z3, `${COUNTER}(assert (forall ((x Int)) (=> (p y) false)))(check-sat)`),
    run(t, AS_Z3.slice(1), twoHeads),
    run(t, ["--follow-z3", "-in"], twoHeads),
  ]);
  for (const { out, code } of results) t.true(/^\(error .*\n.*no verdict after/.test(out) && code === 1, out);
});

(hasZ3 ? test : test.skip)("linked as z3, it finds the real one behind itself", t => {
  const problem = file(t, "plain.smt2", "(set-logic QF_LIA)(declare-const x Int)(assert (< 4 x 6))(check-sat)(eval x)");
  const link = join(dirname(problem), "z3");
  symlinkSync(distFile("strahler-z3.cjs"), link);
  const env = { ...process.env, STRAHLER_Z3: "", PATH: dirname(link) + delimiter + process.env.PATH };
  t.like(spawnSync(process.execPath, [link, "-T:60", problem], { env, encoding: "utf8" }), {
    stdout: "sat\n5\n",
    status: 0,
  });
});
