import type { Features } from "../../horn/features.ts";
import { locations } from "../../stages/control/locations.ts";
import type { Rows } from "../row.ts";

const STAGES = ["locations", "simplify"];
const overReals = (input: Features): boolean => input.linear && input.linearArithmetic && input.reals;

export const transition: Rows = {
  stages: [locations],
  engines: [],
  // prettier-ignore
  lanes: [
    { name: "transition", stages: STAGES, engine: { bounded: 1, closure: 1 }, shares: [150, 300, 100], after: 100,
      when: overReals },
    { name: "spacer-locations", stages: STAGES, engine: "spacer", shares: [40, 100, 100], after: 600,
      needs: ["configurations", "locations"], when: overReals },
  ],
};
