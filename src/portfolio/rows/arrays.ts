import { ranges } from "../../engines/arrays/ranges.ts";
import { featuresOf, type Features } from "../../horn/features.ts";
import { fixedCells, oneCell, twoCells } from "../../stages/arrays/stages.ts";
import { nativeRow, spacerRow, type Rows } from "../row.ts";

/** Quantified lemmas, as in Gurfinkel, Shoham and Vizel, "Quantifiers on demand" (2018). */
const QUANTIFIED = { "fp.spacer.q3.use_qgen": "true", "fp.spacer.ground_pobs": "false", "fp.spacer.mbqi": "false" };

const FLAT = ["simplify", "flatten", "simplify"];
const when = (input: Features): boolean => input.arrays;

export const arrays: Rows = {
  stages: [fixedCells, oneCell, twoCells],
  engines: [
    nativeRow(ranges, "invariants about all cells in the ranges that loops walk"),
    spacerRow("spacer-arrays", "Spacer with quantified lemmas", QUANTIFIED, system => featuresOf(system).arrays),
  ],
  // prettier-ignore
  lanes: [
    { name: "ranges", stages: FLAT, engine: "ranges", shares: [30, 80, 100], after: 250, fades: 5000, when },
    { name: "array-search", stages: FLAT, engine: "bounded", shares: [15, 70, 100], after: 800,
      when: input => input.arrays && input.linear },
    { name: "spacer-arrays", stages: ["simplify"], engine: "spacer-arrays", shares: [6, 12, 100], after: 900, when },
    { name: "cells", stages: [...FLAT, "fixed-cells", "simplify"], engine: "native", shares: [8, 20, 100],
      after: 1500, when },
    { name: "cells-spacer", stages: [...FLAT, "cells", "simplify"], engine: "spacer-global", shares: [8, 20, 100],
      after: 1500, when },
  ],
};
