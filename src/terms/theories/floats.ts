// The operators of the theory FloatingPoint. Each computes the exact result as a fraction, and rounds it once.
import { and, not, or } from "../build.ts";
import { Rational } from "../rational.ts";
import {
  BOOL,
  REAL,
  ROUNDING_MODE,
  bitVecSort,
  floatSort,
  type BitVecSort,
  type FloatSort,
  type Sort,
} from "../sort.ts";
import type { Term } from "../term.ts";
import type { Value } from "../value.ts";
import { MAX_WIDTH, bvLiteral, bvValue, widthOf } from "./bit-vectors.ts";
import {
  decode,
  floatBits,
  floatLiteral,
  formatOf,
  infinity,
  modeOf,
  notANumber,
  powerOfTwo,
  round,
  roundToInteger,
  signed,
  type Float,
  type Mode,
} from "./float-values.ts";
import { Misuse, application, type TheoryOperator } from "./operator.ts";

/** An exact value has up to 2^exponent digits. These allow binary128. */
const MOST_EXPONENT_BITS = 16;
const MOST_SIGNIFICAND_BITS = 1024;

/** Throws Misuse for a format that we do not compute with. */
export function format(exponent: number, significand: number): FloatSort {
  if (Math.min(exponent, significand) < 2 || exponent > MOST_EXPONENT_BITS || significand > MOST_SIGNIFICAND_BITS)
    throw new Misuse(
      `needs 2 to ${MOST_EXPONENT_BITS} bits of exponent, and 2 to ${MOST_SIGNIFICAND_BITS} of significand`,
    );
  return floatSort(exponent, significand);
}

/** A result before rounding. Its sign matters where it is infinite or zero. Undefined stands for NaN. */
type Exact = Pick<Float, "negative" | "isInfinite" | "exact"> | undefined;

function finish(sort: FloatSort, mode: Mode, result: Exact): Term {
  if (!result) return notANumber(sort);
  return result.isInfinite ? infinity(sort, result.negative) : round(sort, mode, result.exact, result.negative);
}

function finite(exact: Rational, negative: boolean): Exact {
  return { exact, negative, isInfinite: false };
}

function sum(mode: Mode, a: Exact, b: Exact): Exact {
  if (!a || !b || (a.isInfinite && b.isInfinite && a.negative !== b.negative)) return undefined;
  if (a.isInfinite || b.isInfinite) return a.isInfinite ? a : b;
  return finite(a.exact.add(b.exact), a.negative === b.negative ? a.negative : mode === "RTN");
}

function product(a: Float, b: Float): Exact {
  const isInfinite = a.isInfinite || b.isInfinite;
  if (isInfinite && (a.isZero || b.isZero)) return undefined;
  return { exact: a.exact.mul(b.exact), negative: a.negative !== b.negative, isInfinite };
}

function quotient(a: Float, b: Float): Exact {
  if ((a.isZero && b.isZero) || (a.isInfinite && b.isInfinite)) return undefined;
  const exact = b.isZero || b.isInfinite ? Rational.ZERO : a.exact.div(b.exact);
  return { exact, negative: a.negative !== b.negative, isInfinite: a.isInfinite || b.isZero };
}

function remainder(a: Float, b: Float): Exact {
  if (a.isInfinite || b.isZero) return undefined;
  if (b.isInfinite) return a;
  const times = Rational.of(roundToInteger("RNE", a.exact.div(b.exact)));
  return finite(a.exact.sub(b.exact.mul(times)), a.negative);
}

/** A fraction that rounds as the root does: it has more places than any float of the format, and then a half if inexact. */
function root(a: Float, sort: FloatSort): Exact {
  if (a.negative && !a.isZero) return undefined;
  if (a.isZero || a.isInfinite) return a;
  const places = a.exact.den.toString(2).length + sort.significand + 2;
  const scaled = a.exact.mul(powerOfTwo(2 * places)).num;
  let whole = 1n << BigInt(Math.ceil(scaled.toString(2).length / 2));
  while (whole * whole > scaled) whole = (whole + scaled / whole) >> 1n;
  return finite(Rational.of(2n * whole + (whole * whole === scaled ? 0n : 1n)).mul(powerOfTwo(-places - 1)), false);
}

function integral(mode: Mode, a: Float): Exact {
  return a.isInfinite ? a : finite(Rational.of(roundToInteger(mode, a.exact)), a.negative);
}

/** Ordered as the numbers are, with both zeros alike. */
function rank({ negative, magnitude }: Float): bigint {
  return negative ? -magnitude : magnitude;
}

const anyFloat = (sort: Sort): Sort | string => (sort.kind === "Float" ? sort : "a floating-point number");

