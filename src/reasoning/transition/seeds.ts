// What the text of a transition system suggests: candidate invariants, and predicates to abstract with.
import { cached } from "../../base/collections.ts";
import { tidy } from "../../smt/projection/tidy.ts";
import { eq } from "../../terms/build.ts";
import { BOOL, isNumeric } from "../../terms/sort.ts";
import type { Term } from "../../terms/term.ts";
import { conjuncts, fold, substitution, subterms } from "../../terms/walk.ts";
import type { Edge, Location } from "./view.ts";

/** Tells whether a term has no variables but these. */
function over(variables: Iterable<Term>): (term: Term) => boolean {
  const allowed = new Set(variables);
  const memo = new Map<Term, boolean>();
  return root => fold(root, (term, args) => (term.op === "var" ? allowed.has(term) : !args.includes(false)), memo);
}

/** Those of the formulas that speak only of the state after the edge, said of that state. */
function carriedOver({ to, next }: Edge, formulas: readonly Term[]): Term[] {
  const names = new Map<Term, Term>();
  const facts: Term[] = [];
  next.forEach((term, i) => term.op === "var" && cached(names, term, () => to.state[i]));
  const isCarried = over(names.keys());
  const rename = substitution(names);
  next.forEach((term, i) => isCarried(term) && facts.push(eq(to.state[i], rename(term))));
  return [...facts, ...formulas.filter(isCarried).map(rename)].filter(formula => formula.op !== "bool");
}

/** The conjuncts of the initial condition, which often hold for good, as those about parameters do. */
export function initialFacts(location: Location): Term[] {
  return location.entries.filter(edge => !edge.from).flatMap(edge => carriedOver(edge, conjuncts(edge.guard)));
}

function isComparison(term: Term): boolean {
  return term.sort === BOOL && term.args.length === 2 && isNumeric(term.args[0].sort);
}

export function atomOf(literal: Term): Term {
  return literal.op === "not" ? literal.args[0] : literal;
}

/** The comparisons of the state that the edges out of the location test, and those that the edges into it set. */
export function comparisonsAt(location: Location): Term[] {
  const within = (edge: Edge): Term[] => subterms([edge.guard, ...edge.next]).filter(isComparison);
  const tested = location.exits.flatMap(within).filter(over(location.state));
  const set = location.entries.flatMap(edge => carriedOver(edge, within(edge)));
  return [...new Set([...tested, ...set])].map(each => atomOf(tidy(each))).filter(isComparison);
}
