import { abstractIc3, directedInduction, exactIc3 } from "../../engines/transition/engines.ts";
import type { Features } from "../../horn/features.ts";
import { locations } from "../../stages/control/locations.ts";
import { nativeRow, type Rows } from "../row.ts";

const STAGES = ["locations", "simplify"];
const linear = (input: Features): boolean => input.linear && input.linearArithmetic;
const overReals = (input: Features): boolean => linear(input) && input.reals;
const overIntegers = (input: Features): boolean => linear(input) && !input.reals;

export const transition: Rows = {
  stages: [locations],
  engines: [
    nativeRow(exactIc3, "IC3 with model-based projection"),
    nativeRow(abstractIc3, "IC3 with implicit predicate abstraction"),
    nativeRow(directedInduction, "property-directed k-induction"),
  ],
  // prettier-ignore
  lanes: [
    { name: "transition", stages: STAGES, engine: { ic3: 3, closure: 2 }, shares: [200, 400, 100], after: 100,
      when: overReals },
    { name: "transition-abstract", stages: STAGES, engine: { "ic3-abstract": 3, bounded: 1 }, shares: [60, 120, 100],
      after: 800, when: overReals },
    { name: "transition", stages: STAGES, engine: { ic3: 2, "ic3-abstract": 1, bounded: 1 }, shares: [30, 60, 100],
      after: 400, fades: 2000, when: overIntegers },
    { name: "pd-kind", stages: STAGES, engine: "pd-kind", shares: [0, 0, 60], after: 1000, when: overReals },
    { name: "spacer-locations", stages: STAGES, engine: "spacer", shares: [0, 0, 100], after: 600,
      needs: ["configurations", "locations"], when: overReals },
  ],
};
