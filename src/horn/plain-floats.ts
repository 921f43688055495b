import { sortsWithin, type Sort } from "../terms/sort.ts";
import { isQuantifier, subterms } from "../terms/walk.ts";
import { featuresOf } from "./features.ts";
import { termsOf, type ClauseSystem } from "./system.ts";

/** Whether it has floats, and none of them within another sort, a quantifier or a call. */
export function hasPlainFloats(system: ClauseSystem): boolean {
  if (!featuresOf(system).floats) return false;
  const isFloat = ({ kind }: Sort): boolean => kind === "Float" || kind === "RoundingMode";
  const terms = subterms(system.clauses.flatMap(termsOf));
  const hidden = subterms(terms.filter(term => isQuantifier(term) || term.op === "call"));
  const sorts = new Set([...terms.map(term => term.sort), ...system.predicates.flatMap(each => each.sorts)]);
  const others = sortsWithin([...sorts].filter(sort => !isFloat(sort)));
  return !hidden.some(term => isFloat(term.sort)) && ![...others].some(isFloat);
}
