// A union of many similar cubes, written so that what they share is said once.
import type { Budget } from "../../base/budget.ts";
import { groupBy } from "../../base/collections.ts";
import { and, or } from "../../terms/build.ts";
import { TRUE, type Term } from "../../terms/term.ts";

const DEEPEST_NESTING = 12;

/** Each row has one literal, or TRUE, for each column. Law: the result is the disjunction of the rows' conjunctions. */
export function unionOf(rows: readonly (readonly Term[])[], budget: Budget, depth = 0): Term {
  if (rows.length <= 1 || depth === DEEPEST_NESTING) return or(rows.map(and));
  budget.tick((rows.length * rows[0].length) >> 2);
  const isShared = rows[0].map((literal, column) => rows.every(row => row[column] === literal));
  const shared = rows[0].filter((_, column) => isShared[column]);
  const rest = rows.map(row => row.filter((_, column) => !isShared[column]));
  if (rest.some(row => row.every(literal => literal === TRUE))) return and(shared);
  const groups = groupBy(rest, row => row[0]);
  return and([...shared, or([...groups.values()].map(group => unionOf(group, budget, depth + 1)))]);
}
