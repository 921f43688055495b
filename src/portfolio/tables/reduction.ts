// Programs whose clauses are mostly blocks and calls, as compilers write them, reduced to their states and steps.
import { featuresOf } from "../../horn/features.ts";
import { unchanged, type Stage } from "../../reasoning/stage.ts";
import { inputsOfSummaries, withContexts } from "../../stages/contexts.ts";
import type { EngineRow, Lane, Rows } from "../row.ts";
import { hasCells } from "./applies.ts";
import { allOf, products, type Kind } from "./kinds.ts";

const STAGES: readonly Stage[] = [
  {
    name: "unfold",
    about: "only the heads of loops and recursions stay, with a clause for each path between them",
    preserves: "both",
    applies: system => !featuresOf(system).quantifiers && !featuresOf(system).calls,
    apply: async (system, { budget }) => (await import("../../stages/unfold/unfold.ts")).unfold(system, budget),
  },
  {
    name: "contexts",
    about: "recursive summaries hold only of the inputs that they are called with",
    preserves: "both",
    optional: true,
    applies: system => inputsOfSummaries(system).size > 0,
    apply: withContexts,
  },
  {
    name: "totals",
    about: "the sum of each mapping that a step changes as a further argument",
    preserves: "both",
    optional: true,
    applies: hasCells,
    async apply(system, { budget }) {
      const ghosts = (await import("../../stages/arrays/summands.ts")).changingTotals(system, budget);
      if ([...ghosts.values()].every(each => each.length === 0)) return unchanged(system);
      return (await import("../../stages/arrays/sums.ts")).withSums(system, ghosts, budget);
    },
  },
  {
    name: "queried-cells",
    about: "arrays as their cells at fixed places, and at any index where a query reads them",
    preserves: "sat",
    optional: true,
    applies: hasCells,
    apply: async (system, { budget }) => (await import("../../stages/unfold/cells.ts")).toQueriedCells(system, budget),
  },
  {
    name: "prune",
    about: "the passes of simplification that keep every predicate and path apart",
    preserves: "both",
    applies: () => true,
    apply: async (system, { budget }) =>
      (await import("../../stages/simplify/simplify.ts")).simplify(system, budget, {
        equations: false,
        inline: false,
        merge: false,
      }),
  },
];

const ENGINES: readonly EngineRow[] = [
  {
    name: "guesses",
    about: "equations, orders and the clauses' own tests, guessed as the query needs them",
    needs: ["candidates"],
    applies: system => featuresOf(system).arithmetic,
    make: async () => ({ solve: (await import("../../engines/guesses/guesses.ts")).guesses }),
  },
];

const STEPS = ["unfold", "flatten", "prune"];
const CELLS = ["queried-cells", "prune"];
const TOTALS = ["unfold", "contexts", "totals", "flatten", "prune", ...CELLS];

const FEWEST_BLOCKS = 12;

/** Calls, and a state with arrays that is handed from block to block. */
const blocks: Kind = input => input.arrays && !input.linear && input.predicates >= FEWEST_BLOCKS;

// prettier-ignore
const LANES: readonly Lane[] = [
  { name: "steps-guesses", stages: TOTALS, engine: "guesses", shares: [600, 1200, 100], after: 250, fades: 4000,
    when: blocks },
  { name: "steps-search", stages: STEPS, engine: { bounded: 1, unrolling: 1 }, shares: [400, 800, 100], after: 250,
    fades: 3000, when: blocks },
  { name: "steps-spacer", stages: TOTALS, engine: "spacer", shares: [200, 400, 100], after: 600, fades: 1500,
    when: blocks },
  { name: "steps-polynomials", stages: [...STEPS, ...CELLS], engine: "polynomials", shares: [200, 400, 100], after: 600,
    fades: 3000, when: allOf(blocks, products) },
];

export const REDUCTION: Rows = { stages: STAGES, engines: ENGINES, lanes: LANES };
