import { gcd, plus, quotient, times, type Whole } from "../base/whole.ts";

/** A numerator over a positive denominator, not always in lowest terms. */
export type Ratio = readonly [Whole, Whole];

/** Whether a/b < c/d, for positive b and d. */
export function isBelow(a: Whole, b: Whole, c: Whole, d: Whole): boolean {
  return b === d ? a < c : times(a, d) < times(c, b);
}

export function addRatios(left: Ratio, right: Ratio): Ratio {
  if (left[1] === right[1]) return [plus(left[0], right[0]), left[1]];
  const numerator = plus(times(left[0], right[1]), times(right[0], left[1]));
  const denominator = times(left[1], right[1]);
  const common = gcd(numerator, denominator);
  return [quotient(numerator, common), quotient(denominator, common)];
}
