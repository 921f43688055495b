import { bitCandidates } from "../../engines/bit-vectors/candidates.ts";
import { withoutOverflow } from "../../engines/bit-vectors/no-overflow.ts";
import { execution } from "../../engines/execution/execution.ts";
import type { Features } from "../../horn/features.ts";
import { isTranslatable, toIntegers } from "../../stages/bit-vectors/integers.ts";
import { nativeRow, type Rows } from "../row.ts";

/** Locations are split before the translation, whose ranges would keep dead variables alive. */
const PREPARED = ["simplify", "locations", "simplify"];
const TRANSLATED = [...PREPARED, "integers", "simplify"];
/** From this size on, simplification takes longer than symbolic execution often does. */
const LARGE = 5000;
const vectors = (input: Features): boolean => input.bitVectors;

export const bitVectors: Rows = {
  stages: [toIntegers],
  engines: [
    nativeRow(bitCandidates, "candidate invariants over the bits of bit-vectors", { needs: ["candidates"] }),
    nativeRow(execution, "symbolic execution that remembers its states", { needs: ["search"] }),
    {
      name: "no-overflow",
      about: "a first try on bit-vectors as unbounded integers, whose model is then mended",
      uses: "native",
      needs: ["integers"],
      applies: isTranslatable,
      make: toolbox =>
        withoutOverflow(
          toolbox.engine({ analysis: 4, abstraction: 2, ic3: 2, bounded: 1 }),
          toolbox.engine({ analysis: 2, ic3: 1 }),
        ),
    },
  ],
  // prettier-ignore
  lanes: [
    { name: "no-overflow", stages: PREPARED, engine: { "no-overflow": 6, execution: 2, "bit-candidates": 1 }, shares: [120, 200, 100],
      after: 50, when: vectors },
    { name: "execution", stages: [], engine: "execution", shares: [150, 300, 100], after: 0, fades: 2000,
      when: input => input.bitVectors && input.linear && input.size > LARGE },
    { name: "integers", stages: TRANSLATED, engine: "native", shares: [80, 150, 100], after: 300, when: vectors },
    { name: "ic3-integers", stages: TRANSLATED, engine: { ic3: 3, "ic3-abstract": 2 }, shares: [80, 150, 100],
      after: 500, when: input => input.bitVectors && input.linear },
    { name: "spacer-integers", stages: TRANSLATED, engine: "spacer", shares: [40, 80, 100], after: 800,
      needs: ["configurations"], when: vectors },
  ],
};
