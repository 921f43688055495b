// Where the replay on bits stands among the provers for bit-vectors.
import { isBlastable } from "../circuits/blaster.ts";
import { replayOnBits } from "../kernel/bits.ts";
import type { Prover } from "../kernel/prover.ts";
import { refuteBit } from "../smt/bits/proof.ts";
import { isConstant } from "../terms/build.ts";
import type { Term } from "../terms/term.ts";
import { isSelect } from "../terms/theories/arrays.ts";
import { bvOperator } from "../terms/theories/bit-vectors.ts";
import { subterms } from "../terms/walk.ts";
import { batchUnless } from "./batches.ts";

/** A small formula may be about sums after all, and then must soon go on to the other provers. */
const STEPS_PER_TERM = 600;
/** In terms. Up to this size Z3 gets a bitwise formula first. */
const SMALL = 1500;
const PATIENT_STEPS = 30_000_000;
const BITWISE = /^(bv(n?and|n?or|xn?or|not|comp)|concat|extract)$/;
const ARITHMETIC = /^bv(add|sub|neg|mul|[us][lg][te])$/;

/** So many single bits come from a model that was found on bits, which integers express badly. */
const MANY_BITS = 12;
const FOUND_ON_BITS_STEPS = 3_000_000;

function isSingleBit(term: Term): boolean {
  return bvOperator(term) === "extract" && term.sort.kind === "BitVec" && term.sort.width === 1;
}

function testsManyBits(terms: readonly Term[]): boolean {
  return terms.filter(isSingleBit).length >= MANY_BITS && terms.every(isBlastable);
}

/** Whether the terms pick and mask bits or cells more than they compute with numbers. */
function isBitwise(terms: readonly Term[]): boolean {
  const count = (names: RegExp): number => terms.filter(term => names.test(bvOperator(term) ?? "")).length;
  const cells = terms.filter(term => isSelect(term) && isConstant(term.args[1])).length;
  return terms.every(isBlastable) && count(BITWISE) + cells > count(ARITHMETIC);
}

/** What the replay on bits gets before the other provers. */
function earlySteps(formula: Term): number {
  const terms = subterms([formula]);
  const bySize = STEPS_PER_TERM * terms.length;
  if (testsManyBits(terms)) return Math.max(bySize, FOUND_ON_BITS_STEPS);
  return isBitwise(terms) ? bySize : 0;
}

/** Z3 overruns its resource limit by seconds on such formulas. */
function skipsBatch(formula: Term): boolean {
  const terms = subterms([formula]);
  return testsManyBits(terms) || (terms.length > SMALL && isBitwise(terms));
}

/** The provers, with the replay on bits first for bitwise formulas, and before the last prover for all others. */
export function withBits(provers: readonly Prover[]): Prover[] {
  const early: Prover = {
    name: "replay",
    async satisfy(formula, budget) {
      const steps = earlySteps(formula);
      if (steps === 0) return { status: "unknown", reason: "it is not about bits" };
      return replayOnBits(refuteBit, steps)!(formula, budget);
    },
  };
  const late: Prover = { name: "replay", satisfy: replayOnBits(refuteBit, PATIENT_STEPS) };
  const batches = provers.filter(prover => prover.batch).map(prover => batchUnless(prover, skipsBatch));
  const singles = provers.filter(prover => !prover.batch);
  return [...batches, early, ...singles.toSpliced(-1, 0, late)];
}
