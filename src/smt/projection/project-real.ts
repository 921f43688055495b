// Loos and Weispfenning's virtual substitution, guided by a model (Komuravelli, Gurfinkel and Chaki, SMT-based model
// checking for recursive programs, 2014): of all the bounds that could be the tightest, try only the one that is.
import { addLinear, type Comparison, type Linear } from "../../terms/linear.ts";
import type { Term } from "../../terms/term.ts";
import { coefficient, without, type Row, type Rows } from "./rows.ts";

/** `row` plus the multiple of `pivot` that cancels `x`. */
function cancelled(row: Row, pivot: Row, x: Term): Linear {
  return addLinear(row.form, pivot.form, coefficient(row, x).div(coefficient(pivot, x)).neg());
}

/** Replaces the rows that have the Real `x` by rows without it, true in the model, that imply that an `x` exists. */
export function projectReal(rows: Rows, x: Term): void {
  const taken = rows.take(x) as Comparison[];
  const equation = taken.find(row => row.relation === "=");
  if (equation) {
    for (const row of taken)
      if (row !== equation) rows.add({ form: cancelled(row, equation, x), relation: row.relation });
    return;
  }
  const lower = taken.filter(row => coefficient(row, x).sign < 0);
  const upper = taken.filter(row => coefficient(row, x).sign > 0);
  const [few, many] = lower.length <= upper.length ? [lower, upper] : [upper, lower];
  if (few.length === 0) return;
  const best = tightest(rows, few, x);
  for (const row of few) {
    if (row !== best)
      rows.add({ form: cancelled(row, best, x), relation: row.relation === "<" && best.relation !== "<" ? "<" : "<=" });
  }
  for (const row of many)
    rows.add({ form: cancelled(row, best, x), relation: row.relation === "<" || best.relation === "<" ? "<" : "<=" });
}

/** Of bounds on one side of `x`, the nearest in the model; a strict one at a tie. */
function tightest(rows: Rows, bounds: readonly Comparison[], x: Term): Comparison {
  if (bounds.length === 1) return bounds[0];
  const values = bounds.map(row => rows.valueOf(without(row.form, x)).div(coefficient(row, x).abs()));
  let best = 0;
  values.forEach((value, i) => {
    const order = value.compare(values[best]);
    if (order > 0 || (order === 0 && bounds[i].relation === "<")) best = i;
  });
  return bounds[best];
}
