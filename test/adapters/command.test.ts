import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import { clp } from "../support/clp.ts";
import { folder, script } from "../support/stand-ins.ts";
import { z3, z3Context } from "../support/z3.ts";
import { commandEngine } from "../../adapters/command/engine.ts";
import { splitWords } from "../../adapters/command/words.ts";
import { OutOfBudget } from "../../src/base/budget.ts";
import { UsageError } from "../../src/base/errors.ts";
import { distFile } from "../../src/base/package.ts";
import { checkDerivation, checkModel } from "../../src/checker/check.ts";

const real = z3.kind === "binary" ? `'${z3.path}' -in` : `'${process.execPath}' '${distFile("z3-wasm.js")}'`;
const counter = bound => clp`p(0). p(Y) :- p(X), X<5, Y=X+1. false :- p(X), X>${bound}.`;
const tree = clp`p(0). p(N) :- p(M), p(M), N=M+1. false :- p(20).`;
const solve = (line, problem = counter(5), seconds = 60) => commandEngine(line).solve(problem, z3Context(seconds));

test.serial("a solver on standard input gives a model", async t => {
  const problem = counter(5);
  t.like(await checkModel(problem, (await solve(real, problem)).model, z3Context()), { status: "valid" });
});

test.serial("{} is a file that is gone afterwards", async t => {
  const [problem, note] = [counter(4), join(folder, "note")];
  const { derivation } = await solve(`${script(`echo "$1" > '${note}'; ${real} < "$1"`)} {}`, problem);
  t.like(await checkDerivation(problem, derivation, z3Context()), { status: "valid" });
  const path = readFileSync(note, "utf8").trim();
  t.true(path.endsWith(".smt2") && !existsSync(path));
});

test.serial("a deep counterexample is read from a second run", async t => {
  t.like(await checkDerivation(tree, (await solve(real, tree)).derivation, z3Context()), { status: "valid" });
});

for (const [order, lines] of [
  ["first", 'for i in $(seq 0 20); do echo "$i: (p0 $i)"; done'],
  ["last", 'echo FALSE; for i in $(seq 20 -1 0); do echo "(p0 $i) ->"; done'],
]) {
  test.serial(`printed facts guide the search, leaves ${order}`, async t => {
    t.like(await checkDerivation(tree, (await solve(script(`echo unsat; ${lines}`), tree)).derivation, z3Context()), {
      status: "valid",
    });
  });
}

test.serial("sat without a model comes with that reason", async t => {
  t.deepEqual(await solve("echo sat"), { verdict: "sat", reason: "no model: echo printed none" });
});

for (const [fault, line, reason] of [
  ["is missing", join(folder, "absent"), /could not be started/],
  ["fails", script("echo oops >&2; exit 2"), /exited with code 2: oops/],
  ["prints rubbish", "echo satisfied", /no verdict: satisfied/],
  ["answers after an error", script("echo '(error \"x\")'; echo sat"), /reported an error/],
  ["contradicts itself", script("echo sat; echo unsat"), /several verdicts/],
  ["dies after its verdict", script("echo sat; kill -KILL $$"), /SIGKILL/],
  ["says unsat wrongly", "echo unsat", /said unsat, but/],
]) {
  test.serial(`a solver that ${fault} gives no verdict`, async t => {
    const answer = await solve(line);
    t.is(answer.verdict, "unknown");
    t.regex(answer.reason, reason);
  });
}

test.serial("a solver that floods or hangs is stopped", async t => {
  await t.throwsAsync(solve("yes"), { message: /printed more than/ });
  await t.throwsAsync(solve("sleep 600", counter(5), 0.1), { instanceOf: OutOfBudget });
});

test("a command line is split as by a shell, and nothing is expanded", t => {
  t.deepEqual(splitWords(String.raw` a 'b c'd "e \" $f" g\ h '' ; *`), ["a", "b cd", 'e " $f', "g h", "", ";", "*"]);
  for (const line of ["", "a 'b", "a\\"]) t.throws(() => commandEngine(line), { instanceOf: UsageError });
});
