// Conjunction, product and division of two unknowns. Each has an exact linear form, bit by bit, which is hard on a
// solver; and a loose one, a new variable with a few bounds. Operands are natural numbers unless it says otherwise.
import { range } from "../../base/collections.ts";
import { and, implies, not } from "../../terms/build.ts";
import type { Term } from "../../terms/term.ts";
import { ONE, ZERO, constant, isConstant, minus, plus, times, type Sum, type Sums } from "./sums.ts";
import { power, rangeOf } from "./vectors.ts";

/** With an operand of so few bits, the exact form is cheap. */
const FEW_BITS = 3;

function bitLength(sums: Sums, natural: Sum): number {
  return sums.bounds(natural).high.toString(2).length;
}

function bit(sums: Sums, sum: Sum, position: number): Term {
  return sums.congruentWithin(sum, { low: power(position), high: power(position + 1) - 1n }, position + 1);
}

function total(terms: readonly Sum[]): Sum {
  return terms.reduce((sum, next) => plus(sum, next), ZERO);
}

/** `sum` may be any sum that stands for the bit-vector. Each run of ones in the mask cuts a field out of it. */
export function masked(sums: Sums, sum: Sum, mask: bigint): Sum {
  const digits = [...mask.toString(2)].reverse().join("");
  const fields = [...digits.matchAll(/1+/g)].map(({ index, 0: run }) =>
    times(power(index), sums.remainder(sums.quotient(sum, power(index)), power(run.length))),
  );
  return total(fields);
}

export function conjunction(sums: Sums, a: Sum, b: Sum, width: number, exact: boolean): Sum {
  const length = Math.min(bitLength(sums, a), bitLength(sums, b));
  if (exact || length <= FEW_BITS)
    return total(
      range(length).map(i => sums.choice(and([bit(sums, a, i), bit(sums, b, i)]), constant(power(i)), ZERO)),
    );
  const result = sums.fresh("and", rangeOf(length, false));
  const disjunction = minus(plus(a, b), result);
  sums.conditions.push(
    sums.atMost(result, a),
    sums.atMost(result, b),
    sums.atMost(disjunction, constant(power(width) - 1n)),
    implies(sums.equal(a, b), sums.equal(result, a)),
  );
  return result;
}

/** The product of two integers of any sign, not wrapped. */
export function product(sums: Sums, a: Sum, b: Sum, exact: boolean): Sum {
  if (isConstant(a)) return times(a.constant, b);
  if (isConstant(b)) return times(b.constant, a);
  const [x, y] = [sums.bounds(a), sums.bounds(b)];
  if (y.high - y.low > x.high - x.low) return product(sums, b, a, exact);
  const natural = minus(b, constant(y.low));
  const length = bitLength(sums, natural);
  if (exact || length <= FEW_BITS) {
    const rows = range(length).map(i => sums.choice(bit(sums, natural, i), times(power(i), a), ZERO));
    return plus(total(rows), a, y.low);
  }
  const corners = [x.low * y.low, x.low * y.high, x.high * y.low, x.high * y.high].sort((p, q) => (p < q ? -1 : 1));
  const result = sums.fresh("product", { low: corners[0], high: corners[3] });
  for (const [factor, other] of [
    [a, b],
    [b, a],
  ]) {
    sums.conditions.push(
      implies(sums.equal(factor, ZERO), sums.equal(result, ZERO)),
      implies(sums.equal(factor, ONE), sums.equal(result, other)),
      implies(and([sums.atMost(ONE, factor), sums.atMost(ZERO, other)]), sums.atMost(other, result)),
    );
  }
  return result;
}

/** As SMT-LIB defines them: by zero, the quotient has all its bits set and the remainder is the dividend. */
export function division(sums: Sums, a: Sum, b: Sum, width: number, exact: boolean): { quotient: Sum; remainder: Sum } {
  const allOnes = constant(power(width) - 1n);
  if (isConstant(b)) {
    if (b.constant === 0n) return { quotient: allOnes, remainder: a };
    return { quotient: sums.quotient(a, b.constant), remainder: sums.remainder(a, b.constant) };
  }
  const bounds = { low: 0n, high: sums.bounds(a).high };
  const [quotient, remainder] = [sums.fresh("quotient", bounds), sums.fresh("remainder", bounds)];
  const byZero = sums.equal(b, ZERO);
  const laws = [
    sums.equal(a, plus(product(sums, quotient, b, exact), remainder)),
    sums.atMost(plus(remainder, ONE), b),
  ];
  sums.conditions.push(implies(not(byZero), and(laws)), implies(byZero, sums.equal(remainder, a)));
  return { quotient: sums.choice(byZero, allOnes, quotient), remainder };
}
