// An uninterpreted sort is read as an infinite one. A model there is a model. A derivation there refutes the clauses only if it
// is one however few elements the sort has.
import { cached } from "../base/collections.ts";
import { involves, type Sort } from "../terms/sort.ts";
import type { Term } from "../terms/term.ts";
import { isConstArray, isSelect, isStore } from "../terms/theories/arrays.ts";
import { isPartial } from "../terms/theory.ts";
import { isQuantifier, subterms } from "../terms/walk.ts";
import { featuresOf } from "./features.ts";
import { termsOf, type Clause, type ClauseSystem } from "./system.ts";

export function isOpen(sort: Sort): boolean {
  return involves(sort, "uninterpreted");
}

/** Whether the top operator gives the same result, but for the elements in it, when all elements are made one. */
export function ignoresElements(term: Term): boolean {
  if (!isOpen(term.sort) && !term.args.some(arg => isOpen(arg.sort))) return true;
  if (isSelect(term) || isStore(term)) return !isOpen(term.args[1].sort);
  return isConstArray(term) || ["var", "ite", "construct", "is", "field"].includes(term.op);
}

const known = new WeakMap<Clause, boolean>();

/** False implies that a step by the clause stays one when all elements are made one. */
export function tellsElementsApart(clause: Clause): boolean {
  return cached(known, clause, () => {
    const assumed = new Set([clause.constraint]);
    const others = termsOf(clause).slice(0, -1);
    for (const term of assumed) {
      if (term.op === "and" || term.op === "or") for (const arg of term.args) assumed.add(arg);
      else others.push(...(term.op === "=" ? term.args : [term]));
    }
    const terms = subterms(others);
    return (
      terms.some(term => !ignoresElements(term) || (isPartial(term) && isOpen(term.sort))) ||
      subterms(terms.filter(isQuantifier)).some(term => isOpen(term.sort))
    );
  });
}

/** Whether a derivation may need some number of elements. */
export function dependsOnDomainSize(system: ClauseSystem): boolean {
  return featuresOf(system).uninterpreted && system.clauses.some(tellsElementsApart);
}
