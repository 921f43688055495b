// Stages, engines and lanes that are not in the tables, run as if they were.
import test from "ava";
import { Budget } from "../../src/base/budget.ts";
import { GaveUp } from "../../src/base/errors.ts";
import { readProblem } from "../../src/formats/read.ts";
import { featuresOf } from "../../src/horn/features.ts";
import { execute } from "../../src/portfolio/execute.ts";
import { runPortfolio } from "../../src/portfolio/portfolio.ts";
import { Selection } from "../../src/portfolio/selection.ts";
import { TABLES, TECHNIQUES } from "../../src/portfolio/tables.ts";
import { unchanged } from "../../src/reasoning/stage.ts";
import { environment, nativeRow, runPipeline } from "../support/tables.ts";
import { onlyIntegers, signs } from "./recipe.ts";

const flagged = query =>
  readProblem(`(declare-fun p (Bool Int) Bool)
  (assert (p true 0))
  (assert (forall ((b Bool) (x Int)) (=> (p b x) (p b (+ x 1)))))
  (assert (forall ((b Bool) (x Int)) (=> (and (p b x) ${query}) false)))`);
const [SAFE_BY_SIGN, SAFE_BY_FLAG, UNSAFE] = ["(< x 0)", "(not b)", "(= x 2)"].map(flagged);

const tablesWith = ({ stages = [], engines = [], lanes = TABLES.lanes }) => ({
  stages: [...TABLES.stages, ...stages],
  engines: [...TABLES.engines, ...engines],
  lanes,
});
const behind = (stage, problem, engine = "bounded", engines = []) =>
  runPipeline(problem, [stage.name], engine, { tables: tablesWith({ stages: [stage], engines }) });

/** Runs the portfolio with each job on this thread, yet as far from the others as on a worker. */
function race(problem, tables, options = {}) {
  const started = [];
  const host = {
    cores: () => 2,
    wake() {},
    takeRoom: () => true,
    mustYield: () => false,
    megabytes: () => 0,
    start(job, _, notify) {
      started.push(job);
      const budget = new Budget();
      const outcome = execute(job, environment(problem, options, tables), budget, { notify, received: () => [] });
      return {
        outcome,
        pause() {},
        resume() {},
        hint() {},
        cancel: reason => budget.cancel(reason),
        megabytes: () => 0,
      };
    },
  };
  const circumstances = { features: { ...featuresOf(problem), fitsMainThread: false }, jobs: 2, z3: undefined };
  return runPortfolio(host, { memory: 1, ...options }, circumstances, performance.now(), tables).then(result => ({
    ...result,
    started,
  }));
}

const lane = (name, stages, engine) => ({ name, stages, engine });

test("the recipe: an engine with one row runs in the lane search", async t => {
  const tables = tablesWith({ engines: [nativeRow(signs, "no integer is negative", { weight: 1 })] });
  const others = TABLES.engines.map(row => row.name);
  const result = await race(SAFE_BY_SIGN, tables, { lanes: ["search"], disable: others });
  t.like(result, { verdict: "sat", method: "search", certified: true });
  t.deepEqual(
    result.started.map(job => job.engine),
    [{ signs: 1 }],
  );
});

test("the recipe: a stage takes both witnesses back", async t => {
  t.like(await behind(onlyIntegers, SAFE_BY_SIGN, "signs", [nativeRow(signs, "")]), {
    verdict: "sat",
    certified: true,
  });
  t.like(await behind(onlyIntegers, UNSAFE), { verdict: "unsat", certified: true });
});