/** On floats of one format. */
function plain(
  arity: number,
  gives: Sort | undefined,
  compute: (args: Float[], sort: FloatSort) => Value | undefined,
): TheoryOperator {
  return {
    arity,
    indexCount: 0,
    expects: ([first]) => anyFloat(first),
    result: ([first]) => gives ?? first,
    evaluate: args => compute(args.map(decode), formatOf(args[0])),
  };
}

/** On a rounding mode and floats of one format. NaN gives NaN. */
function rounded(count: number, compute: (mode: Mode, args: Float[], sort: FloatSort) => Exact): TheoryOperator {
  return {
    arity: count + 1,
    indexCount: 0,
    expects: (sorts, position) => (position === 0 ? ROUNDING_MODE : anyFloat(sorts[1])),
    result: sorts => sorts[1],
    evaluate([first, ...rest]) {
      const [mode, args, sort] = [modeOf(first)!, rest.map(decode), formatOf(rest[0])];
      return finish(sort, mode, args.some(arg => arg.isNaN) ? undefined : compute(mode, args, sort));
    },
  };
}

function comparison(holds: (a: bigint, b: bigint) => boolean): TheoryOperator {
  return plain(2, BOOL, ([a, b]) => !a.isNaN && !b.isNaN && holds(rank(a), rank(b)));
}

function test(holds: (a: Float, leastNormal: bigint) => boolean): TheoryOperator {
  return plain(1, BOOL, ([a], sort) => !a.isNaN && holds(a, 1n << BigInt(sort.significand - 1)));
}

/** Which of two different zeros it gives is unspecified. */
function extremum(isBetter: (a: bigint, b: bigint) => boolean): TheoryOperator {
  const choose = ([a, b]: Float[], sort: FloatSort): Term | undefined => {
    if (a.isZero && b.isZero && a.negative !== b.negative) return undefined;
    const best = b.isNaN || (!a.isNaN && isBetter(rank(a), rank(b))) ? a : b;
    return signed(sort, best.negative, best.magnitude);
  };
  const clash = (a: Term, b: Term): Term =>
    and([fp("fp.isZero", [a]), fp("fp.isZero", [b]), fp("fp.isNegative", [a]), fp("fp.isPositive", [b])]);
  return { ...plain(2, undefined, choose), domain: ([a, b]) => not(or([clash(a, b), clash(b, a)])) };
}

function isFinite(a: Term): Term {
  return not(or([fp("fp.isNaN", [a]), fp("fp.isInfinite", [a])]));
}

function toFloat(accepts: (sort: Sort) => Sort | string, read: (arg: Term) => Exact): TheoryOperator {
  return {
    arity: 2,
    indexCount: 2,
    expects: (sorts, position) => (position === 0 ? ROUNDING_MODE : accepts(sorts[1])),
    result: (_, [exponent, significand]) => format(exponent, significand),
    evaluate: ([mode, arg], [exponent, significand]) => finish(format(exponent, significand), modeOf(mode)!, read(arg)),
  };
}

function exactOf(arg: Term): Exact {
  if (arg.op === "number") return finite(arg.data, false);
  if (arg.sort.kind === "BitVec") return finite(Rational.of(BigInt.asIntN(widthOf(arg), bvValue(arg)!)), false);
  const float = decode(arg);
  return float.isNaN ? undefined : float;
}

/** Unspecified unless the rounded number fits. */
function toVector(isSigned: boolean): TheoryOperator {
  const bounds = (width: number): bigint[] =>
    isSigned ? [-(1n << BigInt(width - 1)), (1n << BigInt(width - 1)) - 1n] : [0n, (1n << BigInt(width)) - 1n];
  return {
    arity: 2,
    indexCount: 1,
    expects: (sorts, position) => (position === 0 ? ROUNDING_MODE : anyFloat(sorts[1])),
    result(_, [width]) {
      if (width < 1 || width > MAX_WIDTH) throw new Misuse(`must give from 1 to ${MAX_WIDTH} bits`);
      return bitVecSort(width);
    },
    evaluate([mode, arg], [width]) {
      const [a, [low, high]] = [decode(arg), bounds(width)];
      const whole = roundToInteger(modeOf(mode)!, a.exact);
      return a.isNaN || a.isInfinite || whole < low || whole > high ? undefined : bvLiteral(whole, width);
    },
    domain([mode, arg], [width]) {
      const whole = fp("fp.roundToIntegral", [mode, arg]);
      const [low, high] = bounds(width).map(bound => round(formatOf(arg), "RTZ", Rational.of(bound)));
      return and([fp("fp.leq", [low, whole]), fp("fp.leq", [whole, high])]);
    },
  };
}

