import { finiteModels } from "../../engines/datatypes/finite.ts";
import { graphs } from "../../engines/datatypes/graphs.ts";
import { folds } from "../../engines/datatypes/ladder.ts";
import { resolution } from "../../engines/datatypes/resolution.ts";
import type { Features } from "../../horn/features.ts";
import { catamorphisms } from "../../stages/datatypes/abstraction.ts";
import { nativeRow, type Rows } from "../row.ts";

/** Beside arrays, a datatype is nearly always a record, which the stage `flatten` removes. */
const when = (input: Features): boolean => input.recursiveDatatypes && !input.arrays;

/** Resolution leaves arrays to a solver at the end of each run, which pays off on small problems only. */
const SMALL = 500;

export const datatypes: Rows = {
  stages: [catamorphisms],
  engines: [
    nativeRow(folds, "invariants over folds of lists and trees, suggested by samples"),
    nativeRow(resolution, "running the clauses as a logic program", { refutesOnly: true }),
    nativeRow(graphs, "predicates as recursive functions, with lemmas by induction"),
    nativeRow(finiteModels, "tree automata as models"),
  ],
  // prettier-ignore
  lanes: [
    { name: "folds", stages: [], engine: "folds", shares: [150, 400, 100], after: 0, fades: 3000, when },
    { name: "resolution", stages: [], engine: "resolution", shares: [100, 300, 100], after: 150, when },
    { name: "resolution", stages: [], engine: "resolution", shares: [10, 30, 100], after: 600, fades: 500,
      when: input => input.datatypes && !when(input) && input.size <= SMALL },
    { name: "catamorphisms", stages: ["catamorphisms", "simplify"], engine: "spacer", shares: [30, 100, 100],
      after: 1500, when: input => input.recursiveDatatypes },
    { name: "graphs", stages: [], engine: "graphs", shares: [30, 100, 100], after: 2500, when },
    { name: "finite-models", stages: [], engine: "finite-models", shares: [10, 30, 100], after: 3000, when },
  ],
};
