// A formula over integers that stand for bit-vectors, as a formula over those bit-vectors. Each comparison is computed
// in a width at which nothing wraps, since conversions to Int would be far harder on the solver that checks the model.
import type { Budget } from "../../base/budget.ts";
import { abs } from "../../base/integers.ts";
import { bool, eq, int, ite, not, rebuild, sub } from "../../terms/build.ts";
import { comparisonOf, linearTerm, normalize } from "../../terms/linear.ts";
import { Rational } from "../../terms/rational.ts";
import { INT } from "../../terms/sort.ts";
import type { Term } from "../../terms/term.ts";
import { mayDivideByZero } from "../../terms/theory.ts";
import { fold } from "../../terms/walk.ts";
import { power, rangeOf, resize, type Interval } from "../../smt/bit-vectors/vectors.ts";
import { bv, bvLiteral, widthOf } from "../../terms/theories/bit-vectors.ts";

/** An integer, as the signed or the unsigned value of a bit-vector. */
export interface Reading {
  readonly vector: Term;
  readonly signed: boolean;
}

interface Bounded extends Reading, Interval {}

/** What is not built of bit-vectors alone, such as a sum with a true Int, has only a `term`. */
interface Image {
  readonly term: Term;
  readonly bounded?: Bounded;
}

/** Law: the result holds of bit-vectors exactly when `formula` holds of their `readings`. */
export function vectorFormula(formula: Term, readings: ReadonlyMap<Term, Reading>, budget: Budget): Term {
  const memo = new Map<Term, Image>();
  for (const [integer, reading] of readings) {
    const bounded = { ...reading, ...rangeOf(widthOf(reading.vector), reading.signed) };
    memo.set(integer, { term: asInteger(reading), bounded });
  }
  const imageOf = (term: Term): Image => fold(term, combine, memo, budget);
  const combine = (term: Term, args: Image[]): Image => {
    const terms = args.map(arg => arg.term);
    if (term.sort === INT) return { term: rebuild(term, terms), bounded: computed(term, args) };
    const compares = args.length === 2 && args.every(arg => arg.bounded) && comparisonOf(term);
    return { term: compares ? compared(term, part => imageOf(part).bounded!) : rebuild(term, terms) };
  };
  return imageOf(formula).term;
}

function asInteger({ vector, signed }: Reading): Term {
  const natural = bv("bv2nat", [vector]);
  const width = widthOf(vector);
  return signed ? ite(bv("bvslt", [vector, bvLiteral(0n, width)]), sub(natural, int(power(width))), natural) : natural;
}

/** The least signed width that holds them all. */
function widthFor(...intervals: Interval[]): number {
  const bits = (value: bigint): number => (value < 0n ? -value - 1n : value).toString(2).length + 1;
  return intervals.reduce((most, { low, high }) => Math.max(most, bits(low), bits(high)), 1);
}

/** Congruent to the value, modulo 2^width. */
function at({ vector, signed, low, high }: Bounded, width: number): Term {
  return low === high ? bvLiteral(low, width) : resize(vector, width, signed);
}

function hull(values: bigint[]): Interval {
  const sorted = values.toSorted((a, b) => (a < b ? -1 : 1));
  return { low: sorted[0], high: sorted[sorted.length - 1] };
}

function computed(term: Term, images: readonly Image[]): Bounded | undefined {
  const result = (bounds: Interval, make: (width: number) => Term): Bounded => ({
    ...bounds,
    vector: make(widthFor(bounds)),
    signed: true,
  });
  if (term.op === "number")
    return result({ low: term.data.num, high: term.data.num }, width => bvLiteral(term.data.num, width));
  const args = images.slice(term.op === "ite" ? 1 : 0).map(image => image.bounded!);
  if (args.length === 0 || !args.every(Boolean) || mayDivideByZero(term)) return undefined;
  const [a, b] = args;
  switch (term.op) {
    case "ite":
      return result(hull([a.low, a.high, b.low, b.high]), width => ite(images[0].term, at(a, width), at(b, width)));
    case "+": {
      const bounds = { low: args.reduce((sum, x) => sum + x.low, 0n), high: args.reduce((sum, x) => sum + x.high, 0n) };
      return result(bounds, width => total(args.map(arg => at(arg, width))));
    }
    case "*":
      return result(hull([a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high]), width =>
        bv("bvmul", [at(a, width), at(b, width)]),
      );
    case "mod":
    case "div":
      return divided(term.op, a, b);
    default:
      return undefined;
  }
}

