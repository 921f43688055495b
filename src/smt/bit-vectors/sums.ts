// Linear sums of integer terms with known bounds. A bit-vector of width w is translated to any sum that is congruent
// to it modulo 2^w. It is wrapped into a range only where its value counts, and only as far as the bounds demand.
import { div as floor } from "../../base/integers.ts";
import { add, and, bool, div, eq, int, ite, le, mod, mul, or } from "../../terms/build.ts";
import { INT } from "../../terms/sort.ts";
import { FALSE, variable, type Term } from "../../terms/term.ts";
import { power, rangeOf, type Interval } from "./vectors.ts";

/** Σ coefficient·term + constant, with no zero coefficient. */
export interface Sum {
  readonly parts: ReadonlyMap<Term, bigint>;
  readonly constant: bigint;
}

/** A quotient with more possible values than this is written with `div` or `mod`, and otherwise by cases. */
const MOST_CASES = 4n;
/** A longer sum becomes one term, so that a chain of additions takes linear time. */
const MOST_PARTS = 64;
const DEEPEST_CHOICE = 8;

export function constant(value: bigint): Sum {
  return { parts: new Map(), constant: value };
}

export const ZERO = constant(0n);
export const ONE = constant(1n);

export function isConstant(sum: Sum): boolean {
  return sum.parts.size === 0;
}

/** left + factor·right */
export function plus(left: Sum, right: Sum, factor = 1n): Sum {
  const parts = new Map(left.parts);
  for (const [term, coefficient] of right.parts) {
    const total = (parts.get(term) ?? 0n) + factor * coefficient;
    if (total === 0n) parts.delete(term);
    else parts.set(term, total);
  }
  return { parts, constant: left.constant + factor * right.constant };
}

export function minus(left: Sum, right: Sum): Sum {
  return plus(left, right, -1n);
}

export function times(factor: bigint, sum: Sum): Sum {
  return plus(ZERO, sum, factor);
}

/** The congruent sum with the smallest numbers. */
export function reduced(sum: Sum, width: number): Sum {
  const smallest = (value: bigint): bigint => -BigInt.asIntN(width, -value);
  const parts = [...sum.parts].map(([term, coefficient]) => [term, smallest(coefficient)] as const);
  return { parts: new Map(parts.filter(([, coefficient]) => coefficient !== 0n)), constant: smallest(sum.constant) };
}

export function termOf({ parts, constant }: Sum): Term {
  return add([...[...parts].map(([term, coefficient]) => mul(int(coefficient), term)), int(constant)]);
}

/** The sums of one clause. */
export class Sums {
  /** What defines the new variables. Whatever the old ones are within their ranges, it can be met. */
  readonly conditions: Term[] = [];
  private readonly known = new Map<Term, Interval>();

  /** The caller vouches for the bounds. */
  bounded(term: Term, bounds: Interval): Sum {
    if (term.op === "number") return constant(term.data.num);
    if (!this.known.has(term)) this.known.set(term, bounds);
    return { parts: new Map([[term, 1n]]), constant: 0n };
  }

  fresh(name: string, bounds: Interval): Sum {
    const unknown = variable(name, INT);
    this.conditions.push(le(int(bounds.low), unknown), le(unknown, int(bounds.high)));
    return this.bounded(unknown, bounds);
  }

  bounds(sum: Sum): Interval {
    let [low, high] = [sum.constant, sum.constant];
    for (const [term, coefficient] of sum.parts) {
      const own = this.known.get(term)!;
      low += coefficient * (coefficient > 0n ? own.low : own.high);
      high += coefficient * (coefficient > 0n ? own.high : own.low);
    }
    return { low, high };
  }

  shortened(sum: Sum): Sum {
    return sum.parts.size > MOST_PARTS ? this.bounded(termOf(sum), this.bounds(sum)) : sum;
  }

  /** The caller vouches that the sum is not negative. */
  natural(sum: Sum): Sum {
    const { low, high } = this.bounds(sum);
    if (low >= 0n) return sum;
    const term = termOf(sum);
    this.known.set(term, { low: 0n, high });
    return this.bounded(term, { low: 0n, high });
  }

  choice(condition: Term, then: Sum, otherwise: Sum): Sum {
    if (condition.op === "bool") return condition.data ? then : otherwise;
    const [a, b] = [this.bounds(then), this.bounds(otherwise)];
    const bounds = { low: a.low < b.low ? a.low : b.low, high: a.high > b.high ? a.high : b.high };
    return this.bounded(ite(condition, termOf(then), termOf(otherwise)), bounds);
  }

  atMost(left: Sum, right: Sum): Term {
    const { low, high } = this.bounds(minus(left, right));
    return high <= 0n || low > 0n ? bool(high <= 0n) : le(...sides(left, right));
  }

