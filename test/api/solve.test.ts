// The built package, as a library user has it.
import test from "ava";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { check, parse, printModel, readModel, shutdown, solve, UsageError } from "../../dist/index.js";

const FIB = "fib(A,A) :- A>=0, A=<1. fib(A,B1+B2) :- A>1, fib(A-2,B2), fib(A-1,B1).";
const safe = () => parse(`${FIB} false :- fib(A,B), A>5, B<A.`);
const unsafe = () => parse(`${FIB} false :- fib(A,B), A=6, B=8.`);
/** Safe, but only by an invariant that is not linear. */
const hard = () =>
  parse("p(0,0). p(X+1,Y+2*X+1) :- p(X,Y). q(0,0). q(X+1,Y+4*X+2) :- q(X,Y). false :- p(X,Y), q(X,Z), Z=\\=2*Y.");
const says = (answer: (system: never) => object) => ({ name: "mock", solve: async (system: never) => answer(system) });

test.after.always(shutdown);

for (const decompose of ["off", "direct", "fta"]) {
  for (const engine of ["polyhedra", "portfolio"]) {
    test.serial(`${engine} with decomposition ${decompose} proves and refutes`, async t => {
      for (const [problem, verdict] of [
        [safe(), "sat"],
        [unsafe(), "unsat"],
      ] as const) {
        const result = await solve(problem, {
          engine,
          decompose,
          timeout: 120,
          ...(engine === "polyhedra" && { z3: "none" }),
        });
        t.like(result, { verdict, certified: true, decomposition: decompose });
        t.is((await check(problem, result, { z3: "none" })).status, "valid");
      }
    });
  }
}

test.serial("one job and one engine repeat their witness", async t => {
  const witness = async () => {
    const problem = safe();
    return printModel(
      problem,
      (await solve(problem, { engine: "polyhedra", z3: "none", jobs: 1, seed: 7, decompose: "fta" })).model,
    );
  };
  t.is(await witness(), await witness());
});

test.serial("aborting gives unknown, and progress is heard before", async t => {
  const controller = new AbortController();
  const onProgress = ({ lane }: { lane?: string }) => lane === "analysis" && controller.abort("enough");
  const result = await solve(hard(), { z3: "none", jobs: 2, signal: controller.signal, onProgress });
  t.is(result.verdict, "unknown");
  t.regex(result.reason, /^enough/);
});

test.serial("an earlier model, given as hints, is the proof", async t => {
  const problem = parse("p(0). p(X+2) :- p(X). false :- p(1000001).");
  const options = { z3: "none", jobs: 1, lanes: [], timeout: 120 };
  const hinted = (body: string) =>
    solve(problem, { ...options, hints: readModel(`((define-fun p ((x Int)) Bool ${body}))`, problem) });
  t.is((await hinted("(and (= (mod x 2) 0) (< x 5))")).verdict, "sat");
  t.is((await hinted("(< x 5)")).verdict, "unknown");
});

test.serial("a plugged-in engine is believed only as far as its witness holds", async t => {
  const problem = parse("p(0). p(X+2) :- p(X). false :- p(1000001).");
  const alone = { z3: "none", lanes: [], timeout: 120 };
  const model = (body: string) =>
    says(system => ({ verdict: "sat", model: readModel(`((define-fun p ((x Int)) Bool ${body}))`, system) }));
  t.like(await solve(problem, { ...alone, engines: [model("(= (mod x 2) 0)")] }), {
    verdict: "sat",
    certified: true,
    engine: "mock",
  });
  t.like(await solve(problem, { ...alone, engines: [model("(and (= (mod x 2) 0) (< x 5))")] }), {
    verdict: "sat",
    certified: true,
  });
  t.is((await solve(problem, { ...alone, engines: [model("(< x 5)")] })).verdict, "unknown");
  const bare = [says(() => ({ verdict: "sat" }))];
  t.is((await solve(problem, { ...alone, engines: bare })).verdict, "unknown");
  t.is((await solve(problem, { ...alone, engines: bare, requireCertificate: true })).verdict, "unknown");
  t.is((await solve(problem, { ...alone, engines: [says(() => JSON.parse("{"))] })).verdict, "unknown");
});

test.serial("dumps are problems that read back", async t => {
  const dump = mkdtempSync(join(tmpdir(), "strahler-dump-"));
  t.teardown(() => rmSync(dump, { recursive: true }));
  await solve(safe(), { z3: "none", jobs: 1, decompose: "direct", dump });
  t.true(readdirSync(dump).includes("direct-more-than-0-polyhedra.smt2"));
  for (const name of readdirSync(dump)) t.true(parse(readFileSync(join(dump, name), "utf8")).clauses.length > 0);
});

test.serial("overlapping calls keep their own answers", async t => {
  const results = await Promise.all([safe(), unsafe(), safe()].map(problem => solve(problem, { timeout: 120 })));
  t.deepEqual(
    results.map(result => result.verdict),
    ["sat", "unsat", "sat"],
  );
});

test.serial("two cores find a model that only a tree automaton gives", async t => {
  const problem = parse(readFileSync("fixtures/theories/formula-one-value.sat.smt2", "utf8"));
  t.like(await solve(problem, { jobs: 2, timeout: 60 }), { verdict: "sat", certified: true });
});

test("bad options are refused by name", async t => {
  await t.throwsAsync(solve(safe(), { jobs: 0 }), { instanceOf: UsageError, message: /jobs/ });
  await t.throwsAsync(solve(safe(), { engine: "spacer", z3: "none" }), { instanceOf: UsageError });
});

test.serial("the examples in the manual run", t => {
  const examples = [...readFileSync("docs/api.md", "utf8").matchAll(/```js\n(.*?)```/gs)];
  t.is(examples.length, 3);
  for (const [, code] of examples)
    t.regex(execFileSync(process.execPath, ["--input-type=module", "-e", code], { encoding: "utf8" }), /^sat\n/);
});
