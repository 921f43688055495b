// The unit cube test of Bromberger and Weidenbach (Fast cube tests for LIA constraint solving, 2016): if a cube of
// side one fits within the bounds, its centre rounds to a whole solution. It works on the parameters of the
// equations' lattice, since no cube fits within an equation. It finds the solutions that branching runs away from.
import type { Budget } from "../../base/budget.ts";
import { cached } from "../../base/collections.ts";
import { magnitude, plus, times, type Whole } from "../../base/whole.ts";
import type { Lattice, Parameter } from "./lattice.ts";
import { add, multiply, nearest, ratio, subtract, type Exact } from "./numbers.ts";
import { Simplex } from "./simplex.ts";
import type { Column } from "./tableau.ts";

/** Values for the columns in `bounded`, or in their sums, that meet all their bounds. */
export function cubeTest(bounded: readonly Column[], lattice: Lattice, budget: Budget): Map<Column, Exact> | undefined {
  const simplex = new Simplex();
  const copies = new Map<Parameter | Column, Column>();
  const copyOf = (key: Parameter | Column): Column => cached(copies, key, () => simplex.addColumn(false));
  const originals = new Set<Column>();
  for (const column of bounded) {
    const { columns, coefficients } = column.sum ?? { columns: [column], coefficients: [1] };
    const weights = new Map<Column, Whole>();
    const rounded = new Set<Column>();
    let constant: Whole = 0;
    for (const [i, part] of columns.entries()) {
      originals.add(part);
      if (!part.isInteger) {
        weights.set(copyOf(part), coefficients[i]);
        continue;
      }
      const expression = lattice.express(part);
      constant = plus(constant, times(coefficients[i], expression.constant));
      for (const [parameter, coefficient] of expression.terms) {
        const copy = copyOf(parameter);
        rounded.add(copy);
        weights.set(copy, plus(weights.get(copy) ?? 0, times(coefficients[i], coefficient)));
      }
    }
    const parts = [...weights.keys()].filter(copy => weights.get(copy) !== 0).sort((a, b) => a.id - b.id);
    const slack = simplex.addColumn(false, { columns: parts, coefficients: parts.map(copy => weights.get(copy)!) });
    let width: Whole = 0;
    for (const copy of rounded) width = plus(width, magnitude(weights.get(copy)!));
    for (const bound of [column.lower, column.upper]) {
      if (!bound) continue;
      const inward = bound.isUpper ? -1 : 1;
      // A whole sum meets its bound as soon as it is strictly within the next one.
      const margin = column.isInteger ? ratio(plus(width, -2), 2) : ratio(width, 2);
      const value = add(subtract(bound.value, constant), multiply(inward, margin));
      if (simplex.restrict({ ...bound, column: slack, value, delta: column.isInteger ? inward : bound.delta }))
        return undefined;
    }
  }
  if (simplex.solve(budget)) return undefined;

  const delta = simplex.concreteDelta();
  const centre = (key: Parameter | Column): Exact => add(copyOf(key).value, multiply(copyOf(key).delta, delta));
  const point = new Map<Column, Exact>();
  for (const column of originals) {
    if (!column.isInteger) {
      point.set(column, centre(column));
      continue;
    }
    const { terms, constant } = lattice.express(column);
    let value = constant;
    for (const [parameter, coefficient] of terms) value = plus(value, times(coefficient, nearest(centre(parameter))));
    point.set(column, value);
  }
  return point;
}
