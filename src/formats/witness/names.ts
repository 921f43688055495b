import type { ClauseSystem, Problem } from "../../horn/system.ts";
import { isStringOperation } from "../../terms/theories/sequences.ts";
import { subterms } from "../../terms/walk.ts";
import { Names, type NameStyle } from "../smtlib/names.ts";
import { datatypesIn, datatypesOf } from "../smtlib/signature.ts";

/** A witness speaks of the assertions, which may have datatypes that their clauses have lost. */
export function witnessNames(system: ClauseSystem | Problem, style: NameStyle = "user"): Names {
  const formulas = "assertions" in system ? system.assertions.map(each => each.formula) : [];
  const terms = subterms(formulas);
  const sorts = new Set(terms.map(term => term.sort));
  const names = new Names(style, { ...system, predicates: [], clauses: [] });
  names.hasStrings ||= terms.some(isStringOperation);
  names.reserve(system.predicates, datatypesIn([...datatypesOf(system), ...sorts]));
  return names;
}
