// Programs whose clauses are mostly blocks and calls, as compilers write them, reduced to their states and steps.
import { featuresOf } from "../../horn/features.ts";
import type { Stage } from "../../reasoning/stage.ts";
import { inputsOfSummaries, withContexts } from "../../stages/contexts.ts";
import type { EngineRow, Lane, Rows } from "../row.ts";
import { allOf, blocks, products } from "./kinds.ts";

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
    name: "prune",
    about: "the passes of simplification that keep every predicate and path apart",
    preserves: "both",
    applies: () => true,
    apply: async (system, { budget }) => (await import("../../stages/simplify/simplify.ts")).prune(system, budget),
  },
];

const ENGINES: readonly EngineRow[] = [
  {
    name: "guesses",
    about: "equations, orders and the clauses' own tests, guessed as the query needs them",
    needs: ["candidates"],
    applies: system => featuresOf(system).arithmetic && !featuresOf(system).quantifiers,
    make: async () => ({ solve: (await import("../../engines/guesses/guesses.ts")).guesses }),
  },
  {
    name: "cone-guesses",
    about: "those guesses, on the numbers, cells and sums that the query depends on",
    needs: ["candidates", "guesses"],
    async make({ engine }) {
      return { solve: (await import("../../engines/cones.ts")).byCones(engine("guesses"), { totals: true }) };
    },
  },
  {
    name: "cone-polynomials",
    about: "polynomial invariants of the numbers and cells that the query depends on",
    needs: ["polynomials"],
    applies: system => featuresOf(system).products,
    async make({ engine }) {
      return { solve: (await import("../../engines/cones.ts")).byCones(engine("polynomials"), { totals: false }) };
    },
  },
];

const STEPS = ["unfold", "flatten", "prune"];
const CALLED = ["unfold", "contexts"];

const LANES: readonly Lane[] = [
  { name: "steps-guesses", stages: CALLED, engine: "cone-guesses", when: blocks },
  { name: "steps-search", stages: STEPS, engine: { bounded: 1, unrolling: 1 }, when: blocks },
  { name: "steps-spacer", stages: STEPS, engine: "spacer", when: blocks },
  { name: "steps-polynomials", stages: CALLED, engine: "cone-polynomials", when: allOf(blocks, products) },
];

export const REDUCTION: Rows = { stages: STAGES, engines: ENGINES, lanes: LANES };
