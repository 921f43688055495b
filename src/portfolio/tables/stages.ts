// The table of stages. The code of each is loaded when it is first applied.
import { featuresOf } from "../../horn/features.ts";
import type { Stage } from "../../reasoning/stage.ts";
import { hasCounters } from "../../stages/control/locations.ts";
import { layoutOf } from "../../stages/records/layout.ts";
import { hasCells, isDatatypeProgram, isTranslatable, suitsPairing } from "./applies.ts";

export const STAGES: readonly Stage[] = [
  {
    name: "simplify",
    about: "slicing, inlining and the other passes that run before the engines",
    preserves: "both",
    optional: true,
    applies: () => true,
    // The clauses of a loop stay apart: predicate abstraction explores them more evenly than the cases of one clause.
    apply: async (system, { budget }) =>
      (await import("../../stages/simplify/simplify.ts")).simplify(system, budget, { merge: "inlined" }),
  },
  {
    name: "flatten",
    about: "records, enumerations and sums that are not recursive, also inside arrays, become plain arguments",
    preserves: "both",
    optional: true,
    applies: system => featuresOf(system).datatypes && !layoutOf(system).isEmpty,
    apply: async (system, { budget }) => (await import("../../stages/records/flatten.ts")).flatten(system, budget),
  },
  {
    name: "locations",
    about: "a predicate for each value of the program counters",
    preserves: "both",
    optional: true,
    applies: hasCounters,
    apply: async (system, context) => (await import("../../stages/control/locations.ts")).locations(system, context),
  },
  {
    name: "integers",
    about: "bit-vectors as integers that wrap around",
    preserves: "sat",
    applies: isTranslatable,
    apply: async (system, { budget }) =>
      (await import("../../stages/bit-vectors/integers.ts")).toIntegers(system, budget),
  },
  {
    name: "relations",
    about: "the input's recursive functions as predicates",
    preserves: "both",
    optional: true,
    applies: system => featuresOf(system).calls,
    apply: async (system, { budget }) => (await import("../../stages/relations.ts")).asRelations(system, budget),
  },
  {
    name: "pairs",
    about: "two atoms of a body as one predicate, which takes their steps together",
    preserves: "both",
    applies: suitsPairing,
    async apply(system, context) {
      const { LOCKSTEP } = await import("../../stages/pairing/alignment.ts");
      return (await import("../../stages/pairing/pairing.ts")).pairing(system, LOCKSTEP, context);
    },
  },
  {
    name: "parameters",
    about: "large constants that bound loops become arguments",
    preserves: "sat",
    optional: true,
    applies: hasCells,
    apply: async system => (await import("../../stages/arrays/parameters.ts")).withParameters(system),
  },
  {
    name: "sums",
    about: "sums and counts of cells as further arguments",
    preserves: "both",
    applies: hasCells,
    async apply(system, { budget }) {
      const { ghostsFor } = await import("../../stages/arrays/summands.ts");
      return (await import("../../stages/arrays/sums.ts")).withSums(system, ghostsFor(system, budget), budget);
    },
  },
  {
    name: "origins",
    about: "the index that a value was read from as a further argument",
    preserves: "sat",
    applies: hasCells,
    apply: async (system, { budget }) => (await import("../../stages/arrays/origins.ts")).withOrigins(system, budget),
  },
  {
    name: "regions",
    about: "only the arrays that spurious counterexamples call for",
    preserves: "sat",
    applies: system => featuresOf(system).arrays && !featuresOf(system).quantifiers,
    apply: async (system, { budget }) =>
      (await import("../../stages/arrays/regions.ts")).withoutRegions(system, budget),
  },
  cells("fixed-cells", "arrays as the cells that the clauses read, and as equations", 0),
  cells("cells", "arrays as one cell at any index", 1),
  cells("two-cells", "arrays as two cells at any indices", 2),
  {
    name: "catamorphisms",
    about: "replace lists and trees by their sizes and other folds",
    preserves: "sat",
    applies: system => featuresOf(system).recursiveDatatypes && isDatatypeProgram(system),
    apply: async (system, { budget }) =>
      (await import("../../stages/datatypes/abstraction.ts")).catamorphisms(system, budget),
  },
];

function cells(name: string, about: string, count: number): Stage {
  return {
    name,
    about,
    preserves: "sat",
    applies: hasCells,
    apply: async (system, { budget }) => (await import("../../stages/arrays/stages.ts")).toCells(system, count, budget),
  };
}
