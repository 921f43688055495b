// Bit-vector terms for the circuits of floating point. Each folds constants, so a literal operand makes a circuit small.
import { eq, ite, not } from "../../terms/build.ts";
import type { Term } from "../../terms/term.ts";
import { bv, bvLiteral, foldBitVectors, widthOf, type BitVectorOperator } from "../../terms/theories/bit-vectors.ts";

export function word(name: BitVectorOperator, args: readonly Term[], indices: readonly number[] = []): Term {
  const term = bv(name, args, indices);
  return foldBitVectors(term, args) ?? term;
}

/** The constant in the width of `like`. */
export function constant(value: bigint | number, like: Term): Term {
  return bvLiteral(BigInt(value), widthOf(like));
}

export function slice(vector: Term, high: number, low: number): Term {
  return high - low + 1 === widthOf(vector) ? vector : word("extract", [vector], [high, low]);
}

export function top(vector: Term, count: number): Term {
  return slice(vector, widthOf(vector) - 1, widthOf(vector) - count);
}

export function isZero(vector: Term): Term {
  return eq(vector, constant(0, vector));
}

export function isSet(vector: Term, position: number): Term {
  return eq(slice(vector, position, position), bvLiteral(1n, 1));
}

/** 1 or 0. */
export function flag(condition: Term, width = 1): Term {
  return ite(condition, bvLiteral(1n, width), bvLiteral(0n, width));
}

export function join(...parts: Term[]): Term {
  return parts.reduce((high, low) => word("concat", [high, low]));
}

/** Cut or extended on the left, as an unsigned number. */
export function fit(vector: Term, width: number): Term {
  const more = width - widthOf(vector);
  return more > 0 ? word("zero_extend", [vector], [more]) : slice(vector, width - 1, 0);
}

/** With zeros on the right, up to at least that width. */
export function padded(vector: Term, width: number): Term {
  return width > widthOf(vector) ? join(vector, bvLiteral(0n, width - widthOf(vector))) : vector;
}

export function plus(vector: Term, amount: number): Term {
  return amount === 0 ? vector : word("bvadd", [vector, constant(amount, vector)]);
}

/** As signed numbers. */
export function isBelow(vector: Term, bound: number): Term {
  return word("bvslt", [vector, constant(bound, vector)]);
}

/** Shifts right by an unsigned amount, and sets the last bit if any bit was lost. */
export function stickyShift(vector: Term, amount: Term): Term {
  const width = widthOf(vector);
  const most = constant(width, amount);
  const distance = fit(ite(word("bvult", [amount, most]), amount, most), width);
  const lost = word("bvand", [vector, word("bvnot", [word("bvshl", [constant(-1, vector), distance])])]);
  return word("bvor", [word("bvlshr", [vector, distance]), flag(not(isZero(lost)), width)]);
}
