import test from "ava";
import { TooLarge } from "../../src/base/errors.ts";
import { Budget, OutOfBudget } from "../../src/base/budget.ts";
import { atMost } from "../../src/stages/dimension/at-most.ts";
import { lowerPart, upperPart } from "../../src/stages/dimension/decomposition.ts";
import { moreThanByDifference } from "../../src/stages/dimension/more-than-difference.ts";
import { moreThanDirect } from "../../src/stages/dimension/more-than-direct.ts";
import { dimensionCeilings, leastDimensions } from "../../src/stages/dimension/shape.ts";
import { printClp } from "../../src/formats/clp/print.ts";
import { GOAL } from "../../src/horn/system.ts";
import { clp } from "../support/clp.ts";
import { forAll, grammars, texts, traces, trees } from "../support/trees.ts";

const fib = clp`fib(A,A) :- A>=0, A=<1.  fib(A,B) :- A>1, fib(A-2,C), fib(A-1,D), B=C+D.  false :- A>5, fib(A,B), B<A.`;

/** The largest size at which the trees are still few enough to list. */
function affordableSize(system) {
  let size = 4;
  while (size < 16 && [GOAL, ...system.predicates].every(root => trees(system, size, root).length < 120)) size++;
  return size;
}

function checkParts(t, system, size, dimensions) {
  const all = trees(system, size);
  for (const k of dimensions) {
    const low = texts(all.filter(tree => tree.dimension <= k));
    const high = texts(all.filter(tree => tree.dimension > k));
    // Without merging repeats: these two have each tree once.
    t.is(`${texts(trees(atMost(system, k).system, size))}`, `${low}`);
    t.is(`${texts(trees(moreThanByDifference(system, k).system, size))}`, `${high}`);
    t.is(`${traces(atMost(system, k, { form: "compact" }), size)}`, `${low}`);
    t.is(`${traces(moreThanDirect(system, k), size)}`, `${high}`);
  }
  return all;
}

test("the parts of a random system have exactly the trees on their side of k", async t => {
  const seen = new Set();
  await forAll(grammars, 80, system =>
    checkParts(t, system, affordableSize(system), [0, 1, 2]).forEach(tree => seen.add(tree.dimension)),
  );
  t.true([0, 1, 2].every(dimension => seen.has(dimension)));
});

test("every combination of child dimensions lands in the right part", t => {
  const ladder = "d0. d1 :- d0, d0. d2 :- d1, d1. d3 :- d2, d2. any :- d0. any :- d1. any :- d2.";
  checkParts(t, clp`${ladder} any :- d3. false :- any, any, any.`, 49, [0, 1, 2, 3, 4]);
  checkParts(t, clp`${ladder} false :- any, any, any, any, any.`, 41, [1, 2, 3]);
});

test("three equal children have dimension one", t => {
  const system = clp`a. b. c. false :- a, b, c.`;
  t.deepEqual(traces(atMost(system, 0)), []);
  t.deepEqual(traces(atMost(system, 1)), ["c4(c1,c2,c3)"]);
});

test("Fib at most 0 has four clauses before trimming", t => {
  t.deepEqual(
    atMost(fib, 0, { trim: false }).system.clauses.map(clause => clause.head.predicate.name),
    ["fib(0)", "false(0)", "fib[0]", "false"],
  );
});

test("the difference for Fib and 0 has one product transition and one helper", t => {
  const shape = moreThanByDifference(fib, 0).system.clauses.map(({ head, body }) =>
    [head, ...body].map(atom => atom.predicate.name).join(" "),
  );
  t.deepEqual(shape.sort(), [
    "false fib(>0)",
    "fib(0)",
    "fib(>0) fib{0,>0} fib{0,>0}",
    "fib{0,>0} fib(0)",
    "fib{0,>0} fib(>0)",
  ]);
});

test("a linear system has nothing above dimension 0", t => {
  const system = clp`p(0). p(X+1) :- p(X). false :- p(X), X<0.`;
  for (const method of ["direct", "fta"]) t.deepEqual(upperPart(system, 0, method).system.clauses, []);
});

test("a part can be decomposed again, though its clauses share their ids", t => {
  const once = atMost(fib, 2).system;
  const twice = moreThanByDifference(once, 1);
  t.deepEqual(traces(twice, 10), texts(trees(fib, 10).filter(tree => tree.dimension === 2)));
});

test("building a part twice gives the same clauses in the same order", t => {
  for (const build of [() => lowerPart(fib, 2), () => upperPart(fib, 2, "fta"), () => upperPart(fib, 2, "direct")]) {
    t.is(printClp(build().system), printClp(build().system));
  }
});

test("the least dimension is that of some tree, and no tree passes the ceiling", async t => {
  await forAll(grammars, 60, system => {
    const [least, ceilings, size] = [leastDimensions(system), dimensionCeilings(system), affordableSize(system)];
    for (const root of [GOAL, ...system.predicates]) {
      t.true(
        trees(system, size, root).every(
          ({ dimension }) => least.get(root) <= dimension && dimension <= ceilings.get(root),
        ),
      );
    }
    const lowest = [0, 1, 2, 3, 4].find(k => atMost(system, k).system.clauses.length > 0);
    t.is(least.get(GOAL), lowest);
    t.is(ceilings.get(GOAL) === Infinity, moreThanDirect(system, 7).system.clauses.length > 0);
  });
});

const wide = clp`p(0). p(X) :- ${Array.from({ length: 200 }, (_, i) => `p(X${i})`)}. false :- p(X), X>0.`;

test("a body of 200 atoms decomposes in polynomial size", t => {
  t.true(lowerPart(wide, 2).system.clauses.length < 410);
  t.is(upperPart(wide, 0, "direct").system.clauses.length, 4);
  t.is(upperPart(wide, 0, "fta").system.clauses.length, 5);
  t.true(upperPart(wide, 1, "direct").system.clauses.length < 20_200);
  t.true(upperPart(wide, 1, "fta").system.clauses.length < 21_000);
});

test("a part past the limit is refused, and the message names the option", t => {
  const limits = { clauses: 5000 };
  for (const build of [
    () => atMost(wide, 2, { limits }),
    () => upperPart(wide, 1, "direct", { limits }),
    () => upperPart(wide, 1, "fta", { limits }),
    () => lowerPart(fib, 1e9),
    () => upperPart(fib, 1e9, "direct"),
    () => upperPart(fib, 1e9, "fta"),
    () => upperPart(fib, 100_000, "fta"),
  ])
    t.throws(build, { instanceOf: TooLarge, message: /--max-clauses/ });
});

test("building polls the budget", t => {
  for (const method of ["direct", "fta"])
    t.throws(() => upperPart(wide, 1, method, { budget: new Budget({ steps: 5000 }) }), { instanceOf: OutOfBudget });
});

test("a chain of 20,000 predicates decomposes", t => {
  const chain = clp`p0. ${Array.from({ length: 20_000 }, (_, i) => `p${i + 1} :- p${i}.`).join("\n")} false :- p20000, p20000.`;
  t.deepEqual(
    [lowerPart(chain, 0), upperPart(chain, 0, "direct"), upperPart(chain, 0, "fta")].map(
      part => part.system.clauses.length,
    ),
    [0, 20_002, 20_002],
  );
});
