// The arithmetic of IEEE 754 as bit-vector terms. An operation takes its operands apart, computes enough digits of the exact
// result, and rounds once. Law: it agrees with the evaluation in terms/theories/floats.ts, and gives one pattern for NaN.
import { and, eq, ite, not, or } from "../../terms/build.ts";
import type { FloatSort } from "../../terms/sort.ts";
import { FALSE, type Term } from "../../terms/term.ts";
import { bvLiteral, widthOf } from "../../terms/theories/bit-vectors.ts";
import { MODES, biasOf, infinityBits, nanBits, type Mode } from "../../terms/theories/float-values.ts";
import {
  constant,
  fit,
  flag,
  isBelow,
  isSet,
  isZero,
  join,
  padded,
  plus,
  slice,
  stickyShift,
  top,
  word,
} from "./words.ts";

export const MODE_WIDTH = 3;

/** Unless it is NaN or infinite, the digits start with 1 or are all 0. The last may stand for any nonzero rest. */
export interface Unpacked {
  readonly isNaN: Term;
  readonly isInfinite: Term;
  readonly negative: Term;
  /** That of the first digit, signed. */
  readonly exponent: Term;
  readonly digits: Term;
}

export function modeBits(mode: Mode): Term {
  return bvLiteral(BigInt(MODES.indexOf(mode)), MODE_WIDTH);
}

const is = (mode: Term, name: Mode): Term => eq(mode, modeBits(name));
const differ = (a: Term, b: Term): Term => not(eq(a, b));
const isNought = (x: Unpacked): Term => and([not(x.isInfinite), not(isSet(x.digits, widthOf(x.digits) - 1))]);

/** Wide enough for every exponent that an operation on these formats, or on an integer of that width, can meet. */
export function exponentWidth(sorts: readonly FloatSort[], integerWidth = 0): number {
  const widths = sorts.flatMap(({ exponent, significand }) => [exponent, Math.log2(significand)]);
  return Math.ceil(Math.max(...widths, Math.log2(integerWidth + 1))) + 4;
}

/** The tests and fields of a float's bits. */
export class Packed {
  readonly magnitude: Term;
  readonly negative: Term;
  readonly isNaN: Term;
  readonly isInfinite: Term;
  readonly isZero: Term;
  /** Zero or subnormal. */
  readonly isTiny: Term;

  constructor(
    readonly bits: Term,
    readonly sort: FloatSort,
  ) {
    this.magnitude = slice(bits, widthOf(bits) - 2, 0);
    this.negative = isSet(bits, widthOf(bits) - 1);
    const infinity = constant(infinityBits(sort), this.magnitude);
    this.isNaN = word("bvult", [infinity, this.magnitude]);
    this.isInfinite = eq(this.magnitude, infinity);
    this.isZero = isZero(this.magnitude);
    this.isTiny = isZero(top(this.magnitude, sort.exponent));
  }

  withSign(negative: Term): Term {
    return join(flag(and([negative, not(this.isNaN)])), this.magnitude);
  }

  unpack(width: number): Unpacked {
    const { sort, magnitude, isTiny } = this;
    const field = fit(top(magnitude, sort.exponent), width);
    const exponent = plus(ite(isTiny, constant(1, field), field), -biasOf(sort));
    const digits = join(flag(not(isTiny)), slice(magnitude, sort.significand - 2, 0));
    return { isNaN: this.isNaN, isInfinite: this.isInfinite, negative: this.negative, ...normalized(digits, exponent) };
  }

  equals(other: Packed): Term {
    return and([not(this.isNaN), or([eq(this.bits, other.bits), and([this.isZero, other.isZero])])]);
  }

  isLess(other: Packed): Term {
    const [below, above] = (["bvult", "bvugt"] as const).map(name => word(name, [this.magnitude, other.magnitude]));
    const across = not(and([this.isZero, other.isZero]));
    const ordered = ite(this.negative, ite(other.negative, above, across), and([not(other.negative), below]));
    return and([not(this.isNaN), not(other.isNaN), ordered]);
  }
}

/** Shifts out the leading zeros, of which there are at most `most` unless all digits are 0. */
function normalized(given: Term, first: Term, most = widthOf(given) - 1): Pick<Unpacked, "digits" | "exponent"> {
  let [digits, exponent] = [given, first];
  for (let step = 2 ** Math.floor(Math.log2(most)); step >= 1; step /= 2) {
    const moves = isZero(top(digits, step));
    digits = ite(moves, padded(slice(digits, widthOf(digits) - step - 1, 0), widthOf(digits)), digits);
    exponent = ite(moves, plus(exponent, -step), exponent);
  }
  return { digits, exponent };
}

