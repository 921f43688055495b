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
const arithmetic = (input: Features): boolean => input.arithmetic;
const otherTheory = (input: Features): boolean => !input.arithmetic;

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
    { name: "spacer", stages: [], engine: "spacer", shares: [35, 200, 100], after: 0 },
    { name: "analysis", stages: ["simplify"], engine: "analysis", shares: [28, 36, 100], after: 150, when: arithmetic },
    { name: "analysis", stages: ["simplify"], engine: "analysis", shares: [8, 12, 100], after: 150, when: otherTheory },
    { name: "abstraction", stages: ["simplify"], engine: "abstraction", shares: [18, 30, 100], after: 450,
      when: arithmetic },
    { name: "search", stages: ["simplify"], engine: "search", shares: [7, 10, 100], after: 600 },
    { name: "spacer-global", stages: ["simplify"], engine: "spacer-global", shares: [8, 12, 100], after: 800 },
    { name: "spacer-simplified", stages: ["simplify"], engine: "spacer", shares: [10, 20, 100], after: 600,
      needs: ["configurations"], when: otherTheory },
    { name: "spacer-reseeded", stages: ["simplify"], engine: "spacer-reseeded", shares: [0, 0, 60], after: 1000 },
    { name: "cooperation", stages: ["simplify"], engine: "spacer-global", strengthened: true, shares: [6, 8, 100],
      after: 1500, needs: ["cooperation"] },
  ],
};
