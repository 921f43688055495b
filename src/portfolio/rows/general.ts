import { abstraction } from "../../engines/abstraction/abstraction.ts";
import { analysis } from "../../engines/analysis/analysis.ts";
import { refinement } from "../../engines/refinement/refinement.ts";
import * as search from "../../engines/search/engines.ts";
import type { Features } from "../../horn/features.ts";
import { simplification } from "../../stages/simplify/simplify.ts";
import { nativeRow, spacerRow, type Rows } from "../row.ts";

const SEARCH = ["search"];
const refuter = (weight: number): { weight: number; needs: string[]; refutesOnly: true } => ({
  weight,
  needs: SEARCH,
  refutesOnly: true,
});
const overReals = (input: Features): boolean => input.linear && input.linearArithmetic && input.reals;
/** What the general lanes are best at. Every other kind of problem has lanes of its own, which they must not crowd out. */
const plain = (input: Features): boolean => input.arithmetic && !overReals(input);
const special = (input: Features): boolean => !plain(input);
const overTrees = (input: Features): boolean => input.recursiveDatatypes && !input.arrays;
const mostlyNumbers = (input: Features): boolean => special(input) && !overTrees(input) && !input.bitVectors;
const SIMPLE = ["simplify"];

export const general: Rows = {
  stages: [simplification],
  engines: [
    // A step of the analysis takes about twice the time of the others'.
    nativeRow(analysis, "abstract interpretation, and candidate invariants", { weight: 22 }),
    nativeRow(search.bounded, "bounded model checking", refuter(4)),
    nativeRow(search.tabling, "evaluation from the query, with a table of calls", refuter(3)),
    nativeRow(search.byDimension, "unrolling by dimension, lowest first", {
      ...refuter(3),
      needs: ["search", "dimension"],
    }),
    nativeRow(search.unrolling, "unrolling of non-linear clauses", refuter(3)),
    nativeRow(search.forward, "running the clauses on values", refuter(1)),
    nativeRow(search.inductive, "k-induction", { weight: 2, needs: SEARCH }),
    nativeRow(search.closure, "the derivable facts as a union of cubes", { weight: 2, needs: SEARCH }),
    nativeRow(search.closureBackward, "the same, from the query", { weight: 1, needs: SEARCH }),
    nativeRow(search.accelerated, "bounded model checking with accelerated loops", refuter(1)),
    nativeRow(abstraction, "predicate abstraction with refinement", { weight: 26 }),
    nativeRow(refinement, "removal of spurious counterexamples by automata difference", {
      weight: 2,
      needs: ["polyhedra"],
    }),
    spacerRow("spacer", "Z3 Spacer", {}),
    spacerRow("spacer-global", "Spacer with global guidance", { "fp.spacer.global": "true" }),
    spacerRow("spacer-reseeded", "Spacer with another seed and order", {
      "fp.spacer.random_seed": "1",
      "fp.spacer.order_children": "2",
      "fp.spacer.iuc.arith": "2",
    }),
  ],
  // prettier-ignore
  lanes: [
    { name: "spacer", stages: [], engine: "spacer", shares: [35, 200, 100], after: 0, when: plain },
    { name: "spacer", stages: [], engine: "spacer", shares: [100, 300, 100], after: 0, fades: 1800, when: special },
    { name: "analysis", stages: SIMPLE, engine: "analysis", shares: [28, 36, 100], after: 150, when: plain },
    { name: "analysis", stages: SIMPLE, engine: "analysis", shares: [8, 16, 100], after: 700, when: mostlyNumbers },
    { name: "locations", stages: ["locations", "simplify"], requires: "locations", engine: "analysis",
      shares: [20, 40, 100], after: 550, fades: 1000, when: input => plain(input) && input.linear },
    { name: "abstraction", stages: SIMPLE, engine: "abstraction", shares: [18, 30, 100], after: 450, when: plain },
    { name: "search", stages: SIMPLE, engine: "search", shares: [7, 12, 100], after: 500, when: plain },
    { name: "search", stages: SIMPLE, engine: "search", shares: [5, 10, 100], after: 1200, when: special },
    { name: "spacer-global", stages: SIMPLE, engine: "spacer-global", shares: [8, 12, 100], after: 800,
      when: input => !overTrees(input) },
    { name: "spacer-simplified", stages: SIMPLE, engine: "spacer", shares: [10, 20, 100], after: 900,
      needs: ["configurations"], when: input => !input.arithmetic && !overTrees(input) },
    { name: "spacer-reseeded", stages: SIMPLE, engine: "spacer-reseeded", shares: [0, 0, 60], after: 1000 },
    { name: "cooperation", stages: SIMPLE, engine: "spacer-global", strengthened: true, shares: [6, 8, 100],
      after: 1500, needs: ["cooperation"], when: input => !overTrees(input) },
  ],
};
