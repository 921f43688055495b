// A predicate under `forall` in a body is not Horn. The clauses hold some instances of such a premise, so they say more
// than the assertion: their models are its models, but their derivations may be none of its.
import { UsageError } from "../base/errors.ts";
import { and, boundVariables, int } from "../terms/build.ts";
import { valueTerm } from "../terms/evaluate.ts";
import { anyValue } from "../terms/inhabitant.ts";
import { BOOL, INT } from "../terms/sort.ts";
import { FALSE, TRUE, type Term, type Variable } from "../terms/term.ts";
import { isSelect, isStore } from "../terms/theories/arrays.ts";
import { freeVariables, isQuantifier, substitute, subterms } from "../terms/walk.ts";
import type { ClauseSystem, Problem } from "./system.ts";

const MOST_INSTANCES = 24;
const WIDEST_RANGE = 12n;

/** The subformulas that stand asserted, and those that stand denied. Some do both. */
function bySign(formula: Term): { asserted: Set<Term>; denied: Set<Term> } {
  const signs = { asserted: new Set<Term>(), denied: new Set<Term>() };
  const pending: [Term, boolean][] = [[formula, true]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [term, positive] = next;
    const seen = positive ? signs.asserted : signs.denied;
    if (seen.has(term)) continue;
    seen.add(term);
    term.args.forEach((arg, i) => {
      if (arg.sort !== BOOL) return;
      const keepsSign = term.op === "and" || term.op === "or" || isQuantifier(term) || (term.op === "ite" && i > 0);
      if (term.op !== "not") pending.push([arg, positive]);
      if (!keepsSign) pending.push([arg, !positive]);
    });
  }
  return signs;
}

function isAtom(term: Term): boolean {
  return term.op === "atom";
}

/** Whether the formula, as part of a body, has no atom that would be a conclusion. */
export function onlyAssumes(formula: Term): boolean {
  return ![...bySign(formula).denied].some(isAtom);
}

export function hasUniversalPremise(system: ClauseSystem | Problem): boolean {
  if (!("assertions" in system)) return false;
  return system.assertions.some(({ formula }) => {
    const { asserted, denied } = bySign(formula);
    const premises = [...denied].filter(term => term.op === "forall");
    return subterms([...premises, ...[...asserted].filter(term => term.op === "exists")]).some(isAtom);
  });
}

/** For work whose result is about the clauses, and is not checked against the assertions. */
export function refuseUniversalPremise(system: ClauseSystem | Problem): void {
  if (hasUniversalPremise(system))
    throw new UsageError("a predicate stands under a forall in a body, so the assertions have no exact Horn form");
}

/** The integers from the least numeral of the formula to the greatest, if they are few. */
function numeralRange(formula: Term): Term[] {
  const numerals = subterms([formula]).flatMap(term =>
    term.op === "number" && term.sort === INT ? [term.data.num] : [],
  );
  if (numerals.length === 0) return [];
  const least = numerals.reduce((a, b) => (a < b ? a : b));
  const greatest = numerals.reduce((a, b) => (a > b ? a : b));
  if (greatest - least > WIDEST_RANGE) return [];
  return Array.from({ length: Number(greatest - least) + 1 }, (_, i) => int(least + BigInt(i)));
}

/** What other atoms have in the variable's place, and the indices at which the assertion reads or writes. */
function candidatesFor(bound: Variable, body: Term, assertion: Term): Term[] {
  if (bound.sort === BOOL) return [FALSE, TRUE];
  const terms = subterms([assertion]);
  const namesakes = subterms([body])
    .filter(isAtom)
    .flatMap(atom => {
      const others = terms.filter(other => isAtom(other) && other.data === atom.data);
      return others.flatMap(other => other.args.filter((_, i) => atom.args[i] === bound));
    });
  const indices = terms.filter(term => isSelect(term) || isStore(term)).map(term => term.args[1]);
  return [...namesakes, ...indices].filter(term => term.sort === bound.sort);
}

/**
 * Instances of `body` for the variables of `quantifier`, with terms of the assertion over the variables `inScope`.
 * Law: they follow from the body's universal closure.
 */
export function instancesOf(quantifier: Term, body: Term, assertion: Term, inScope: ReadonlySet<Variable>): Term {
  let instances = [body];
  for (const bound of boundVariables(quantifier)) {
    const found = candidatesFor(bound, body, assertion).filter(term =>
      freeVariables([term]).every(each => inScope.has(each)),
    );
    const fallback = bound.sort === INT ? numeralRange(body) : [];
    const given = found.length > 0 ? found : fallback;
    const terms = given.length > 0 ? [...new Set(given)] : [valueTerm(anyValue(bound.sort), bound.sort)];
    instances = instances.flatMap(each => terms.map(term => substitute(each, [[bound, term]])));
    instances.length = Math.min(instances.length, MOST_INSTANCES);
  }
  return and(instances);
}
