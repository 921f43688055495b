import test from "ava";
import { stopChildren } from "../../adapters/process/children.ts";
import { checkClaim } from "../../src/api/dimension.ts";
import { findUnbounded } from "../../src/engines/unbounded/unbounded.ts";
import { Signature } from "../../src/formats/smtlib/signature.ts";
import { dimensionOf } from "../../src/horn/derivation.ts";
import { parameter } from "../../src/horn/model.ts";
import { ownNames, readStatement } from "../../src/stages/dimension/statement.ts";
import { INT } from "../../src/terms/sort.ts";
import { freeVariables } from "../../src/terms/walk.ts";
import { clp } from "../support/clp.ts";
import { context } from "../support/context.ts";

for (const [name, system, expected] of [
  ["doubling", clp`p(0). p(X+1) :- p(X), p(X).`, true],
  ["two predecessors", clp`p(0). p(1). p(X+2) :- p(X), p(X+1).`, true],
  ["branching in another predicate", clp`p(0). p(X+1) :- q(X). q(X) :- p(X), r(X). r(X) :- p(X).`, true],
  ["doubling that ends late", clp`p(0). p(X+1) :- p(X), p(X), X < 1000000.`, false],
  ["doubling that goes on only where no fact is", clp`p(0). p(X+1) :- p(X), p(X), X =\= 3.`, false],
  ["a sibling that is always a leaf", clp`p(0). p(X+1) :- p(X), p(0).`, false],
  ["McCarthy's function", clp`m(N,N-10) :- N > 100. m(N,X) :- N =< 100, m(N+11,Y), m(Y,X).`, false],
]) {
  test(`${name} is ${expected ? "" : "not "}found unbounded`, async t => {
    t.is((await findUnbounded(system, system.predicates, context())) !== undefined, expected);
  });
}

test("a letter is a position, unless the claim has a name that only the clauses have", t => {
  const system = clp`p(B,Size,A) :- B > Size + A.`;
  const own = ownNames(system, system.predicates[0]);
  const instrumented = { name: "p", sorts: [INT, INT, INT, INT] };
  const positions = text => {
    const used = freeVariables([readStatement(text, instrumented, new Signature(), own).formula]);
    return [0, 1, 2, 3, 4].filter(i => used.includes(parameter(i, INT)));
  };
  t.deepEqual(positions("K =< A"), [0, 3]);
  t.deepEqual(positions("Size =< A"), [1, 2]);
  t.deepEqual(positions("(<= (^ 3 K) Size)"), [1, 4]);
  t.throws(() => positions("2^K =< 3^K"), { message: /one base/ });
});

test("the leaves bound a power of the dimension, and no higher one", async t => {
  const trees = clp`t(1). t(Leaves) :- t(X), t(Y), Leaves = X + Y.`;
  t.like(await checkClaim(trees, "2^K =< Leaves", { timeout: 60 }), { status: "proved" });
  const { status, derivation } = await checkClaim(trees, "2^(K+1) =< Leaves + 1", { timeout: 60 });
  t.is(status, "refuted");
  const [leaves, k] = derivation.fact.map(value => Number(value.num));
  t.is(k, dimensionOf(derivation));
  t.true(2 ** (k + 1) > leaves + 1);
});

test.after.always(stopChildren);
