// Gaussian elimination on sparse rows.
import type { Budget } from "../base/budget.ts";
import { cancel, coefficientOf, negated, sortNumbers, type Row } from "./row.ts";
import { weight } from "./vector.ts";

/** Equations by their pivots. A pivot has a positive coefficient in its own equation and occurs in no other. */
export type Equations = ReadonlyMap<number, Row>;

export const NO_EQUATIONS: Equations = new Map();

function stepsFor({ values }: Row): number {
  return values.length < 8 ? 1 : 1 + (weight(values) >> 5);
}

/** A positive multiple of the row, modulo the equations, that has no pivot in it. The row itself if it had none. */
export function substitute(row: Row, equations: Equations, budget: Budget, except = -1): Row {
  if (equations.size === 0) return row;
  const { variables } = row;
  for (let i = 0; i < variables.length; i++) {
    const equation = equations.get(variables[i]);
    if (equation === undefined || variables[i] === except) continue;
    row = cancel(row, equation, variables[i], row.relation);
    budget.tick(stepsFor(row));
  }
  return row;
}

/**
 * Adds `rows` to `known`, solving each for its highest eligible variable; `rest` are the consequences that have none.
 * When every variable is eligible, the result depends only on the set of solutions.
 */
export function solve(
  known: Equations,
  rows: readonly Row[],
  budget: Budget,
  eligible?: (variable: number) => boolean,
): { solved: Equations; rest: Row[] } {
  const solved = new Map(known);
  const rest: Row[] = [];
  for (let i = 0; i < rows.length; i++) {
    for (let row = rows[i]; ;) {
      budget.tick(stepsFor(row));
      let at = row.variables.length - 1;
      while (eligible && at >= 0 && !eligible(row.variables[at])) at--;
      if (at < 0) {
        rest.push(row);
        break;
      }
      const pivot = row.variables[at];
      const earlier = solved.get(pivot);
      if (earlier === undefined) {
        solved.set(pivot, coefficientOf(row, pivot) > 0 ? row : negated(row, "="));
        break;
      }
      row = cancel(row, earlier, pivot, "=");
    }
  }
  if (solved.size === known.size) return { solved: known, rest };
  const pivots = sortNumbers(Array.from(solved.keys()));
  for (let i = 1; i < pivots.length; i++)
    solved.set(pivots[i], substitute(solved.get(pivots[i])!, solved, budget, pivots[i]));
  return { solved, rest };
}

export function mentionsPivot(variables: readonly number[], equations: Equations): boolean {
  if (equations.size > 0) for (let i = 0; i < variables.length; i++) if (equations.has(variables[i])) return true;
  return false;
}
