import test from "ava";
import { engineNamed } from "../support/tables.ts";
import { byBound } from "../../src/engines/induction/bound.ts";
import { generalize } from "../../src/engines/induction/generalize.ts";
import { byInduction, inductiveGeneralization } from "../../src/engines/induction/induction.ts";
import { instrument } from "../../src/stages/dimension/instrument.ts";
import { relationsOf } from "../../src/engines/relations/relations.ts";
import { printStatement } from "../../src/stages/dimension/statement.ts";
import { unknown } from "../../src/reasoning/engine.ts";
import { provesQueries } from "../../src/reasoning/weaken/houdini.ts";
import { parameter } from "../../src/horn/model.ts";
import { eq, int, le } from "../../src/terms/build.ts";
import { INT } from "../../src/terms/sort.ts";
import { checkDerivation, checkModel } from "../../src/checker/check.ts";
import { clp } from "../support/clp.ts";
import { context } from "../support/context.ts";

const [x, k] = [parameter(0, INT), parameter(1, INT)];
const unary = { name: "p", sorts: [INT, INT] };
const native = { name: "native", solve: (system, given) => engineNamed("native", clp`p.`).solve(system, given) };
const patient = { seconds: 60 };
const mc91 = query =>
  clp`mc91(N,X) :- N>100, X=N-10.  mc91(N,X) :- N=<100, mc91(N+11,Y), mc91(Y,X).  false :- N=<101, mc91(N,X), ${query}.`;

test("a constant that moves with the level becomes a multiple of K", t => {
  const candidates = generalize(
    [0, 2, 4].map(n => le(int(n), x)),
    k,
  ).map(each => printStatement(each, unary).clp);
  t.true(candidates.includes("2*K =< A"));
});

test("the levels of the first dimensions generalise to a proof for all", async t => {
  const system = clp`p(0). p(X+3) :- p(X), p(X). false :- p(X), X mod 3 = 1.`;
  const stage = instrument(system);
  const levels = [0, 3, 6].map(n => new Map([[system.predicates[0], eq(x, int(n))]]));
  const invariants = await inductiveGeneralization(stage, levels, context(60));
  t.true(await provesQueries(stage.system, invariants, context(60)));
  t.like(await checkModel(system, await stage.modelBack(invariants, context(60)), context(60)), { status: "valid" });
});

test("with a bound, the lower part alone decides the system", async t => {
  const [safe, unsafe] = [mc91("X =\\= 91"), mc91("N < 99")];
  const log = [];
  const proof = await byBound(native).solve(safe, { ...context(60), log: line => log.push(line) });
  t.true(log.includes("no derivation has a dimension above 2"));
  t.like(await checkModel(safe, proof.model, context(60)), { status: "valid" });
  const refutation = await byBound(native).solve(unsafe, context(60));
  t.like(await checkDerivation(unsafe, refutation.derivation, context(60)), { status: "valid" });
});

test("the bound covers the query, which may be higher than every predicate", async t => {
  const system = clp`a(1). false :- a(X), a(Y), X = Y.`;
  t.is((await byBound(native).solve(system, context(60))).verdict, "unsat");
  t.is((await byBound(native, { maxDimension: 0 }).solve(system, context(60))).verdict, "unknown");
});

test("induction gives witnesses for the clauses that it was given", async t => {
  const doubling = query => clp`p(0). p(X+1) :- p(X), p(X). false :- p(X), ${query}.`;
  const [safe, unsafe] = [doubling("X < 0"), doubling("X = 5")];
  t.like(await checkModel(safe, (await byInduction(native, patient).solve(safe, context(60))).model, context(60)), {
    status: "valid",
  });
  t.like(
    await checkDerivation(
      unsafe,
      (await byInduction(native, patient).solve(unsafe, context(60))).derivation,
      context(60),
    ),
    { status: "valid" },
  );
});

test("induction says unknown when its engine does", async t => {
  const helpless = { name: "helpless", solve: async () => unknown("no idea") };
  t.deepEqual(await byInduction(helpless, patient).solve(mc91("X > 91"), context(60)), unknown("no idea"));
});

test("the dimension of Fib is at most half its argument", async t => {
  const { system } = instrument(clp`fib(A,A) :- A>=0, A=<1.  fib(A,B+C) :- A>1, fib(A-2,B), fib(A-1,C).`);
  const { bounds } = await relationsOf(system, system.predicates, new Map(), context(60));
  t.true(
    bounds
      .get(system.predicates[0])
      .map(each => printStatement(each, system.predicates[0]).clp)
      .includes("2*K =< A"),
  );
});
