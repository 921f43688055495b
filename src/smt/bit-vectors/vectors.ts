// Bit-vector terms, and the integers that they stand for.
import type { BitVecSort, Sort } from "../../terms/sort.ts";
import type { Term } from "../../terms/term.ts";
import { bv, widthOf } from "../../terms/theories/bit-vectors.ts";

/** Both ends are included. */
export interface Interval {
  readonly low: bigint;
  readonly high: bigint;
}

export function power(exponent: number): bigint {
  return 1n << BigInt(exponent);
}

export function rangeOf(width: number, signed: boolean): Interval {
  const low = signed ? -power(width - 1) : 0n;
  return { low, high: low + power(width) - 1n };
}

export function isVector(sort: Sort): sort is BitVecSort {
  return sort.kind === "BitVec";
}

export function indicesOf(term: Term): readonly number[] {
  return term.op === "theory" ? term.data.indices : [];
}

/** Cut or extended to the width. */
export function resize(term: Term, width: number, signed: boolean): Term {
  const more = width - widthOf(term);
  if (more === 0) return term;
  return more < 0 ? bv("extract", [term], [width - 1, 0]) : bv(signed ? "sign_extend" : "zero_extend", [term], [more]);
}
