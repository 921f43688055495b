// The table of lanes. A name has several rows where kinds of input need other stages or engines.
import type { Lane } from "../row.ts";
import {
  allOf,
  anyOf,
  arithmetic,
  arrays,
  calls,
  datatypes,
  integerSystem,
  large,
  linear,
  not,
  plain,
  products,
  realSystem,
  recursiveDatatypes,
  small,
  trees,
  vectors,
  type Kind,
} from "./kinds.ts";

const SIMPLE = ["simplify"];
const LOCATED = ["locations", "simplify"];
const FLAT = ["simplify", "flatten", "simplify"];
const FOLDED = ["catamorphisms", "simplify"];
/** Locations are split before the translation, whose ranges would keep dead variables alive. */
export const PREPARED = ["simplify", "locations", "simplify"];
const TRANSLATED = [...PREPARED, "integers", "simplify"];

const GENERAL: readonly Lane[] = [
  { name: "spacer", stages: [], engine: "spacer" },
  { name: "analysis", stages: SIMPLE, engine: "analysis", when: allOf(not(trees), not(vectors)) },
  { name: "locations", stages: LOCATED, requires: "locations", engine: "analysis", when: allOf(plain, linear) },
  { name: "abstraction", stages: SIMPLE, engine: "abstraction", when: plain },
  { name: "search", stages: SIMPLE, engine: "search" },
  { name: "spacer-unsteered", stages: [], engine: "spacer", besideParameters: true, needs: ["configurations"] },
  { name: "spacer-global", stages: SIMPLE, engine: "spacer-global", when: not(trees) },
  { name: "spacer-reseeded", stages: SIMPLE, engine: "spacer-reseeded" },
  {
    name: "cooperation",
    stages: SIMPLE,
    engine: "spacer-global",
    strengthened: true,
    needs: ["cooperation"],
    when: not(trees),
  },
];

const TRANSITION_SYSTEMS: readonly Lane[] = [
  { name: "transition", stages: LOCATED, engine: { ic3: 3, closure: 2 }, when: realSystem },
  { name: "transition", stages: LOCATED, engine: { ic3: 2, "ic3-abstract": 1, bounded: 1 }, when: integerSystem },
  // Inlining makes many of these linear, such as Lustre programs with calls of nodes.
  {
    name: "transition",
    stages: SIMPLE,
    engine: { ic3: 2, "ic3-abstract": 1, bounded: 1 },
    when: allOf(plain, not(linear)),
  },
];

const POLYNOMIALS: readonly Lane[] = [
  { name: "polynomials", stages: FLAT, engine: "polynomials", when: products },
  {
    name: "polynomials",
    stages: SIMPLE,
    engine: "polynomials",
    when: allOf(not(products), not(vectors), not(datatypes), small),
  },
  {
    name: "polynomials-by-dimension",
    stages: SIMPLE,
    engine: "polynomials-by-dimension",
    when: allOf(not(linear), arithmetic, small),
  },
  { name: "closed-forms", stages: [], engine: "closed-forms", when: allOf(arithmetic, small) },
];

const INDUCTION: readonly Lane[] = [
  {
    name: "induction",
    stages: ["relations"],
    engine: "induction",
    when: anyOf(trees, allOf(small, not(vectors), anyOf(not(linear), calls))),
  },
  { name: "pairs", stages: ["relations", "pairs"], engine: "spacer", when: allOf(small, not(trees)) },
  {
    name: "relations",
    stages: ["relations"],
    requires: "relations",
    engine: { folds: 2, resolution: 1 },
    when: allOf(trees, calls),
  },
  { name: "relations", stages: ["relations"], requires: "relations", engine: "spacer", when: allOf(not(trees), calls) },
];

const BIT_VECTORS: readonly Lane[] = [
  { name: "no-overflow", stages: PREPARED, engine: { "no-overflow": 3, execution: 1 }, when: vectors },
  { name: "bit-candidates", stages: PREPARED, engine: "bit-candidates", when: vectors },
  { name: "execution", stages: [], engine: "execution", when: allOf(vectors, linear, large) },
  { name: "integers", stages: TRANSLATED, engine: "native", when: vectors },
  { name: "ic3-integers", stages: TRANSLATED, engine: { ic3: 3, "ic3-abstract": 2 }, when: allOf(vectors, linear) },
  { name: "spacer-integers", stages: TRANSLATED, engine: "spacer", needs: ["configurations"], when: vectors },
];

const ARRAYS: readonly Lane[] = [
  { name: "ranges", stages: FLAT, engine: "ranges", when: arrays },
  { name: "closed-forms", stages: [], engine: "closed-forms", when: allOf(arrays, not(datatypes)) },
  { name: "cell-lemmas", stages: [...FLAT, "parameters"], engine: "cell-lemmas", when: allOf(arrays, not(datatypes)) },
  {
    name: "sums",
    stages: ["simplify", "sums", "flatten", "simplify", "fixed-cells", "simplify"],
    engine: { analysis: 2, abstraction: 1 },
    when: arrays,
  },
  {
    name: "origins",
    stages: [...FLAT, "origins", "fixed-cells", "simplify"],
    engine: { analysis: 2, abstraction: 1 },
    when: allOf(arrays, linear),
  },
  { name: "array-search", stages: FLAT, engine: "bounded", when: allOf(arrays, linear) },
  { name: "regions", stages: [...FLAT, "regions"], engine: "spacer", when: allOf(arrays, not(small)) },
  { name: "spacer-arrays", stages: SIMPLE, engine: "spacer-arrays", when: arrays },
  { name: "cells", stages: [...FLAT, "fixed-cells", "simplify"], engine: "native", when: arrays },
  { name: "cells-spacer", stages: [...FLAT, "cells", "simplify"], engine: "spacer-global", when: arrays },
];

const DATATYPES: readonly Lane[] = [
  { name: "folds", stages: [], engine: "folds", when: trees },
  { name: "resolution", stages: [], engine: "resolution", when: anyOf(trees, allOf(datatypes, small)) },
  { name: "catamorphisms", stages: FOLDED, engine: "spacer", when: recursiveDatatypes },

  { name: "graphs", stages: [], engine: "graphs", when: trees },
  { name: "finite-models", stages: [], engine: "finite-models", when: trees },
];

/** Bit-vectors and trees get the two constructions behind the stages for their theory. */
const asRead = allOf(not(linear), not(vectors), not(trees));

/** The lanes for a theory whose stages give non-linear clauses over Int. */
function behind(name: string, stages: readonly string[], theory: Kind): Lane[] {
  const common = { stages, when: allOf(not(linear), theory) };
  return [
    { ...common, name: `${name}-fta`, split: "fta" },
    { ...common, name: `${name}-direct`, split: "direct" },
  ];
}

const DIMENSION: readonly Lane[] = [
  { name: "newton", stages: SIMPLE, engine: { additive: 4, newton: 1 }, when: allOf(not(linear), arithmetic) },
  { name: "fta", stages: SIMPLE, split: "fta", when: asRead },
  { name: "direct", stages: SIMPLE, split: "direct", when: asRead },
  ...behind("catamorphisms", FOLDED, recursiveDatatypes),
  ...behind("integers", TRANSLATED, vectors),
];

export const LANES: readonly Lane[] = [
  ...GENERAL,
  ...TRANSITION_SYSTEMS,
  ...POLYNOMIALS,
  ...INDUCTION,
  ...BIT_VECTORS,
  ...ARRAYS,
  ...DATATYPES,
  ...DIMENSION,
];
