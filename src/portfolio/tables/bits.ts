// The engines and lanes that reason on bits.
import { cached } from "../../base/collections.ts";
import { isBlastable, isMadeOfBits } from "../../circuits/blaster.ts";
import { featuresOf } from "../../horn/features.ts";
import { termsOf, type ClauseSystem } from "../../horn/system.ts";
import { subterms } from "../../terms/walk.ts";
import type { EngineRow, Lane, Rows } from "../row.ts";
import { allOf, hardware, not, vectors } from "./kinds.ts";
import { PREPARED } from "./lanes.ts";

const known = new WeakMap<ClauseSystem, boolean>();

/** Linear, and made of Bools, bit-vectors and arrays of them. */
function isCircuit(system: ClauseSystem): boolean {
  return cached(
    known,
    system,
    () =>
      featuresOf(system).linear &&
      system.predicates.every(({ sorts }) => sorts.every(isMadeOfBits)) &&
      subterms(system.clauses.flatMap(termsOf)).every(isBlastable),
  );
}

const engines: EngineRow[] = [
  {
    name: "ic3-bits",
    about: "IC3 on the bits of bit-vectors",
    needs: ["bits"],
    applies: isCircuit,
    make: async () => (await import("../../engines/bits/bits.ts")).ic3OnBits,
  },
  {
    name: "runs-bits",
    about: "random runs and bounded model checking on the bits of bit-vectors",
    needs: ["bits", "search"],
    refutesOnly: true,
    applies: isCircuit,
    make: async () => (await import("../../engines/bits/bits.ts")).runsOnBits,
  },
];

const lanes: Lane[] = [
  // Hardware is taken as it was read: simplification would mix what it assumes into its steps.
  { name: "bits", stages: [], engine: "ic3-bits", when: hardware },
  { name: "bits", stages: PREPARED, engine: "ic3-bits", when: allOf(vectors, not(hardware)) },
  { name: "runs-bits", stages: [], engine: "runs-bits", when: hardware },
  { name: "runs-bits", stages: PREPARED, engine: "runs-bits", when: allOf(vectors, not(hardware)) },
];

export const BITS: Rows = { stages: [], engines, lanes };
