import { flattening } from "../../stages/records/flatten.ts";
import type { Rows } from "../row.ts";

export const records: Rows = {
  stages: [flattening],
  engines: [],
  // prettier-ignore
  lanes: [
    { name: "records", stages: ["simplify", "flatten", "simplify"], engine: "spacer", shares: [15, 60, 100], after: 700,
      when: input => input.datatypes && input.arrays },
  ],
};