/** The first `count` digits, rounded by the rest, of which there are at least two. It has one bit more, for the carry. */
function roundDigits(mode: Term, negative: Term, digits: Term, count: number): Term {
  const rest = widthOf(digits) - count;
  const [odd, half, more] = [isSet(digits, rest), isSet(digits, rest - 1), not(isZero(slice(digits, rest - 2, 0)))];
  const goesUp = or([
    and([is(mode, "RNE"), half, or([more, odd])]),
    and([is(mode, "RNA"), half]),
    and([ite(negative, is(mode, "RTN"), is(mode, "RTP")), or([half, more])]),
  ]);
  return word("bvadd", [fit(top(digits, count), count + 1), flag(goesUp, count + 1)]);
}

export function pack(sort: FloatSort, mode: Term, x: Unpacked): Term {
  const { significand } = sort;
  const width = sort.exponent + significand - 1;
  const above = plus(x.exponent, biasOf(sort) - 1);
  const isTiny = isBelow(above, 0);
  const none = constant(0, above);
  const digits = stickyShift(padded(x.digits, significand + 2), ite(isTiny, word("bvneg", [above]), none));
  // The hidden bit, and a carry out of the significand, add to the exponent.
  const start = join(ite(isTiny, none, above), bvLiteral(0n, significand - 1));
  const sum = word("bvadd", [start, fit(roundDigits(mode, x.negative, digits, significand), widthOf(start))]);
  const [infinity, largest] = [0n, 1n].map(less => bvLiteral(infinityBits(sort) - less, width));
  const staysFinite = or([is(mode, "RTZ"), ite(x.negative, is(mode, "RTP"), is(mode, "RTN"))]);
  const fits = word("bvult", [sum, constant(infinityBits(sort), sum)]);
  const rounded = ite(fits, fit(sum, width), ite(staysFinite, largest, infinity));
  const magnitude = ite(x.isInfinite, infinity, ite(isNought(x), bvLiteral(0n, width), rounded));
  return ite(x.isNaN, bvLiteral(nanBits(sort), width + 1), join(flag(x.negative), magnitude));
}

export function sum(mode: Term, a: Unpacked, b: Unpacked): Unpacked {
  const width = Math.max(widthOf(a.digits), widthOf(b.digits)) + 3;
  const [x, y] = [a, b].map(each => fit(padded(each.digits, width), width + 1));
  const isLess = ite(eq(a.exponent, b.exponent), word("bvult", [x, y]), word("bvslt", [a.exponent, b.exponent]));
  const swaps = or([isNought(a), and([not(isNought(b)), isLess])]);
  const [high, low] = [ite(swaps, b.exponent, a.exponent), ite(swaps, a.exponent, b.exponent)];
  const operands = [ite(swaps, y, x), stickyShift(ite(swaps, x, y), word("bvsub", [high, low]))];
  const subtracts = differ(a.negative, b.negative);
  const digits = ite(subtracts, word("bvsub", operands), word("bvadd", operands));
  const finiteSign = ite(and([subtracts, isZero(digits)]), is(mode, "RTN"), ite(swaps, b.negative, a.negative));
  return {
    isNaN: or([a.isNaN, b.isNaN, and([a.isInfinite, b.isInfinite, subtracts])]),
    isInfinite: or([a.isInfinite, b.isInfinite]),
    negative: ite(a.isInfinite, a.negative, ite(b.isInfinite, b.negative, finiteSign)),
    ...normalized(digits, plus(high, 1)),
  };
}

/** Exact. */
export function product(a: Unpacked, b: Unpacked): Unpacked {
  const digits = word(
    "bvmul",
    [a, b].map(each => fit(each.digits, 2 * widthOf(each.digits))),
  );
  const isInfinite = or([a.isInfinite, b.isInfinite]);
  return {
    isNaN: or([a.isNaN, b.isNaN, and([isInfinite, or([isNought(a), isNought(b)])])]),
    isInfinite,
    negative: differ(a.negative, b.negative),
    ...normalized(digits, plus(word("bvadd", [a.exponent, b.exponent]), 1), 1),
  };
}

export function quotient(a: Unpacked, b: Unpacked): Unpacked {
  const count = widthOf(a.digits);
  const operands = [padded(a.digits, 2 * count + 2), fit(b.digits, 2 * count + 2)];
  const digits = join(fit(word("bvudiv", operands), count + 3), flag(not(isZero(word("bvurem", operands)))));
  return {
    isNaN: or([a.isNaN, b.isNaN, and([a.isInfinite, b.isInfinite]), and([isNought(a), isNought(b)])]),
    isInfinite: or([a.isInfinite, isNought(b)]),
    negative: differ(a.negative, b.negative),
    ...normalized(ite(b.isInfinite, constant(0, digits), digits), word("bvsub", [a.exponent, b.exponent]), 1),
  };
}

