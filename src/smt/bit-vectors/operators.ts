// What each bit-vector operator computes, in integers.
import { range } from "../../base/collections.ts";
import { and, eq, not } from "../../terms/build.ts";
import type { Term } from "../../terms/term.ts";
import type { BitVectorOperator } from "../../terms/theories/bit-vectors.ts";
import { conjunction, division, masked, product } from "./nonlinear.ts";
import { ONE, ZERO, constant, isConstant, minus, plus, termOf, times, type Sum, type Sums } from "./sums.ts";
import { power, rangeOf } from "./vectors.ts";

/** One use of an operator. */
export interface Use {
  readonly sums: Sums;
  /** Of the first operand. */
  readonly width: number;
  readonly widths: readonly number[];
  readonly indices: readonly number[];
  /** The reading that suits the first operand. */
  readonly signed: boolean;
  /** Whether a non-linear operator is to be spelled out bit by bit. */
  readonly exact: boolean;
  /** For each operand, some sum that is congruent to it. */
  readonly operands: readonly Sum[];
}

type Meanings<T> = Readonly<Partial<Record<BitVectorOperator, (use: Use) => T>>>;

const MINUS_ONE = constant(-1n);

function value({ sums, operands, widths }: Use, index: number, signed: boolean): Sum {
  return sums.value(operands[index], widths[index], signed);
}

function complement(sum: Sum): Sum {
  return minus(MINUS_ONE, sum);
}

function bitwiseAnd(use: Use): Sum {
  const mask = use.operands.findIndex(isConstant);
  if (mask >= 0) return masked(use.sums, use.operands[1 - mask], value(use, mask, false).constant);
  return conjunction(use.sums, value(use, 0, false), value(use, 1, false), use.width, use.exact);
}

/** The sum of the operands counts their common bits twice: `or` takes them off once, and `xor` twice. */
function sumLessCommonBits(use: Use, count: bigint): Sum {
  return plus(plus(value(use, 0, false), value(use, 1, false)), bitwiseAnd(use), -count);
}

/** `results(k)` for the amount k, where all amounts from `last` on give the same. */
function byAmount({ sums }: Use, amount: Sum, last: number, results: (amount: number) => Sum): Sum {
  const { low, high } = sums.bounds(amount);
  const clipped = (bound: bigint): number => (bound < last ? Number(bound) : last);
  let cases = results(clipped(high));
  for (let k = clipped(high) - 1; k >= clipped(low); k--)
    cases = sums.choice(sums.equal(amount, constant(BigInt(k))), results(k), cases);
  return cases;
}

function shiftRight(use: Use, signed: boolean): Sum {
  const shifted = value(use, 0, signed);
  return byAmount(use, value(use, 1, false), use.width, k => use.sums.quotient(shifted, power(k)));
}

function rotateLeft(use: Use, amount: number): Sum {
  const k = ((amount % use.width) + use.width) % use.width;
  return plus(use.sums.quotient(value(use, 0, false), power(use.width - k)), use.operands[0], power(k));
}

function rotateByOperand(use: Use, direction: number): Sum {
  const amount = use.sums.remainder(value(use, 1, false), BigInt(use.width));
  return byAmount(use, amount, use.width - 1, k => rotateLeft(use, direction * k));
}

function unsignedDivision(use: Use): { quotient: Sum; remainder: Sum } {
  return division(use.sums, value(use, 0, false), value(use, 1, false), use.width, use.exact);
}

/** The division of the magnitudes, with the signs put back. */
function signedDivision(use: Use): { quotient: Sum; remainder: Sum; modulus: Sum } {
  const { sums } = use;
  const [a, b] = [value(use, 0, true), value(use, 1, true)];
  const [aNatural, bNatural] = [sums.atMost(ZERO, a), sums.atMost(ZERO, b)];
  const negatedUnless = (condition: Term, sum: Sum): Sum => sums.choice(condition, sum, times(-1n, sum));
  const magnitude = (natural: Term, sum: Sum): Sum => sums.natural(negatedUnless(natural, sum));
  const unsigned = division(sums, magnitude(aNatural, a), magnitude(bNatural, b), use.width, use.exact);
  const alike = eq(aNatural, bNatural);
  const remainder = negatedUnless(aNatural, unsigned.remainder);
  const adjusted = and([not(alike), not(sums.equal(unsigned.remainder, ZERO))]);
  const modulus =
    isConstant(b) && b.constant > 0n
      ? sums.remainder(a, b.constant)
      : sums.choice(adjusted, plus(remainder, b), remainder);
  return { quotient: negatedUnless(alike, unsigned.quotient), remainder, modulus };
}

