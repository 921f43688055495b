import { additive } from "../../engines/dimension/additive/additive.ts";
import { byInduction } from "../../engines/dimension/induction.ts";
import { byLinearForm, hasBoundedShape } from "../../engines/dimension/linear.ts";
import { byNewton } from "../../engines/dimension/newton.ts";
import { suitsSummaries } from "../../engines/dimension/summaries.ts";
import type { Features } from "../../horn/features.ts";
import { isLinear } from "../../horn/system.ts";
import { nativeRow, type Lane, type Rows } from "../row.ts";

const needs = ["decomposition"];
const when = (input: Features): boolean => !input.linear;

/** Such input gets these lanes behind the stages for its theory. */
const asRead = (input: Features): boolean =>
  when(input) && !input.bitVectors && (input.arrays || !input.recursiveDatatypes);

const NEWTON = { additive: 4, newton: 1 };

/** The lanes for a theory whose stages give non-linear clauses over Int. */
function behind(name: string, stages: readonly string[], hasTheory: (input: Features) => boolean): Lane[] {
  const common = { stages, when: (input: Features) => when(input) && hasTheory(input) };
  return [
    { ...common, name: `${name}-newton`, engine: NEWTON, shares: [10, 20, 100], after: 1500 },
    { ...common, name: `${name}-fta`, split: "fta", shares: [3, 6, 100], after: 4000 },
    { ...common, name: `${name}-direct`, split: "direct", shares: [1, 2, 50], after: 8000 },
  ];
}

export const dimension: Rows = {
  stages: [],
  engines: [
    {
      name: "newton",
      about: "Newton's method: exact summaries, one dimension at a time",
      uses: "native",
      needs,
      applies: suitsSummaries,
      make: ({ engine, spacer }) =>
        byNewton([
          { engine: engine({ additive: 4, accelerated: 1, analysis: 1 }), countsSteps: true },
          ...(spacer ? [{ engine: spacer(), countsSteps: false }] : []),
        ]),
    },
    {
      ...nativeRow(additive, "counting the uses of each clause, where arguments are sums", { needs }),
      applies: system => suitsSummaries(system) && additive.applies!(system),
    },
    {
      name: "linear",
      about: "linear clauses over stacks, where the shape of the clauses bounds the dimension",
      uses: "native",
      needs,
      applies: hasBoundedShape,
      make: ({ native }) => byLinearForm(native!()),
    },
    {
      name: "induction",
      about: "dimension bounds and induction on dimension",
      uses: "either",
      needs,
      applies: system => !isLinear(system),
      make: ({ spacer, native }) => byInduction((spacer ?? native!)()),
    },
  ],
  // prettier-ignore
  lanes: [
    { name: "newton", stages: ["simplify"], engine: NEWTON, shares: [60, 80, 100], after: 100, fades: 1200,
      when: input => when(input) && input.arithmetic },
    { name: "linear", stages: ["simplify"], engine: "linear", shares: [4, 8, 100], after: 1200, when: asRead },
    { name: "fta", stages: ["simplify"], split: "fta", shares: [4, 8, 200], after: 2500, when: asRead },
    { name: "direct", stages: ["simplify"], split: "direct", shares: [1, 2, 100], after: 6000, when: asRead },
    { name: "induction", stages: ["simplify"], engine: "induction", shares: [1, 1, 50], after: 8000, when: asRead },
    ...behind("catamorphisms", ["catamorphisms", "simplify"], input => input.recursiveDatatypes),
    ...behind("integers", ["simplify", "locations", "simplify", "integers", "simplify"], input => input.bitVectors),
  ],
};