  equal(left: Sum, right: Sum): Term {
    const { low, high } = this.bounds(minus(left, right));
    return high < 0n || low > 0n || low === high ? bool(low === 0n && high === 0n) : eq(...sides(left, right));
  }

  between(sum: Sum, { low, high }: Interval): Term {
    if (low === high) return this.equal(sum, constant(low));
    return and([this.atMost(constant(low), sum), this.atMost(sum, constant(high))]);
  }

  /** Whether the sum is congruent to a member of the interval. */
  congruentWithin(sum: Sum, { low, high }: Interval, width: number, depth = 0): Term {
    const [[only, factor] = []] = sum.parts;
    if (sum.parts.size === 1 && only?.op === "ite" && depth < DEEPEST_CHOICE && isTable(only)) {
      const [then, otherwise] = only.args.slice(1).map(branch => {
        const chosen = plus(constant(sum.constant), this.bounded(branch, this.known.get(only)!), factor);
        return this.congruentWithin(chosen, { low, high }, width, depth + 1);
      });
      return ite(only.args[0], then, otherwise);
    }
    const modulus = power(width);
    if (high < low || high - low + 1n >= modulus) return bool(low <= high);
    const bounds = this.bounds(sum);
    const [first, last] = [-floor(high - bounds.low, modulus), floor(bounds.high - low, modulus)];
    if (last - first >= MOST_CASES)
      return this.between(this.remainder(minus(sum, constant(low)), modulus), { low: 0n, high: high - low });
    const cases: Term[] = [FALSE];
    for (let k = first; k <= last; k++)
      cases.push(this.between(sum, { low: low + k * modulus, high: high + k * modulus }));
    return or(cases);
  }

  /** Rounded down. The divisor is positive. */
  quotient(sum: Sum, divisor: bigint): Sum {
    const whole = [...sum.parts].filter(([, coefficient]) => coefficient % divisor === 0n);
    const rest = { parts: new Map([...sum.parts].filter(([, c]) => c % divisor !== 0n)), constant: sum.constant };
    const exact = { parts: new Map(whole.map(([term, coefficient]) => [term, coefficient / divisor])), constant: 0n };
    const { low, high } = this.quotients(rest, divisor);
    if (high - low >= MOST_CASES) return plus(exact, this.bounded(div(termOf(rest), int(divisor)), { low, high }));
    return plus(exact, this.byQuotient(rest, divisor, constant));
  }

  remainder(sum: Sum, divisor: bigint): Sum {
    return this.wrapped(sum, { low: 0n, high: divisor - 1n });
  }

  /** The value of the bit-vector that the sum stands for. */
  value(sum: Sum, width: number, signed: boolean): Sum {
    return this.wrapped(sum, rangeOf(width, signed));
  }

  /** The member of the range that is congruent to the sum, modulo the size of the range. */
  private wrapped(sum: Sum, range: Interval): Sum {
    const modulus = range.high - range.low + 1n;
    const offset = minus(sum, constant(range.low));
    const { low, high } = this.quotients(offset, modulus);
    if (low === high) return minus(sum, constant(low * modulus));
    if (high - low >= MOST_CASES)
      return plus(
        this.bounded(mod(termOf(offset), int(modulus)), { low: 0n, high: modulus - 1n }),
        constant(range.low),
      );
    const cases = this.byQuotient(offset, modulus, k => minus(sum, constant(k * modulus)));
    this.known.set(termOf(cases), range);
    return cases;
  }

  private quotients(sum: Sum, divisor: bigint): Interval {
    const { low, high } = this.bounds(sum);
    return { low: floor(low, divisor), high: floor(high, divisor) };
  }

  private byQuotient(sum: Sum, divisor: bigint, result: (quotient: bigint) => Sum): Sum {
    const { low, high } = this.quotients(sum, divisor);
    let cases = result(high);
    for (let k = high - 1n; k >= low; k--)
      cases = this.choice(this.atMost(sum, constant((k + 1n) * divisor - 1n)), result(k), cases);
    return cases;
  }
}

/** A choice with a numeral in its first branch and another such choice, or a numeral, in its second. */
function isTable({ args: [, then, otherwise] }: Term): boolean {
  return then.op === "number" && (otherwise.op === "number" || otherwise.op === "ite");
}

/** The two sides of a comparison, with no negative coefficient, and a lone term free of the constant. */
function sides(left: Sum, right: Sum): [Term, Term] {
  const difference = minus(left, right);
  const positive = new Map([...difference.parts].filter(([, coefficient]) => coefficient > 0n));
  const negative = new Map([...difference.parts].flatMap(([term, c]) => (c < 0n ? [[term, -c] as const] : [])));
  const constantLeft = positive.size === 0 || (negative.size === 1 && positive.size > 1);
  return [
    termOf({ parts: positive, constant: constantLeft ? difference.constant : 0n }),
    termOf({ parts: negative, constant: constantLeft ? 0n : -difference.constant }),
  ];
}