function isAll(use: Use, sum: Sum, bits: bigint): Term {
  return use.sums.congruentWithin(sum, { low: bits, high: bits }, use.width);
}

export function areEqual(use: Use): Term {
  return isAll(use, minus(use.operands[0], use.operands[1]), 0n);
}

function flag({ sums }: Use, condition: Term): Sum {
  return sums.choice(condition, ONE, ZERO);
}

function productOf(use: Use, signed: boolean): Sum {
  return product(use.sums, value(use, 0, signed), value(use, 1, signed), use.exact);
}

/** Each gives a sum that is congruent to the result. */
export const FUNCTIONS: Meanings<Sum> = {
  bvadd: ({ operands: [a, b] }) => plus(a, b),
  bvsub: ({ operands: [a, b] }) => minus(a, b),
  bvneg: ({ operands: [a] }) => times(-1n, a),
  bvmul: use =>
    use.operands.some(isConstant)
      ? product(use.sums, use.operands[0], use.operands[1], true)
      : productOf(use, use.signed),
  bvnot: ({ operands: [a] }) => complement(a),
  bvand: bitwiseAnd,
  bvor: use => sumLessCommonBits(use, 1n),
  bvxor: use => sumLessCommonBits(use, 2n),
  bvnand: use => complement(bitwiseAnd(use)),
  bvnor: use => complement(sumLessCommonBits(use, 1n)),
  bvxnor: use => complement(sumLessCommonBits(use, 2n)),
  bvshl: use =>
    byAmount(use, value(use, 1, false), use.width, k => (k < use.width ? times(power(k), use.operands[0]) : ZERO)),
  bvlshr: use => shiftRight(use, false),
  bvashr: use => shiftRight(use, true),
  rotate_left: use => rotateLeft(use, use.indices[0]),
  rotate_right: use => rotateLeft(use, -use.indices[0]),
  ext_rotate_left: use => rotateByOperand(use, 1),
  ext_rotate_right: use => rotateByOperand(use, -1),
  bvudiv: use => unsignedDivision(use).quotient,
  bvurem: use => unsignedDivision(use).remainder,
  bvsdiv: use => signedDivision(use).quotient,
  bvsrem: use => signedDivision(use).remainder,
  bvsmod: use => signedDivision(use).modulus,
  bvcomp: use => flag(use, areEqual(use)),
  bvredand: use => flag(use, isAll(use, use.operands[0], -1n)),
  bvredor: use => flag(use, not(isAll(use, use.operands[0], 0n))),
  concat: use => plus(times(power(use.widths[1]), use.operands[0]), value(use, 1, false)),
  extract: ({ sums, operands: [a], indices: [, low] }) => sums.quotient(a, power(low)),
  zero_extend: use => value(use, 0, false),
  sign_extend: use => value(use, 0, true),
  repeat: use =>
    times(
      range(use.indices[0]).reduce((factor, i) => factor + power(i * use.width), 0n),
      value(use, 0, false),
    ),
};

/** Whether the operand at `first` is at most the other. */
function atMost(use: Use, first: 0 | 1, signed: boolean): Term {
  const { sums, operands, width } = use;
  const second = 1 - first;
  const { low, high } = rangeOf(width, signed);
  if (isConstant(operands[first]))
    return sums.congruentWithin(operands[second], { low: value(use, first, signed).constant, high }, width);
  if (isConstant(operands[second]))
    return sums.congruentWithin(operands[first], { low, high: value(use, second, signed).constant }, width);
  return sums.atMost(value(use, first, signed), value(use, second, signed));
}

/** The operators whose result is a Bool or an Int. */
export const OBSERVERS: Meanings<Term> = {
  bvule: use => atMost(use, 0, false),
  bvuge: use => atMost(use, 1, false),
  bvult: use => not(atMost(use, 1, false)),
  bvugt: use => not(atMost(use, 0, false)),
  bvsle: use => atMost(use, 0, true),
  bvsge: use => atMost(use, 1, true),
  bvslt: use => not(atMost(use, 1, true)),
  bvsgt: use => not(atMost(use, 0, true)),
  bvumul_noovfl: use => use.sums.between(productOf(use, false), rangeOf(use.width, false)),
  bvsmul_noovfl: use => use.sums.atMost(productOf(use, true), constant(rangeOf(use.width, true).high)),
  bvsmul_noudfl: use => use.sums.atMost(constant(rangeOf(use.width, true).low), productOf(use, true)),
  bv2nat: use => termOf(value(use, 0, false)),
};