/** Digit by digit. An odd exponent gives a factor of 2 to the digits. */
export function squareRoot(a: Unpacked): Unpacked {
  const count = widthOf(a.digits);
  const width = 2 * count + 2;
  let rest = ite(isSet(a.exponent, 0), padded(a.digits, width), fit(padded(a.digits, width - 1), width));
  let root = bvLiteral(0n, 1);
  for (let place = count; place >= 0; place--) {
    const trial = fit(padded(join(root, bvLiteral(1n, 2)), widthOf(root) + 2 + 2 * place), width);
    const fits = word("bvule", [trial, rest]);
    rest = ite(fits, word("bvsub", [rest, trial]), rest);
    root = join(root, flag(fits));
  }
  return {
    ...a,
    isNaN: or([a.isNaN, and([a.negative, not(isNought(a))])]),
    exponent: word("bvashr", [a.exponent, constant(1, a.exponent)]),
    digits: join(fit(root, count + 1), flag(not(isZero(rest)))),
  };
}

/** The dividend is written out in full, so the circuit is exponential in the bits of the exponent. */
export function remainder(sort: FloatSort, a: Unpacked, b: Unpacked): Unpacked {
  const count = sort.significand;
  const width = 2 ** sort.exponent + 2 * count + 2;
  const distance = plus(word("bvsub", [a.exponent, b.exponent]), 1);
  const dividend = word("bvshl", [fit(a.digits, width), fit(distance, width)]);
  const divisor = fit(padded(b.digits, count + 1), count + 2);
  const twice = fit(word("bvurem", [dividend, fit(padded(b.digits, count + 2), width)]), count + 2);
  const isOdd = word("bvule", [divisor, twice]);
  const below = ite(isOdd, word("bvsub", [twice, divisor]), twice);
  const above = word("bvsub", [divisor, below]);
  const goesUp = or([word("bvult", [above, below]), and([eq(above, below), isOdd])]);
  const reduced = normalized(ite(goesUp, above, below), plus(b.exponent, 1));
  const stays = or([b.isInfinite, isBelow(distance, 0), isNought(a)]);
  return {
    isNaN: or([a.isNaN, b.isNaN, a.isInfinite, isNought(b)]),
    isInfinite: FALSE,
    negative: differ(a.negative, and([goesUp, not(stays)])),
    exponent: ite(stays, a.exponent, reduced.exponent),
    digits: ite(stays, padded(a.digits, count + 2), reduced.digits),
  };
}

/** Whether it has digits after the point, and if so its absolute value as a whole number. */
function wholePart(mode: Term, a: Unpacked): [hasFraction: Term, whole: Term] {
  const count = widthOf(a.digits);
  const shifted = stickyShift(
    padded(a.digits, count + 2),
    word("bvsub", [constant(count - 1, a.exponent), a.exponent]),
  );
  return [isBelow(a.exponent, count - 1), roundDigits(mode, a.negative, shifted, count)];
}

export function integral(mode: Term, a: Unpacked): Unpacked {
  const count = widthOf(a.digits);
  const [hasFraction, whole] = wholePart(mode, a);
  const { digits, exponent } = normalized(whole, constant(count, a.exponent));
  return {
    ...a,
    digits: ite(hasFraction, digits, padded(a.digits, count + 1)),
    exponent: ite(hasFraction, exponent, a.exponent),
  };
}

export function fromInteger(vector: Term, isSigned: boolean, width: number): Unpacked {
  const negative = isSigned ? isSet(vector, widthOf(vector) - 1) : FALSE;
  const digits = fit(ite(negative, word("bvneg", [vector]), vector), widthOf(vector) + 1);
  return {
    isNaN: FALSE,
    isInfinite: FALSE,
    negative,
    ...normalized(digits, bvLiteral(BigInt(widthOf(vector)), width)),
  };
}

/** It is `otherwise` where the rounded number does not fit that width. */
export function toInteger(mode: Term, a: Unpacked, isSigned: boolean, otherwise: Term): Term {
  const [count, width] = [widthOf(a.digits), widthOf(otherwise)];
  const wide = Math.max(count, width, widthOf(a.exponent)) + 2;
  const [hasFraction, whole] = wholePart(mode, a);
  const shifted = word("bvshl", [fit(a.digits, wide), fit(plus(a.exponent, 1 - count), wide)]);
  const size = ite(hasFraction, fit(whole, wide), shifted);
  const limit = 1n << BigInt(isSigned ? width - 1 : width);
  const most = ite(a.negative, constant(isSigned ? limit : 0n, size), constant(limit - 1n, size));
  const fits = and([not(a.isNaN), not(a.isInfinite), isBelow(a.exponent, width), word("bvule", [size, most])]);
  return ite(fits, fit(ite(a.negative, word("bvneg", [size]), size), width), otherwise);
}
