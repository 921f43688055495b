import { folds } from "../../engines/datatypes/ladder.ts";
import { resolution } from "../../engines/datatypes/resolution.ts";
import type { Features } from "../../horn/features.ts";
import { nativeRow, type Rows } from "../row.ts";

const when = (input: Features): boolean => input.datatypes;

export const datatypes: Rows = {
  stages: [],
  engines: [
    nativeRow(folds, "invariants over folds of lists and trees, suggested by samples"),
    nativeRow(resolution, "running the clauses as a logic program", { refutesOnly: true }),
  ],
  lanes: [
    { name: "folds", stages: [], engine: "folds", shares: [120, 300, 100], after: 100, when },
    { name: "resolution", stages: [], engine: "resolution", shares: [60, 150, 100], after: 200, when },
  ],
};
