import { finiteModels } from "../../engines/datatypes/finite.ts";
import { folds } from "../../engines/datatypes/ladder.ts";
import { resolution } from "../../engines/datatypes/resolution.ts";
import type { Features } from "../../horn/features.ts";
import { catamorphisms } from "../../stages/datatypes/abstraction.ts";
import { nativeRow, type Rows } from "../row.ts";

/** With arrays, the datatypes are nearly always records, which the stage `flatten` removes. */
const when = (input: Features): boolean => input.datatypes && !input.arrays;

export const datatypes: Rows = {
  stages: [catamorphisms],
  engines: [
    nativeRow(folds, "invariants over folds of lists and trees, suggested by samples"),
    nativeRow(resolution, "running the clauses as a logic program", { refutesOnly: true }),
    nativeRow(finiteModels, "tree automata as models"),
  ],
  // prettier-ignore
  lanes: [
    { name: "folds", stages: [], engine: "folds", shares: [120, 300, 100], after: 100, when },
    { name: "resolution", stages: [], engine: "resolution", shares: [60, 200, 100], after: 200, when },
    { name: "catamorphisms", stages: ["catamorphisms", "simplify"], engine: "spacer", shares: [20, 50, 100],
      after: 1500, when: input => input.datatypes },
    { name: "finite-models", stages: [], engine: "finite-models", shares: [10, 30, 100], after: 2000, when },
  ],
};
