import { readFileSync } from "node:fs";
import test from "ava";
import { range } from "../../src/base/collections.ts";
import { readSmtlib } from "../../src/formats/smtlib/read.ts";
import { printSystem } from "../../src/formats/smtlib/print.ts";
import { isTooLong } from "../../src/horn/derivation.ts";
import { GENERATED, GOAL_ATOM, type Clause } from "../../src/horn/system.ts";
import { and, eq, not, or } from "../../src/terms/build.ts";
import { evaluator } from "../../src/terms/evaluate.ts";
import type { Term } from "../../src/terms/term.ts";
import { bvLiteral, bvValue } from "../../src/terms/theories/bit-vectors.ts";
import { runPipeline } from "../support/tables.ts";
import { RandomVectors, pairs } from "./support.ts";

const read = (text: string) => readSmtlib(text);
const NATIVE = { settings: { z3: "none" }, limits: { steps: 3_000_000 } };

/** A loop over two bit-vectors, with the verdict that enumeration gives. */
function randomLoop(seed: number) {
  const random = new RandomVectors(seed, 3 + (seed % 2));
  const { variables, width } = random;
  const predicate = { name: "p", sorts: variables.map(each => each.sort) };
  const atom = { predicate, args: variables };
  const start = eq(variables[0], random.literal());
  const [allowed, guard] = [or([random.formula(0), random.formula(0)]), or([random.formula(1), random.formula(0)])];
  const next = [random.vector(1), random.vector(1)];
  const bad = and([not(start), random.formula(0)]);
  const clauses = [
    { head: atom, body: [], constraint: and([start, allowed]) },
    { head: { predicate, args: next }, body: [atom], constraint: guard },
    { head: GOAL_ATOM, body: [atom], constraint: bad },
  ].map((clause, i): Clause => ({ ...clause, id: i + 1, origin: GENERATED }));
  const at = (point: bigint[]) => evaluator(new Map(variables.map((each, i) => [each, bvLiteral(point[i], width)])));
  const reached = new Map<string, bigint[]>();
  for (const point of pairs(width)) if (at(point)(clauses[0].constraint)) reached.set(`${point}`, point);
  for (const point of reached.values()) {
    const after = next.map(term => bvValue(at(point)(term) as Term)!);
    if (at(point)(guard)) reached.set(`${after}`, after);
  }
  const verdict = [...reached.values()].some(point => at(point)(bad)) ? "unsat" : "sat";
  return { problem: read(printSystem({ predicates: [predicate], clauses })), verdict };
}

for (const [stages, engine, least] of [
  [["integers"], { abstraction: 1, analysis: 1 }, 34],
  [[], "no-overflow", 24],
  [[], "execution", 28],
] as const) {
  test(`${stages[0] ?? engine} agrees with enumeration, and its witnesses check`, async t => {
    const counts = { sat: 0, unsat: 0, unknown: 0 };
    for (const seed of range(40)) {
      const { problem, verdict } = randomLoop(seed);
      const outcome = await runPipeline(problem, stages, engine, { ...NATIVE, limits: { steps: 100_000 } });
      counts[outcome.verdict]++;
      t.falsy(outcome.refuted, `seed ${seed}: ${outcome.reason}`);
      t.false(
        outcome.notices.some(notice => notice.kind === "warning"),
        `seed ${seed}`,
      );
      if (outcome.verdict !== "unknown") t.is(outcome.verdict, verdict, `seed ${seed}`);
    }
    t.true(counts.sat + counts.unsat >= least && Math.min(counts.sat, counts.unsat) >= 6, JSON.stringify(counts));
  });
}

function loop(start: string, guard: string, next: string, bad: string) {
  const variables = "((x W) (y W) (z W))";
  return read(`(set-logic HORN) (define-sort W () (_ BitVec 32)) (declare-fun p (W W W) Bool)
    (assert (forall ${variables} (=> ${start} (p x y z))))
    (assert (forall ${variables} (=> (and (p x y z) ${guard}) (p ${next}))))
    (assert (forall ${variables} (=> (and (p x y z) ${bad}) false)))`);
}

test("an equation that overflow breaks is kept modulo the width", async t => {
  const problem = loop(
    "(and (= x #x00000000) (= y z))",
    "true",
    "(bvadd x #x00000001) (bvadd y #x00000005) z",
    "(and (= x #x00000002) (distinct y (bvadd z #x0000000a)))",
  );
  t.like(await runPipeline(problem, [], "no-overflow", NATIVE), { verdict: "sat", certified: true });
});

test("a proof that holds only without overflow gives no sat", async t => {
  const problem = loop("(bvsgt x #x00000000)", "true", "(bvadd x #x00000001) y z", "(bvslt x #x00000000)");
  t.like(await runPipeline(problem, [], "no-overflow", NATIVE), { verdict: "unsat", certified: true });
});

test("a counterexample that needs unbounded integers gives no unsat", async t => {
  const problem = loop(
    "(= x #x7fffffff)",
    "(= x #x7fffffff)",
    "(bvadd x #x00000001) y z",
    "(and (bvsgt x y) (= y #x7fffffff))",
  );
  t.not((await runPipeline(problem, [], "no-overflow", NATIVE)).verdict, "unsat");
  t.like(await runPipeline(problem, ["integers"], "analysis", NATIVE), { verdict: "sat", certified: true });
});

test("a spurious counterexample makes the loose operator exact", async t => {
  const problem = read(`(set-logic HORN) (declare-fun p ((_ BitVec 8)) Bool)
    (assert (forall ((x (_ BitVec 8)) (y (_ BitVec 8)))
      (=> (= ((_ extract 0 0) x) #b0) (p (bvand x y)))))
    (assert (=> (p #x01) false))`);
  const outcome = await runPipeline(problem, ["integers"], "abstraction", NATIVE);
  t.like(outcome, { verdict: "sat", certified: true });
  t.true(outcome.notices.some(notice => notice.message?.startsWith("refining")));
});

test("more distinct values than the width has are refuted by ranges", async t => {
  const problem = read(`(set-logic HORN) (define-sort W () (_ BitVec 1)) (declare-fun p (W W W) Bool)
    (assert (forall ((x W) (y W) (z W)) (=> (distinct x y z) (p x y z))))
    (assert (forall ((x W) (y W) (z W)) (=> (p x y z) false)))`);
  t.like(await runPipeline(problem, ["integers"], "abstraction", NATIVE), { verdict: "sat", certified: true });
});

test("an overflow that is 2^31 steps away is found and checked", async t => {
  const problem = loop("(= x #x00000000)", "true", "(bvadd x #x00000001) y z", "(bvslt x #x00000000)");
  const outcome = await runPipeline(problem, ["simplify", "integers", "simplify"], "accelerated", NATIVE);
  t.like(outcome, { verdict: "unsat", certified: true });
  t.true(isTooLong(outcome.derivation!));
});

test("a relation between the bits of three registers is found", async t => {
  const problem = read(readFileSync("fixtures/theories/bit-vector-checksum.sat.smt2", "utf8"));
  t.like(await runPipeline(problem, [], "bit-candidates"), { verdict: "sat", certified: true });
});
