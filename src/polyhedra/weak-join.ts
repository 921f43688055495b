// What stands in for a hull that is too large: bounds in the directions of the axes and of the operands' constraints
// (Sankaranarayanan, Sipma and Manna, 2005). If some form is zero on one operand and constant on the other, as a loop
// counter is, each bound slides with that form from its one value to its other.
import type { Budget } from "../base/budget.ts";
import { magnitude, opposite, plus, times, type Whole } from "../base/whole.ts";
import { isBelow, type Ratio } from "./ratio.ts";
import { entails, includes, minimize } from "./minimize.ts";
import type { Product } from "./product.ts";
import { combineRows, negated, withRelation, type Row } from "./row.ts";
import { primitive } from "./vector.ts";

const INCLUSION_STEPS = 10_000;
const BOUNDING_STEPS = 100_000;
const MINIMIZING_STEPS = 150_000;
/** Directions with larger coefficients would take the simplex into BigInt. */
const LARGEST_COEFFICIENT = 1 << 12;

/** A polyhedron that includes both operands and lies within `outer`, which includes them too. The work is bounded. */
export function weakJoin(
  space: readonly number[],
  left: Product,
  right: Product,
  outer: Product,
  budget: Budget,
): Product {
  if (budget.attempt({ steps: INCLUSION_STEPS }, part => includes(left, right, part))) return left;
  if (budget.attempt({ steps: INCLUSION_STEPS }, part => includes(right, left, part))) return right;
  const rows: Row[] = [];
  budget.attempt({ steps: BOUNDING_STEPS }, part =>
    collectBounds(directions(space, left, right), left, right, rows, part),
  );
  for (let count = rows.length; count > 0; count >>= 2) {
    const result = budget.attempt({ steps: MINIMIZING_STEPS }, part =>
      minimize(outer.equations, outer.blocks, rows.slice(0, count), part),
    );
    if (result) return result;
  }
  return outer;
}

/** The simplest first. */
function directions(space: readonly number[], left: Product, right: Product): Row[] {
  const axes = space.flatMap(variable =>
    [1, -1].map((sign): Row => ({ variables: [variable], values: [0, sign], relation: ">=" })),
  );
  const modest = left
    .halfSpaces()
    .concat(right.halfSpaces())
    .filter(row => row.values.every((x, i) => i === 0 || magnitude(x) <= LARGEST_COEFFICIENT));
  return axes.concat(modest.sort((a, b) => a.variables.length - b.variables.length));
}

function collectBounds(candidates: readonly Row[], left: Product, right: Product, into: Row[], budget: Budget): void {
  const counter = separator(left, right, budget);
  const seen = new Set<string>();
  for (const row of candidates) {
    budget.tick();
    if (row.relation === ">" && entails(left, row, budget) && entails(right, row, budget)) into.push(row);
    const form: Row = { variables: row.variables, values: primitive(row.values.with(0, 0)), relation: ">=" };
    const key = `${form.variables} ${form.values}`;
    if (seen.has(key)) continue;
    seen.add(key);
    const a = left.minimum(form, budget);
    const b = a && right.minimum(form, budget);
    if (a && b)
      into.push(counter ? sliding(form, a, b, counter) : atLeast(form, isBelow(a[0], a[1], b[0], b[1]) ? a : b));
  }
}

/** A form that is zero on the left operand and has the positive value `height` on the right. */
interface Separator {
  readonly form: Row;
  readonly height: Ratio;
}

function separator(left: Product, right: Product, budget: Budget): Separator | undefined {
  for (const row of Array.from(left.equations.values()).sort((a, b) => a.variables.length - b.variables.length)) {
    const flipped = negated(row, ">=");
    const low = right.minimum(row, budget);
    const high = low && low[0] !== 0 && right.minimum(flipped, budget);
    if (!low || !high || times(low[0], high[1]) !== opposite(times(high[0], low[1]))) continue;
    return low[0] > 0 ? { form: withRelation(row, ">="), height: low } : { form: flipped, height: high };
  }
  return undefined;
}

function atLeast({ variables, values }: Row, [numerator, denominator]: Ratio): Row {
  return {
    variables,
    values: primitive(values.map((x, i): Whole => (i === 0 ? opposite(numerator) : times(x, denominator)))),
    relation: ">=",
  };
}

/** form ≥ a + (b − a)·separator/height */
function sliding(form: Row, a: Ratio, b: Ratio, { form: counter, height }: Separator): Row {
  const fall = plus(times(a[0], b[1]), opposite(times(b[0], a[1])));
  if (fall === 0) return atLeast(form, a);
  const shifted: Row = {
    variables: form.variables,
    values: form.values.map((x, i) => (i === 0 ? opposite(a[0]) : times(x, a[1]))),
    relation: ">=",
  };
  return combineRows(times(b[1], height[0]), shifted, times(fall, height[1]), counter, ">=");
}
