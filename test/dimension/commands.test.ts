// The built command, as a user runs it. Our own engines answer, so that no Z3 is needed.
import { execFile } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import test from "ava";
import { readProblem } from "../../src/formats/read.ts";
import { isLinear, isQuery } from "../../src/horn/system.ts";

function shell(command, input = "") {
  const env = { ...process.env, STRAHLER_Z3: "none", NODE_BINARY: process.execPath };
  return new Promise(resolve => {
    const child = execFile(
      "sh",
      ["-c", `strahler() { "$NODE_BINARY" dist/strahler.cjs "$@"; }; ${command}`],
      { env, timeout: 120_000 },
      (error, stdout, stderr) => resolve({ code: error?.code ?? 0, stdout, stderr }),
    );
    child.stdin.on("error", () => {}).end(input);
  });
}

const json = async (flags, input) =>
  JSON.parse((await shell(`strahler dimension --json --timeout 100 ${flags}`, input)).stdout);

for (const page of ["dimension", "transform", "clp"]) {
  for (const [, block] of readFileSync(`docs/${page}.md`, "utf8").matchAll(/```console\n([^]*?)```/g)) {
    for (const [, command, shown] of block.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm)) {
      // In the pages, … stands for any text.
      const pattern = shown
        .replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")
        .replaceAll(/^…\n/gm, "(?:.*\n)*")
        .replaceAll("…", ".*");
      test.serial(`docs/${page}.md: ${command}`, async t =>
        t.regex((await shell(command)).stdout, new RegExp(`^${pattern}$`)),
      );
    }
  }
}

test.serial("the linear form is printed with one query, which comes last", async t => {
  const problem = readProblem(
    (await shell("strahler transform --linearize 2", "p(0). p(X+Y) :- p(X), p(Y). false :- p(1). false :- p(2)."))
      .stdout,
  );
  t.true(isLinear(problem));
  t.is(problem.clauses.findIndex(isQuery), problem.clauses.length - 1);
});

test.serial("without an option nothing is trimmed, and simplifying may remove all", async t => {
  t.is((await shell("strahler transform --to clp", "p(1). q(2).")).stdout, "p(1).\nq(2).\n");
  t.is((await shell("strahler transform --to clp --simplify", "p(1). q(2).")).stdout, "% no clauses\n");
});

test.serial("a drawing keeps a name as text", async t => {
  const clauses = String.raw`'a"\\N&lt;'. false :- 'a"\\N&lt;', 'a"\\N&lt;'.`;
  const { stdout } = await shell("strahler transform --dot", clauses);
  t.true(
    stdout.includes(String.raw`p0 [label="a\"\\N&amp;lt;"];`) && stdout.includes('p0 -> p1 [label="c2", style=bold];'),
  );
  t.regex(
    (await shell("strahler transform --dot --more-than 0 --via fta", clauses)).stdout,
    /^digraph automaton[^]*label="c2", shape=box[^]*label=2/,
  );
});

test.serial("the output may go to a file, but never over the input", async t => {
  const folder = mkdtempSync(join(tmpdir(), "strahler-"));
  t.teardown(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, "in.pl"), "p(1).");
  t.like(await shell(`strahler transform '${folder}/in.pl' --to clp -o '${folder}/out.pl'`), { code: 0, stdout: "" });
  t.like(await shell(`strahler transform '${folder}/in.pl' -o '${folder}/in.pl'`), { code: 2 });
  t.deepEqual(
    ["in.pl", "out.pl"].map(name => readFileSync(join(folder, name), "utf8")),
    ["p(1).", "p(1).\n"],
  );
});

for (const [command, code, message] of [
  ["transform fixtures/fib.pl --at-most 1 --linearize 1", 2, /--at-most and --linearize cannot be used together/],
  ["transform fixtures/fib.pl --via fta", 2, /--via needs --more-than/],
  ["transform fixtures/fib.pl --at-most 99999999", 1, /--max-clauses raises it/],
  ["transform fixtures/fib.pl --at-most 100 --max-input 0.01", 1, /output .* --max-input raises it/],
  ["dimension fixtures/fib.pl --predicate fob", 2, /no predicate fob; the clauses have fib, false/],
  ["dimension fixtures/counting-change.pl --claim 'K =< B'", 2, /unknown variable B \(without --predicate/],
]) {
  test.serial(`strahler ${command} is refused`, async t => {
    const result = await shell(`strahler ${command}`);
    t.like(result, { code, stdout: "" });
    t.regex(result.stderr, message);
  });
}

test.serial("the bound covers false, unless one predicate is asked about", async t => {
  const clauses = "a(0). b(X) :- a(X), a(X). false :- b(X), b(X).";
  t.like(await json("", clauses), { status: "exact", bound: 2, reached: 2, fact: "(query 2)" });
  const report = await json("--predicate b --witness", clauses);
  t.like(report, { status: "exact", bound: 1, predicate: "b" });
  t.regex(report.model, /define-fun b \(\(x0 Int\) \(x1 Int\)\)/);
  t.regex(report.derivation, /\(clause 2\) \(b 0 1\)/);
});

test.serial("only feasible derivations count", async t => {
  t.like(await json("", "p(0). p(X+1) :- p(X), p(X), X < 3."), { status: "exact", bound: 3 });
  t.like(await json("--predicate q", "p(0). q(X) :- p(X), p(X), X > 0."), {
    status: "empty",
    bound: null,
    reached: null,
  });
});

test.serial("an atom that a body repeats counts each time, in both formats", async t => {
  const smtlib = `(declare-fun p (Int) Bool) (assert (p 0))
    (assert (forall ((x Int)) (=> (and (p x) (p x) (p x) (< x 2)) (p (+ x 1)))))
    (assert (=> (p 2) false)) (check-sat)`;
  for (const clauses of [smtlib, "p(0). p(X+1) :- p(X), p(X), p(X), X < 2. false :- p(2)."])
    t.like(await json("", clauses), { status: "exact", bound: 2 });
});