function total(terms: readonly Term[]): Term {
  return terms.reduce((sum, next) => bv("bvadd", [sum, next]));
}

/** The exponent, if the number is a power of two other than 1. */
function logarithm(value: bigint): number | undefined {
  return value > 1n && (value & (value - 1n)) === 0n ? value.toString(2).length - 1 : undefined;
}

/** The divisor is a numeral. */
function divided(op: "div" | "mod", a: Bounded, b: Bounded): Bounded {
  const size = abs(b.low);
  const shift = logarithm(size);
  const width = widthFor(a, b) + 1;
  const remainder = bv("bvsmod", [at(a, width), bvLiteral(size, width)]);
  if (op === "mod") return { vector: shift ? at(a, shift) : remainder, signed: false, low: 0n, high: size - 1n };
  const floor = shift
    ? bv("bvashr", [at(a, width), bvLiteral(BigInt(shift), width)])
    : bv("bvsdiv", [bv("bvsub", [at(a, width), remainder]), bvLiteral(size, width)]);
  const most = (abs(a.low) > abs(a.high) ? abs(a.low) : abs(a.high)) / size + 1n;
  return { vector: b.low < 0n ? bv("bvneg", [floor]) : floor, signed: true, low: -most, high: most };
}

function compared(comparison: Term, boundedOf: (term: Term) => Bounded): Term {
  const [first, second] = comparison.args;
  const shift = first.op === "mod" && second.op === "number" ? logarithm(boundedOf(first.args[1]).low) : undefined;
  const congruence = comparison.op === "=" && shift && boundedOf(second).low >> BigInt(shift) === 0n;
  const normal = congruence ? comparisonOf(eq(first.args[0], second))! : normalize(comparisonOf(comparison)!);
  if (typeof normal === "boolean") return bool(normal);
  const { coefficients, constant } = normal.form;
  const parts = [...coefficients].map(([key, factor]) => ({ bounded: boundedOf(key), key, factor: factor.num }));
  const [left, right] = [1n, -1n].map(sign => {
    const own = parts.filter(({ factor }) => factor * sign > 0n).map(part => ({ ...part, factor: abs(part.factor) }));
    const others = parts.length - own.length;
    const takesConstant = own.length === 0 || (others > 0 && constant.num * sign > 0n);
    const offset = takesConstant ? constant.num * sign : 0n;
    const form = {
      coefficients: new Map(own.map(({ key, factor }) => [key, Rational.of(factor)])),
      constant: Rational.of(offset),
    };
    const spelled = (width: number): Term => {
      const terms = own.map(({ bounded, factor }) =>
        factor === 1n ? at(bounded, width) : bv("bvmul", [bvLiteral(factor, width), at(bounded, width)]),
      );
      return total(offset === 0n && terms.length > 0 ? terms : [...terms, bvLiteral(offset, width)]);
    };
    const { low, high } = boundedOf(linearTerm(form, INT));
    return { low, high, spelled };
  });
  if (congruence) return eq(left.spelled(shift), right.spelled(shift));
  if (left.low > right.high) return bool(false);
  const natural = left.low >= 0n && right.low >= 0n;
  const width = widthFor(left, right) - (natural ? 1 : 0);
  if (normal.relation === "=") return eq(left.spelled(width), right.spelled(width));
  if (left.high <= right.low) return bool(true);
  const order = natural ? "bvule" : "bvsle";
  if (constant.isOne && parts.length === 2 && parts[0].factor * parts[1].factor === -1n) {
    const [smaller, larger] = (parts[0].factor > 0n ? parts : parts.toReversed()).map(part => part.bounded);
    const unsigned = smaller.low >= 0n && larger.low >= 0n;
    const narrow = widthFor(smaller, larger) - (unsigned ? 1 : 0);
    return not(bv(unsigned ? "bvule" : "bvsle", [at(larger, narrow), at(smaller, narrow)]));
  }
  return bv(order, [left.spelled(width), right.spelled(width)]);
}