test("a spurious counterexample of a one-way stage never becomes unsat", async t => {
  const withWayBack = derivationBack => ({
    ...onlyIntegers,
    apply: (...given) => ({ ...onlyIntegers.apply(...given), derivationBack }),
  });
  const stages = [
    onlyIntegers,
    withWayBack(async derivation => derivation),
    withWayBack(() => Promise.reject(new GaveUp("too hard"))),
  ];
  for (const stage of stages) {
    const outcome = await behind(stage, SAFE_BY_FLAG);
    t.is(outcome.verdict, "unknown");
    t.regex(outcome.reason, /spurious/);
  }
  const bare = nativeRow({ name: "bare", solve: async () => ({ verdict: "unsat" }) }, "");
  t.is((await behind(onlyIntegers, SAFE_BY_FLAG, "bare", [bare])).verdict, "unknown");
  const tables = tablesWith({ stages: [onlyIntegers], lanes: [lane("abstract", ["only-integers"], "bounded")] });
  t.is((await race(SAFE_BY_FLAG, tables, { certify: false })).verdict, "unknown");
});

test("a stage may refine itself after a spurious counterexample", async t => {
  const refining = {
    ...onlyIntegers,
    apply: (old, context) => ({ ...onlyIntegers.apply(old, context), refine: async () => unchanged(old) }),
  };
  t.like(await behind(refining, SAFE_BY_FLAG, { bounded: 1, analysis: 1 }), { verdict: "sat", certified: true });
});

test("a prefix is computed once for all lanes, and again only for the way back", async t => {
  let applied = 0;
  const counted = { ...onlyIntegers, apply: (...given) => (applied++, onlyIntegers.apply(...given)) };
  const idle = nativeRow({ name: "idle", solve: async () => ({ verdict: "unknown", reason: "idle" }) }, "");
  const idleLanes = ["a", "b", "c", "d"].map(name => lane(name, ["only-integers"], "idle"));
  const run = lanes => race(UNSAFE, tablesWith({ stages: [counted], engines: [idle], lanes }));
  t.is((await run(idleLanes)).started.length, 4);
  t.is(applied, 1);
  t.like(await run([...idleLanes, lane("last", ["only-integers"], "bounded")]), {
    verdict: "unsat",
    certified: true,
    method: "last",
  });
  t.is(applied, 3);
});

test("an engine is asked about the system that reaches it, and gets no thread where it does not apply", async t => {
  const picky = name =>
    nativeRow({ ...signs, name, applies: system => system.predicates[0].sorts.length === Number(name) }, "");
  const lanes = [
    lane("first", ["only-integers"], "bounded"),
    lane("two", ["only-integers"], "2"),
    lane("one", ["only-integers"], "1"),
  ];
  const result = await race(
    SAFE_BY_SIGN,
    tablesWith({ stages: [onlyIntegers], engines: [picky("1"), picky("2")], lanes }),
  );
  t.is(result.method, "one");
  t.deepEqual(
    result.started.map(job => job.name),
    ["first", "one"],
  );
});

test("a switch turns off what it names, wherever that is used", t => {
  const without = name => new Selection(TABLES, { disable: [name] }, true);
  t.false("refinement" in without("polyhedra").team("native"));
  for (const { name } of TABLES.engines) t.deepEqual(without(name).team(name), {}, name);
  for (const { name } of TABLES.stages) t.false(without(name).stages([name])?.includes(name) ?? false, name);
  for (const { needs = [] } of [...TABLES.engines, ...TABLES.lanes])
    for (const name of needs) t.true(name in TECHNIQUES, name);
});

test("clauses that inlining makes linear get the engines for transition systems", async t => {
  const problem = readProblem(`(declare-fun main (Int) Bool) (declare-fun node (Int Int) Bool)
    (assert (forall ((x Int)) (node x (+ x 2))))
    (assert (main 0))
    (assert (forall ((x Int) (y Int)) (=> (and (main x) (node x y)) (main y))))
    (assert (forall ((x Int)) (=> (and (main x) (< x 0)) false)))`);
  t.false(featuresOf(problem).linear);
  t.like(await race(problem, TABLES, { z3: "none", lanes: ["transition"] }), { verdict: "sat", certified: true });
});
