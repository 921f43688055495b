import { byInduction } from "../../engines/dimension/induction.ts";
import type { Features } from "../../horn/features.ts";
import { isLinear } from "../../horn/system.ts";
import type { Rows } from "../row.ts";

const when = (input: Features): boolean => !input.linear;

export const dimension: Rows = {
  stages: [],
  engines: [
    {
      name: "induction",
      about: "dimension bounds and induction on dimension",
      uses: "either",
      needs: ["decomposition"],
      applies: system => !isLinear(system),
      make: ({ spacer, native }) => byInduction((spacer ?? native!)()),
    },
  ],
  lanes: [
    { name: "fta", stages: ["simplify"], split: "fta", shares: [4, 8, 200], after: 2500, when },
    { name: "direct", stages: ["simplify"], split: "direct", shares: [1, 2, 100], after: 6000, when },
    { name: "induction", stages: ["simplify"], engine: "induction", shares: [1, 1, 50], after: 8000, when },
  ],
};
