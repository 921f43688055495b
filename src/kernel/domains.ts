// That a derivation holds for every size of the uninterpreted sorts. Take any domains, and an element of each. Map every element
// in a value to that one, and an array that elements index to the array that has, at that one, the cell of element 0, and elsewhere
// the cell of element 1. Each step stays a step under this map, if it is one by the operators that commute with it.
import { cached } from "../base/collections.ts";
import { dependsOnDomainSize, ignoresElements, isOpen, tellsElementsApart } from "../horn/domain-size.ts";
import type { Problem } from "../horn/system.ts";
import { applyOperator, type Value } from "../terms/evaluate.ts";
import { roleOf } from "../terms/sort.ts";
import type { Term } from "../terms/term.ts";
import { isSelect, isStore } from "../terms/theories/arrays.ts";
import { isMap } from "../terms/theories/maps.ts";
import { canonical } from "../terms/theories/values.ts";

type Values = readonly (Value | undefined)[];

/** Whether two canonical values still differ under the map. */
function stayApart(first: Term, second: Term): boolean {
  const pending = [[first, second]];
  const seen = new Map<Term, Set<Term>>();
  for (const [left, right] of pending) {
    const partners = cached(seen, left, () => new Set<Term>());
    if (left === right || partners.has(right)) continue;
    partners.add(right);
    if (!isOpen(left.sort)) return true;
    if (left.op !== "construct" || roleOf(left.sort) === "uninterpreted") continue;
    if (left.data !== right.data) return true;
    left.args.forEach((arg, i) => pending.push([arg, right.args[i]]));
  }
  return false;
}

function isElementZero(value: Value | undefined): boolean {
  const { sort, args } = value as Term;
  return roleOf(sort) === "uninterpreted" && args[0].op === "number" && args[0].data.isZero;
}

/** As `applyOperator`, but undefined where the operator may not commute with the map. */
export function applyInAnyDomain(term: Term, args: Values): Value | undefined {
  const value = applyOperator(term, args);
  if (value === undefined || ignoresElements(term) || isMap(term)) return value;
  if (isSelect(term) || isStore(term)) return isElementZero(args[1]) ? value : undefined;
  if (term.op !== "=") return undefined;
  return value === true || stayApart(canonical(args[0] as Term)!, canonical(args[1] as Term)!) ? value : undefined;
}

/** The numbers of the assertions whose steps must be evaluated so. */
export function sensitiveAssertions(problem: Problem): ReadonlySet<number> {
  const clauses = dependsOnDomainSize(problem) ? problem.clauses.filter(tellsElementsApart) : [];
  return new Set(clauses.map(clause => clause.origin.assertion));
}

export const NEEDS_ELEMENTS = "it may need several elements of an uninterpreted sort, which can have just one";
