import { toReal } from "../terms/build.ts";
import type { Value } from "../terms/evaluate.ts";
import { INT, REAL, isBasic, type Sort } from "../terms/sort.ts";
import type { Term } from "../terms/term.ts";

/** A closed term from another solver as a value of the sort, if it is one. */
export function asValue(term: Term | undefined, sort: Sort): Value | undefined {
  const sorted = term?.sort === INT && sort === REAL ? toReal(term) : term;
  if (sorted?.sort !== sort) return undefined;
  return sorted.op === "bool" || sorted.op === "number" ? sorted.data : isBasic(sort) ? undefined : sorted;
}
