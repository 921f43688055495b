// Floating-point values, and the rounding of an exact number to one. A literal has one pattern of bits for NaN.
import { Rational } from "../rational.ts";
import { ROUNDING_MODE, type FloatSort } from "../sort.ts";
import { FLOAT_LITERAL, NO_ARGS, node, theorySymbol, type Term } from "../term.ts";

/** To nearest with ties to even or away from zero, and toward positive, negative or zero. */
export const MODES = ["RNE", "RNA", "RTP", "RTN", "RTZ"] as const;
export type Mode = (typeof MODES)[number];

export function modeLiteral(mode: Mode): Term {
  return node("theory", ROUNDING_MODE, NO_ARGS, theorySymbol(mode));
}

/** Undefined for a term that is no literal. */
export function modeOf(term: Term): Mode | undefined {
  return term.op === "theory" ? MODES.find(mode => mode === term.data.name) : undefined;
}

export function formatOf(term: Term): FloatSort {
  return term.sort as FloatSort;
}

export function biasOf({ exponent }: FloatSort): number {
  return 2 ** (exponent - 1) - 1;
}

export function signBit({ exponent, significand }: FloatSort): bigint {
  return 1n << BigInt(exponent + significand - 1);
}

/** Without the sign. Those of every NaN are greater, and those of every number less. */
export function infinityBits(sort: FloatSort): bigint {
  return signBit(sort) - (1n << BigInt(sort.significand - 1));
}

export function nanBits(sort: FloatSort): bigint {
  return infinityBits(sort) | (1n << BigInt(sort.significand - 2));
}

export function floatLiteral(sort: FloatSort, bits: bigint): Term {
  const own = bits % signBit(sort) > infinityBits(sort) ? nanBits(sort) : bits;
  return node("theory", sort, NO_ARGS, theorySymbol(FLOAT_LITERAL + own.toString(16)));
}

/** Undefined for a term that is no literal. */
export function floatBits(term: Term): bigint | undefined {
  const isLiteral = term.op === "theory" && term.data.name.startsWith(FLOAT_LITERAL);
  return isLiteral ? BigInt(`0x${term.data.name.slice(FLOAT_LITERAL.length)}`) : undefined;
}

export function signed(sort: FloatSort, negative: boolean, magnitude: bigint): Term {
  return floatLiteral(sort, negative ? signBit(sort) | magnitude : magnitude);
}

export function notANumber(sort: FloatSort): Term {
  return floatLiteral(sort, nanBits(sort));
}

export function infinity(sort: FloatSort, negative: boolean): Term {
  return signed(sort, negative, infinityBits(sort));
}

/** A literal taken apart. */
export interface Float {
  readonly negative: boolean;
  /** The bits without the sign. They are ordered as the absolute values are. */
  readonly magnitude: bigint;
  readonly isNaN: boolean;
  readonly isInfinite: boolean;
  readonly isZero: boolean;
  /** Meaningless unless it is finite. */
  readonly exact: Rational;
}

export function powerOfTwo(exponent: number): Rational {
  return exponent < 0 ? Rational.of(1n, 1n << BigInt(-exponent)) : Rational.of(1n << BigInt(exponent));
}

export function decode(literal: Term): Float {
  const sort = formatOf(literal);
  const bits = floatBits(literal)!;
  const [negative, magnitude] = [bits >= signBit(sort), bits % signBit(sort)];
  const places = sort.significand - 1;
  const biased = Math.max(Number(magnitude >> BigInt(places)), 1);
  const digits = magnitude - (BigInt(biased - 1) << BigInt(places));
  return {
    negative,
    magnitude,
    isNaN: magnitude > infinityBits(sort),
    isInfinite: magnitude === infinityBits(sort),
    isZero: magnitude === 0n,
    exact: Rational.of(negative ? -digits : digits).mul(powerOfTwo(biased - biasOf(sort) - places)),
  };
}

const HALF = Rational.of(1n, 2n);

export function roundToInteger(mode: Mode, value: Rational): bigint {
  const below = value.floor();
  if (value.isInteger) return below;
  const side = value.sub(Rational.of(below)).compare(HALF);
  const goesUp = {
    RNE: side > 0 || (side === 0 && below % 2n !== 0n),
    RNA: side > 0 || (side === 0 && value.sign > 0),
    RTP: true,
    RTN: false,
    RTZ: value.sign < 0,
  };
  return goesUp[mode] ? below + 1n : below;
}

/** `zeroIsNegative` gives the sign where the value is exactly 0. */
export function round(sort: FloatSort, mode: Mode, value: Rational, zeroIsNegative = false): Term {
  if (value.isZero) return signed(sort, zeroIsNegative, 0n);
  const [negative, size] = [value.sign < 0, value.abs()];
  const guess = size.num.toString(2).length - size.den.toString(2).length;
  const logarithm = size.compare(powerOfTwo(guess)) < 0 ? guess - 1 : guess;
  const exponent = Math.max(logarithm, 1 - biasOf(sort));
  const places = sort.significand - 1;
  const digits = roundToInteger(mode, value.mul(powerOfTwo(places - exponent)));
  // The hidden bit, and a carry out of the significand, add to the exponent.
  const magnitude = (BigInt(exponent + biasOf(sort) - 1) << BigInt(places)) + (negative ? -digits : digits);
  if (magnitude < infinityBits(sort)) return signed(sort, negative, magnitude);
  const staysFinite = mode === "RTZ" || mode === (negative ? "RTP" : "RTN");
  return signed(sort, negative, infinityBits(sort) - (staysFinite ? 1n : 0n));
}
