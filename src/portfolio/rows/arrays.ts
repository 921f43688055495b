import { featuresOf } from "../../horn/features.ts";
import { spacerRow, type Rows } from "../row.ts";

/** Quantified lemmas, as in Gurfinkel, Shoham and Vizel, "Quantifiers on demand" (2018). */
const QUANTIFIED = { "fp.spacer.q3.use_qgen": "true", "fp.spacer.ground_pobs": "false", "fp.spacer.mbqi": "false" };

export const arrays: Rows = {
  stages: [],
  engines: [
    spacerRow("spacer-arrays", "Spacer with quantified lemmas", QUANTIFIED, system => featuresOf(system).arrays),
  ],
  lanes: [
    {
      name: "spacer-arrays",
      stages: ["simplify"],
      engine: "spacer-arrays",
      shares: [10, 20, 100],
      after: 400,
      when: input => input.arrays,
    },
  ],
};
