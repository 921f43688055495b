// Bounds of integer variables that follow from linear comparisons, each taken alone.
import type { Budget } from "../../base/budget.ts";
import { abs, div } from "../../base/integers.ts";
import { comparisonOf, normalize } from "../../terms/linear.ts";
import type { Term } from "../../terms/term.ts";
import type { Interval } from "./vectors.ts";

/** Σ factor·variable + constant ≤ 0 */
interface Row {
  readonly parts: readonly (readonly [Term, bigint])[];
  readonly constant: bigint;
}

const MOST_VARIABLES = 2;

function rowsOf(literal: Term, ranges: ReadonlyMap<Term, Interval>): Row[] {
  const comparison = comparisonOf(literal);
  const keys = [...(comparison?.form.coefficients.keys() ?? [])];
  if (!comparison || keys.length > MOST_VARIABLES || !keys.every(key => ranges.has(key))) return [];
  const normal = normalize(comparison);
  if (typeof normal === "boolean") return [];
  return (normal.relation === "=" ? [1n, -1n] : [1n]).map(sign => ({
    parts: [...normal.form.coefficients].map(([key, factor]) => [key, sign * factor.num]),
    constant: sign * normal.form.constant.num,
  }));
}

/** The ranges that the literals narrow: i < n, for one, keeps i below the greatest value. An interval may be empty. */
export function narrowed(
  ranges: ReadonlyMap<Term, Interval>,
  literals: readonly Term[],
  budget: Budget,
): Map<Term, Interval> {
  budget.tick(literals.length);
  const found = new Map<Term, Interval>();
  const boundsOf = (each: Term): Interval => found.get(each) ?? ranges.get(each)!;
  const rows = literals.flatMap(literal => rowsOf(literal, ranges)).sort((a, b) => a.parts.length - b.parts.length);
  for (const { parts, constant } of rows) {
    for (const [each, factor] of parts) {
      let least = constant;
      for (const [other, weight] of parts)
        if (other !== each) least += weight * (weight > 0n ? boundsOf(other).low : boundsOf(other).high);
      const most = div(-least, abs(factor));
      const { low, high } = boundsOf(each);
      if (factor > 0n && most < high) found.set(each, { low, high: most });
      if (factor < 0n && -most > low) found.set(each, { low: -most, high });
    }
  }
  return found;
}
