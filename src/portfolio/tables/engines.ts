// The table of engines. The code of each is loaded when it first runs.
import { featuresOf } from "../../horn/features.ts";
import { isLinear, variablesOf } from "../../horn/system.ts";
import type { Engine } from "../../reasoning/engine.ts";
import type { EngineRow } from "../row.ts";
import {
  canInduct,
  canProject,
  hasBitwiseOperators,
  hasCells,
  isDatatypeProgram,
  isNonLinear,
  isOverIntegers,
  isTransitionSystem,
  isTranslatable,
  suitsPolynomials,
  suitsSummaries,
} from "./applies.ts";

const SEARCH = ["search"];
const DECOMPOSITION = ["decomposition"];
const MOST_VARIABLES_FOR_AUTOMATA = 500;

/** An unrolling is smaller when parallel clauses are one. */
function merging(load: () => Promise<Engine["solve"]>): EngineRow["make"] {
  return async () => (await import("../../engines/merged.ts")).onMergedClauses(await load());
}

const GENERAL: readonly EngineRow[] = [
  // A step of the analysis takes about twice the time of the others'.
  {
    name: "analysis",
    about: "abstract interpretation, and candidate invariants",
    weight: 22,
    ownLane: true,
    make: async () => (await import("../../engines/analysis/analysis.ts")).analysis,
  },
  {
    name: "bounded",
    about: "bounded model checking",
    weight: 4,
    needs: SEARCH,
    refutesOnly: true,
    applies: isLinear,
    make: merging(async () => (await import("../../engines/bounded/bounded.ts")).boundedSearch),
  },
  {
    name: "tabling",
    about: "evaluation from the query, with a table of calls",
    weight: 3,
    needs: SEARCH,
    refutesOnly: true,
    applies: isNonLinear,
    make: merging(async () => (await import("../../reasoning/sample/tabling.ts")).tabledSearch),
  },
  {
    name: "unrolling-by-dimension",
    about: "unrolling by dimension, lowest first",
    weight: 3,
    needs: ["search", "dimension"],
    refutesOnly: true,
    applies: isNonLinear,
    make: merging(async () => (await import("../../engines/unrolling/unrolling.ts")).unrollByDimension),
  },
  {
    name: "unrolling",
    about: "unrolling of non-linear clauses",
    weight: 3,
    needs: SEARCH,
    refutesOnly: true,
    applies: isNonLinear,
    make: merging(async () => (await import("../../engines/unrolling/unrolling.ts")).unroll),
  },
  {
    name: "forward",
    about: "running the clauses on values",
    weight: 1,
    needs: SEARCH,
    refutesOnly: true,
    make: merging(async () => (await import("../../reasoning/sample/forward.ts")).forwardSearch),
  },
  {
    name: "k-induction",
    about: "k-induction",
    weight: 2,
    needs: SEARCH,
    applies: canInduct,
    make: merging(async () => (await import("../../reasoning/cubes/k-induction.ts")).kInduction),
  },
  {
    name: "closure",
    about: "the derivable facts as a union of cubes",
    weight: 2,
    needs: SEARCH,
    applies: canProject,
    make: merging(async () => (await import("../../engines/closure/closure.ts")).forwardClosure),
  },
  {
    name: "backward-closure",
    about: "the same, from the query",
    weight: 1,
    needs: SEARCH,
    applies: canInduct,
    make: merging(async () => (await import("../../engines/closure/closure.ts")).backwardClosure),
  },
  {
    name: "accelerated",
    about: "bounded model checking with accelerated loops",
    weight: 1,
    needs: SEARCH,
    refutesOnly: true,
    applies: isLinear,
    make: merging(async () => (await import("../../engines/bounded/bounded.ts")).acceleratedSearch),
  },
  {
    name: "abstraction",
    about: "predicate abstraction with refinement",
    weight: 26,
    ownLane: true,
    make: async () => (await import("../../engines/abstraction/abstraction.ts")).abstraction,
  },
  {
    name: "refinement",
    about: "removal of spurious counterexamples by automata difference",
    weight: 2,
    needs: ["polyhedra"],
    make: async () => (await import("../../engines/refinement/refinement.ts")).refinement,
  },
];

function spacerRow(name: string, about: string, parameters: Readonly<Record<string, string>>): EngineRow {
  const needs = name === "spacer" ? [] : ["spacer", "configurations"];
  return { name, about, uses: "spacer", needs, make: async toolbox => toolbox.spacer!(parameters) };
}

/** As in Gurfinkel, Shoham and Vizel, "Quantifiers on demand" (2018). */
const QUANTIFIED = { "fp.spacer.q3.use_qgen": "true", "fp.spacer.ground_pobs": "false", "fp.spacer.mbqi": "false" };

const SPACER: readonly EngineRow[] = [
  spacerRow("spacer", "Z3 Spacer", {}),
  spacerRow("spacer-global", "Spacer with global guidance", { "fp.spacer.global": "true" }),
  spacerRow("spacer-reseeded", "Spacer with another seed and order", {
    "fp.spacer.random_seed": "1",
    "fp.spacer.order_children": "2",
    "fp.spacer.iuc.arith": "2",
  }),
  {
    ...spacerRow("spacer-arrays", "Spacer with quantified lemmas", QUANTIFIED),
    applies: system => featuresOf(system).arrays,
  },
];