const widthOfSort = (sort: Sort): number => (sort as BitVecSort).width;
const anyVector = (sort: Sort): Sort | string => (sort.kind === "BitVec" ? sort : "a bit-vector");

export const FLOAT_OPERATORS = {
  fp: {
    arity: 3,
    indexCount: 0,
    expects: (sorts, position) => (position === 0 ? bitVecSort(1) : anyVector(sorts[position])),
    result: ([, exponent, fraction]) => format(widthOfSort(exponent), widthOfSort(fraction) + 1),
    evaluate: args =>
      floatLiteral(
        format(widthOf(args[1]), widthOf(args[2]) + 1),
        args.reduce((bits, part) => (bits << BigInt(widthOf(part))) | bvValue(part)!, 0n),
      ),
  },
  "fp.abs": plain(1, undefined, ([a], sort) => signed(sort, false, a.magnitude)),
  "fp.neg": plain(1, undefined, ([a], sort) => signed(sort, !a.negative, a.magnitude)),
  "fp.add": rounded(2, (mode, [a, b]) => sum(mode, a, b)),
  "fp.sub": rounded(2, (mode, [a, b]) => sum(mode, a, { ...b, negative: !b.negative, exact: b.exact.neg() })),
  "fp.mul": rounded(2, (_, [a, b]) => product(a, b)),
  "fp.div": rounded(2, (_, [a, b]) => quotient(a, b)),
  "fp.fma": rounded(3, (mode, [a, b, c]) => sum(mode, product(a, b), c)),
  "fp.sqrt": rounded(1, (_, [a], sort) => root(a, sort)),
  "fp.roundToIntegral": rounded(1, (mode, [a]) => integral(mode, a)),
  "fp.rem": plain(2, undefined, ([a, b], sort) =>
    finish(sort, "RNE", a.isNaN || b.isNaN ? undefined : remainder(a, b)),
  ),
  "fp.min": extremum((a, b) => a < b),
  "fp.max": extremum((a, b) => a > b),
  "fp.eq": comparison((a, b) => a === b),
  "fp.lt": comparison((a, b) => a < b),
  "fp.leq": comparison((a, b) => a <= b),
  "fp.gt": comparison((a, b) => a > b),
  "fp.geq": comparison((a, b) => a >= b),
  "fp.isNaN": plain(1, BOOL, ([a]) => a.isNaN),
  "fp.isInfinite": test(a => a.isInfinite),
  "fp.isZero": test(a => a.isZero),
  "fp.isNormal": test((a, leastNormal) => !a.isInfinite && a.magnitude >= leastNormal),
  "fp.isSubnormal": test((a, leastNormal) => !a.isZero && a.magnitude < leastNormal),
  "fp.isNegative": test(a => a.negative),
  "fp.isPositive": test(a => !a.negative),
  to_fp: toFloat(sort => (sort.kind === "Float" || sort.kind === "BitVec" ? sort : REAL), exactOf),
  to_fp_unsigned: toFloat(anyVector, arg => finite(Rational.of(bvValue(arg)!), false)),
  "fp.to_ubv": toVector(false),
  "fp.to_sbv": toVector(true),
  "fp.to_real": {
    ...plain(1, REAL, ([a]) => (a.isNaN || a.isInfinite ? undefined : a.exact)),
    domain: ([a]) => isFinite(a),
  },
  "fp.to_ieee_bv": {
    arity: 1,
    indexCount: 0,
    expects: ([first]) => anyFloat(first),
    result: ([first]) => bitsSort(first as FloatSort),
    evaluate: ([a]) => (decode(a).isNaN ? undefined : bvLiteral(floatBits(a)!, bitsSort(formatOf(a)).width)),
    domain: ([a]): Term => not(fp("fp.isNaN", [a])),
  },
} satisfies Record<string, TheoryOperator>;

export type FloatOperator = keyof typeof FLOAT_OPERATORS;

export function bitsSort({ exponent, significand }: FloatSort): BitVecSort {
  return bitVecSort(exponent + significand);
}

/** Throws Misuse if the term would be ill-sorted. */
export function fp(name: FloatOperator, args: readonly Term[], indices: readonly number[] = []): Term {
  return application(name, FLOAT_OPERATORS[name], args, indices);
}

/** The term's top operator, if it is one of this theory's. A literal has none. */
export function floatOperator(term: Term): FloatOperator | undefined {
  const isOurs = term.op === "theory" && Object.hasOwn(FLOAT_OPERATORS, term.data.name);
  return isOurs ? (term.data.name as FloatOperator) : undefined;
}
