// The table of lanes. A name has several rows where kinds of input need their own shares.
import type { Lane } from "../row.ts";
import {
  allOf,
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
const PREPARED = ["simplify", "locations", "simplify"];
const TRANSLATED = [...PREPARED, "integers", "simplify"];

/** For a lane that wins only with a core of its own. It runs where cores would be idle, or on request. */
const SPARE = [0, 0, 40] as const;

// prettier-ignore
const GENERAL: readonly Lane[] = [
  { name: "spacer", stages: [], engine: "spacer", shares: [45, 220, 100], after: 0, fades: 5500, when: plain },
  { name: "spacer", stages: [], engine: "spacer", shares: [100, 300, 100], after: 0, fades: 1800, when: not(plain) },
  { name: "analysis", stages: SIMPLE, engine: "analysis", shares: [35, 80, 100], after: 150, when: plain },
  { name: "analysis", stages: SIMPLE, engine: "analysis", shares: [8, 16, 100], after: 700,
    when: allOf(not(plain), not(trees), not(vectors)) },
  { name: "locations", stages: LOCATED, requires: "locations", engine: "analysis", shares: [20, 40, 100], after: 550,
    fades: 1000, when: allOf(plain, linear) },
  { name: "abstraction", stages: SIMPLE, engine: "abstraction", shares: [30, 80, 100], after: 450, when: plain },
  { name: "search", stages: SIMPLE, engine: "search", shares: [7, 12, 100], after: 500, when: plain },
  { name: "search", stages: SIMPLE, engine: "search", shares: [5, 10, 100], after: 1200, when: not(plain) },
  { name: "spacer-unsteered", stages: [], engine: "spacer", besideParameters: true, shares: [100, 300, 100], after: 300,
    fades: 1000, needs: ["configurations"] },
  { name: "spacer-global", stages: SIMPLE, engine: "spacer-global", shares: [8, 12, 100], after: 800,
    when: not(trees) },
  { name: "spacer-reseeded", stages: SIMPLE, engine: "spacer-reseeded", shares: SPARE, after: 1000 },
  { name: "cooperation", stages: SIMPLE, engine: "spacer-global", strengthened: true, shares: [6, 8, 100],
    after: 1500, needs: ["cooperation"], when: not(trees) },
];

// prettier-ignore
const TRANSITION_SYSTEMS: readonly Lane[] = [
  { name: "transition", stages: LOCATED, engine: { ic3: 3, closure: 2 }, shares: [200, 400, 100], after: 100,
    when: realSystem },
  { name: "transition", stages: LOCATED, engine: { ic3: 2, "ic3-abstract": 1, bounded: 1 }, shares: [55, 170, 100],
    after: 400, fades: 3000, when: integerSystem },
  // Inlining makes many of these linear, such as Lustre programs with calls of nodes.
  { name: "transition", stages: SIMPLE, engine: { ic3: 2, "ic3-abstract": 1, bounded: 1 }, shares: [100, 300, 100],
    after: 500, when: allOf(plain, not(linear)) },
  { name: "pd-kind", stages: LOCATED, engine: "pd-kind", shares: SPARE, after: 1000, when: realSystem },
];

// prettier-ignore
const POLYNOMIALS: readonly Lane[] = [
  { name: "polynomials", stages: FLAT, engine: "polynomials", shares: [200, 400, 100], after: 0, when: products },
  { name: "polynomials", stages: SIMPLE, engine: "polynomials", shares: [60, 150, 100], after: 600, fades: 1500,
    when: allOf(not(products), not(vectors), not(datatypes), small) },
  { name: "polynomials-by-dimension", stages: SIMPLE, engine: "polynomials-by-dimension", shares: [40, 100, 100],
    after: 1500, fades: 1500, when: allOf(not(linear), arithmetic, small) },
  { name: "closed-forms", stages: [], engine: "closed-forms", shares: [20, 50, 100], after: 800,
    when: allOf(arithmetic, small) },
];

// prettier-ignore
const INDUCTION: readonly Lane[] = [
  { name: "induction", stages: ["relations"], engine: "induction", shares: [40, 100, 100], after: 700, fades: 2500,
    when: allOf(small, not(vectors), input => !input.linear || input.calls) },
  { name: "induction", stages: ["relations"], engine: "induction", shares: [30, 100, 100], after: 1500,
    when: allOf(trees, not(small)) },
  { name: "pairs", stages: ["relations", "pairs"], engine: "spacer", shares: [40, 100, 100], after: 400, fades: 500,
    when: allOf(small, not(trees)) },
  { name: "relations", stages: ["relations"], requires: "relations", engine: { folds: 2, resolution: 1 },
    shares: [100, 300, 100], after: 0, when: allOf(trees, calls) },
  { name: "relations", stages: ["relations"], requires: "relations", engine: "spacer", shares: [100, 200, 100],
    after: 0, fades: 1000, when: allOf(not(trees), calls) },
];

// prettier-ignore
const BIT_VECTORS: readonly Lane[] = [
  { name: "no-overflow", stages: PREPARED, engine: { "no-overflow": 3, execution: 1 }, shares: [120, 200, 100],
    after: 50, when: vectors },
  { name: "bit-candidates", stages: PREPARED, engine: "bit-candidates", shares: [120, 250, 100], after: 400,
    fades: 2500, when: allOf(vectors, small) },
  { name: "bit-candidates", stages: PREPARED, engine: "bit-candidates", shares: [10, 20, 100], after: 2000,
    when: allOf(vectors, not(small)) },
  { name: "execution", stages: [], engine: "execution", shares: [150, 300, 100], after: 0, fades: 2000,
    when: allOf(vectors, linear, large) },
  { name: "integers", stages: TRANSLATED, engine: "native", shares: [80, 150, 100], after: 300, when: vectors },
  { name: "ic3-integers", stages: TRANSLATED, engine: { ic3: 3, "ic3-abstract": 2 }, shares: [80, 150, 100],
    after: 500, when: allOf(vectors, linear) },
  { name: "spacer-integers", stages: TRANSLATED, engine: "spacer", shares: [40, 100, 100], after: 800,
    needs: ["configurations"], when: vectors },
];

// prettier-ignore
const ARRAYS: readonly Lane[] = [
  { name: "ranges", stages: FLAT, engine: "ranges", shares: [30, 80, 100], after: 250, fades: 5000,
    when: allOf(arrays, linear) },
  // Most of these come from solc, and Spacer solves them sooner than this.
  { name: "ranges", stages: FLAT, engine: "ranges", shares: [30, 80, 100], after: 600, fades: 5000,
    when: allOf(arrays, not(linear)) },
  { name: "closed-forms", stages: [], engine: "closed-forms", shares: [60, 150, 100], after: 400, fades: 3000,
    when: allOf(arrays, not(datatypes)) },
  { name: "cell-lemmas", stages: [...FLAT, "parameters"], engine: "cell-lemmas", shares: [60, 150, 100], after: 500,
    when: allOf(arrays, not(datatypes)) },
  { name: "sums", stages: ["simplify", "sums", "flatten", "simplify", "fixed-cells", "simplify"],
    engine: { analysis: 2, abstraction: 1 }, shares: [30, 80, 100], after: 900, fades: 1500, when: arrays },
  { name: "origins", stages: [...FLAT, "origins", "fixed-cells", "simplify"], engine: { analysis: 2, abstraction: 1 },
    shares: [20, 50, 100], after: 1200, fades: 1000, when: allOf(arrays, linear) },
  { name: "array-search", stages: FLAT, engine: "bounded", shares: [15, 70, 100], after: 800,
    when: allOf(arrays, linear) },
  { name: "spacer-arrays", stages: SIMPLE, engine: "spacer-arrays", shares: [6, 12, 100], after: 900, when: arrays },
  { name: "cells", stages: [...FLAT, "fixed-cells", "simplify"], engine: "native", shares: [20, 50, 100], after: 1500,
    when: arrays },
  { name: "cells-spacer", stages: [...FLAT, "cells", "simplify"], engine: "spacer-global", shares: [20, 50, 100],
    after: 1500, when: arrays },
];

// prettier-ignore
const DATATYPES: readonly Lane[] = [
  { name: "folds", stages: [], engine: "folds", shares: [150, 400, 100], after: 0, fades: 3000, when: trees },
  { name: "resolution", stages: [], engine: "resolution", shares: [100, 300, 100], after: 150, when: trees },
  { name: "resolution", stages: [], engine: "resolution", shares: [10, 30, 100], after: 600, fades: 500,
    when: allOf(datatypes, not(trees), small) },
  { name: "catamorphisms", stages: FOLDED, engine: "spacer", shares: [30, 100, 100], after: 1500,
    when: recursiveDatatypes },
  { name: "catamorphisms-polynomials", stages: FOLDED, engine: "polynomials", shares: [30, 100, 100], after: 2000,
    fades: 1000, when: trees },
  { name: "graphs", stages: [], engine: "graphs", shares: [30, 100, 100], after: 2500, when: trees },
  { name: "finite-models", stages: [], engine: "finite-models", shares: [10, 30, 100], after: 1500, fades: 500,
    when: trees },
];

const NEWTON = { additive: 4, newton: 1 };

/** Bit-vectors and trees get the lanes for dimension behind the stages for their theory. */
const asRead = allOf(not(linear), not(vectors), not(trees));

/** The lanes for a theory whose stages give non-linear clauses over Int. */
function behind(name: string, stages: readonly string[], theory: Kind): Lane[] {
  const common = { stages, when: allOf(not(linear), theory) };
  return [
    { ...common, name: `${name}-newton`, engine: NEWTON, shares: [10, 20, 100], after: 1500 },
    { ...common, name: `${name}-fta`, split: "fta", shares: [3, 6, 100], after: 4000 },
    { ...common, name: `${name}-direct`, split: "direct", shares: [1, 2, 50], after: 8000 },
  ];
}

// prettier-ignore
const DIMENSION: readonly Lane[] = [
  { name: "newton", stages: SIMPLE, engine: NEWTON, shares: [60, 120, 100], after: 100, fades: 1200,
    when: allOf(not(linear), arithmetic) },
  { name: "linear", stages: SIMPLE, engine: "linear", shares: [4, 8, 100], after: 1200, when: asRead },
  { name: "fta", stages: SIMPLE, split: "fta", shares: [4, 8, 200], after: 2500, when: asRead },
  { name: "direct", stages: SIMPLE, split: "direct", shares: [1, 2, 100], after: 6000, when: asRead },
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
