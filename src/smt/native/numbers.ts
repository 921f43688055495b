// Exact numbers that cost a machine operation while they are small. Each value has one representation:
// a safe integer is a number, any other integer a bigint, and the rest are fractions in lowest terms.
import { gcd, opposite, plus, quotient, remainder, times, whole, type Whole } from "../../base/whole.ts";
import { Rational } from "../../terms/rational.ts";

export class Fraction {
  constructor(
    readonly num: Whole,
    readonly den: Whole,
  ) {}
}

export type Exact = Whole | Fraction;

export function isWhole(a: Exact): a is Whole {
  return typeof a !== "object";
}

export function numerator(a: Exact): Whole {
  return typeof a === "object" ? a.num : a;
}

export function denominator(a: Exact): Whole {
  return typeof a === "object" ? a.den : 1;
}

export function ratio(num: Whole, den: Whole): Exact {
  if (den === 1 || num === 0) return num;
  const divisor = den < 0 ? opposite(gcd(num, den)) : gcd(num, den);
  return divisor === den ? quotient(num, den) : new Fraction(quotient(num, divisor), quotient(den, divisor));
}

export function add(a: Exact, b: Exact): Exact {
  if (typeof a !== "object")
    return typeof b !== "object" ? plus(a, b) : new Fraction(plus(times(a, b.den), b.num), b.den);
  if (typeof b !== "object") return new Fraction(plus(times(b, a.den), a.num), a.den);
  if (a.den === b.den) return ratio(plus(a.num, b.num), a.den);
  const common = gcd(a.den, b.den);
  const left = quotient(b.den, common);
  return ratio(plus(times(a.num, left), times(b.num, quotient(a.den, common))), times(a.den, left));
}

export function negate(a: Exact): Exact {
  return typeof a === "object" ? new Fraction(opposite(a.num), a.den) : opposite(a);
}

export function subtract(a: Exact, b: Exact): Exact {
  return b === 0 ? a : add(a, negate(b));
}

export function multiply(a: Exact, b: Exact): Exact {
  if (typeof a !== "object" && typeof b !== "object") return times(a, b);
  if (a === 1) return b;
  if (a === -1) return negate(b);
  return ratio(times(numerator(a), numerator(b)), times(denominator(a), denominator(b)));
}

export function divide(a: Exact, b: Exact): Exact {
  if (b === 1) return a;
  return b === -1 ? negate(a) : ratio(times(numerator(a), denominator(b)), times(denominator(a), numerator(b)));
}

export function sign(a: Exact): number {
  const top = numerator(a);
  return top > 0 ? 1 : top < 0 ? -1 : 0;
}

export function compare(a: Exact, b: Exact): number {
  if (typeof a === "number" && typeof b === "number") return a < b ? -1 : a > b ? 1 : 0;
  const left = times(numerator(a), denominator(b));
  const right = times(numerator(b), denominator(a));
  return left < right ? -1 : left > right ? 1 : 0;
}

export function floor(a: Exact): Whole {
  return typeof a === "object" ? quotient(plus(a.num, opposite(remainder(a.num, a.den))), a.den) : a;
}

export function ceiling(a: Exact): Whole {
  return typeof a === "object" ? plus(floor(a), 1) : a;
}

export function nearest(a: Exact): Whole {
  return typeof a === "object" ? floor(add(a, new Fraction(1, 2))) : a;
}

export function fromRational({ num, den }: Rational): Exact {
  return den === 1n ? whole(num) : new Fraction(whole(num), whole(den));
}

const SMALL = 1024;
/** By value + SMALL. A model has thousands of such values. */
const smallRationals = new Array<Rational | undefined>(2 * SMALL).fill(undefined);

export function toRational(a: Exact): Rational {
  if (typeof a === "object") return Rational.of(a.num, BigInt(a.den));
  if (typeof a !== "number" || a >= SMALL || a < -SMALL) return Rational.of(a);
  return (smallRationals[a + SMALL] ??= Rational.of(a));
}