const TRANSITION_SYSTEMS: readonly EngineRow[] = [
  {
    name: "ic3",
    about: "IC3 with model-based projection",
    applies: isTransitionSystem,
    make: async () => (await import("../../engines/ic3/ic3.ts")).exactIc3,
  },
  {
    name: "ic3-abstract",
    about: "IC3 with implicit predicate abstraction",
    applies: isTransitionSystem,
    make: async () => (await import("../../engines/ic3/ic3.ts")).abstractIc3,
  },
];

const POLYNOMIALS: readonly EngineRow[] = [
  {
    name: "closed-forms",
    about: "runs through long loops over numbers and arrays, by their closed forms",
    needs: SEARCH,
    refutesOnly: true,
    applies: suitsPolynomials,
    make: async () => ({ solve: (await import("../../engines/closed-forms/closed-forms.ts")).closedForms }),
  },
  {
    name: "polynomials",
    about: "invariants with products, remainders and powers",
    applies: suitsPolynomials,
    make: async () => ({ solve: (await import("../../engines/polynomials/polynomials.ts")).polynomials }),
  },
  {
    name: "polynomials-by-dimension",
    about: "the same, with the dimension of a derivation as an argument",
    needs: ["dimension", "polynomials"],
    applies: system => isNonLinear(system) && suitsPolynomials(system),
    make: async () => ({ solve: (await import("../../engines/polynomials/polynomials.ts")).polynomialsByDimension }),
  },
];

const BIT_VECTORS: readonly EngineRow[] = [
  {
    name: "bit-candidates",
    about: "candidate invariants over the bits of bit-vectors",
    needs: ["candidates"],
    applies: hasBitwiseOperators,
    make: async () => (await import("../../engines/bit-candidates/bit-candidates.ts")).bitCandidates,
  },
  {
    name: "execution",
    about: "symbolic execution that remembers its states",
    needs: SEARCH,
    applies: system => featuresOf(system).linear && !featuresOf(system).quantifiers,
    make: async () => (await import("../../engines/execution/execution.ts")).execution,
  },
  {
    name: "no-overflow",
    about: "a first try on bit-vectors as unbounded integers, whose model is then mended",
    needs: ["integers"],
    applies: isTranslatable,
    async make({ engine }) {
      const { withoutOverflow } = await import("../../engines/no-overflow/no-overflow.ts");
      return withoutOverflow(
        engine({ analysis: 4, abstraction: 2, ic3: 2, bounded: 1 }),
        engine({ analysis: 2, ic3: 1 }),
      );
    },
  },
];

const ARRAYS: readonly EngineRow[] = [
  {
    name: "cell-lemmas",
    about: "lemmas about one or two cells, which runs on short arrays suggest",
    applies: hasCells,
    make: async () => ({ solve: (await import("../../engines/ranges/learner.ts")).cellLemmas }),
  },
  {
    name: "ranges",
    about: "invariants about all cells in the ranges that loops walk",
    applies: hasCells,
    make: async () => (await import("../../engines/ranges/ranges.ts")).ranges,
  },
];

const DATATYPES: readonly EngineRow[] = [
  {
    name: "folds",
    about: "invariants over folds of lists and trees, suggested by samples",
    applies: isDatatypeProgram,
    make: async () => (await import("../../engines/folds/ladder.ts")).folds,
  },
  {
    name: "resolution",
    about: "running the clauses as a logic program",
    refutesOnly: true,
    applies: isDatatypeProgram,
    make: async () => (await import("../../engines/resolution/resolution.ts")).resolution,
  },
  {
    name: "graphs",
    about: "predicates as recursive functions, with lemmas by induction",
    applies: isDatatypeProgram,
    make: async () => (await import("../../engines/graphs/graphs.ts")).graphs,
  },
  {
    name: "finite-models",
    about: "tree automata as models",
    applies: system =>
      isDatatypeProgram(system) &&
      system.clauses.every(each => variablesOf(each).length <= MOST_VARIABLES_FOR_AUTOMATA),
    make: async () => (await import("../../engines/finite-models/finite.ts")).finiteModels,
  },
];

const DIMENSION: readonly EngineRow[] = [
  {
    name: "newton",
    about: "Newton's method: exact summaries, one dimension at a time",
    needs: DECOMPOSITION,
    applies: suitsSummaries,
    async make({ engine, spacer }) {
      const { byNewton } = await import("../../engines/newton/newton.ts");
      const native = { engine: engine({ additive: 4, accelerated: 1, analysis: 1 }), countsSteps: true };
      return byNewton(spacer ? [native, { engine: spacer(), countsSteps: false }] : [native]);
    },
  },
  {
    name: "additive",
    about: "counting the uses of each clause, where arguments are sums",
    needs: DECOMPOSITION,
    applies: system => suitsSummaries(system) && isOverIntegers(system),
    make: async () => (await import("../../engines/additive/additive.ts")).additive,
  },
  {
    name: "induction",
    about: "induction on derivations, through products of predicates, and on dimension",
    applies: isNonLinear,
    async make({ engine, native }) {
      const { byInduction } = await import("../../engines/induction/induction.ts");
      const { byDerivations } = await import("../../engines/induction/derivations.ts");
      const onProducts = {
        arithmetic: engine({ analysis: 2, abstraction: 2, polynomials: 2, unrolling: 1 }),
        trees: engine("folds"),
      };
      return { solve: byDerivations(onProducts, byInduction(native!())) };
    },
  },
];

export const ENGINES: readonly EngineRow[] = [
  ...GENERAL,
  ...SPACER,
  ...TRANSITION_SYSTEMS,
  ...POLYNOMIALS,
  ...BIT_VECTORS,
  ...ARRAYS,
  ...DATATYPES,
  ...DIMENSION,
];
