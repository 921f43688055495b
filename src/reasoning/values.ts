import { toReal } from "../terms/build.ts";
import { evaluator, type Value } from "../terms/evaluate.ts";
import { INT, REAL, isBasic, type Sort } from "../terms/sort.ts";
import type { Term } from "../terms/term.ts";
import { canonical } from "../terms/theories/values.ts";

/** A closed term from another solver as a value of the sort, if it is one. It is canonical where it can be. */
export function asValue(term: Term | undefined, sort: Sort): Value | undefined {
  const sorted = term?.sort === INT && sort === REAL ? toReal(term) : term;
  if (sorted?.sort !== sort) return undefined;
  return sorted.op === "bool" || sorted.op === "number"
    ? sorted.data
    : isBasic(sort)
      ? undefined
      : (canonical(sorted) ?? evaluator(new Map())(sorted) ?? sorted);
}
