// The value of each variable after i rounds of a loop, as a polynomial in i. It exists where each variable adds to itself
// a polynomial in those before it (Kincaid et al., POPL 2018).
import type { Budget } from "../../base/budget.ts";
import { binomial } from "../../horn/progression.ts";
import { add, and, eq, int, le, lt, mul, or, toReal, zero } from "../../terms/build.ts";
import { comparisonOf, linearForm, linearTerm } from "../../terms/linear.ts";
import { multiplyingOut } from "../../terms/polynomial.ts";
import { REAL, isNumeric } from "../../terms/sort.ts";
import { FALSE, type Term } from "../../terms/term.ts";
import { substitution } from "../../terms/walk.ts";

const HIGHEST_DEGREE = 7;

/** One round: each variable with its next value. */
export type Update = ReadonlyMap<Term, Term>;

/**
 * The term, its change in one round, the change of that, and so on until there is none. Undefined if that does not end.
 * Law: after i rounds the term is the sum of the k-th of these times (i choose k).
 */
export function differencesOf(term: Term, update: Update, budget: Budget): Term[] | undefined {
  const expand = multiplyingOut(budget);
  const next = substitution(update, budget);
  const differences = [expand(term)];
  while (differences.length <= HIGHEST_DEGREE) {
    const last = differences.at(-1)!;
    const change = linearForm(expand(next(last)), last);
    if (change.coefficients.size === 0 && change.constant.isZero) return differences;
    differences.push(linearTerm(change, term.sort));
  }
  return undefined;
}

/** The term with these differences, after `rounds` rounds. */
export function afterRounds(differences: readonly Term[], rounds: Term): Term {
  const lift = (term: Term): Term => (differences[0].sort === REAL ? toReal(term) : term);
  return add(differences.map((each, k) => mul(lift(binomial(rounds, k)), each)));
}

/** Law: it implies that the literal holds at the start of each of `count` ≥ 1 rounds. Undefined if none is known. */
export function throughout(literal: Term, update: Update, count: Term, budget: Budget): Term | undefined {
  if (substitution(update, budget)(literal) === literal) return literal;
  const isDisequality = literal.op === "not" && literal.args[0].op === "=" && isNumeric(literal.args[0].args[0].sort);
  if (isDisequality) {
    const [a, b] = literal.args[0].args;
    const sides = [lt(a, b), lt(b, a)].map(each => throughout(each, update, count, budget));
    return sides.includes(undefined) ? undefined : or(sides as Term[]);
  }
  const comparison = comparisonOf(literal);
  if (!comparison) return undefined;
  const sort = (literal.op === "not" ? literal.args[0] : literal).args[0].sort;
  const differences = differencesOf(linearTerm(comparison.form, sort), update, budget);
  if (!differences) return undefined;
  const origin = zero(sort);
  if (comparison.relation === "=") return and(differences.map(each => eq(each, origin)));
  const atEnd = (comparison.relation === "<" ? lt : le)(afterRounds(differences, add([count, int(-1)])), origin);
  const isConvex = and(differences.slice(2).map(each => le(origin, each)));
  const falls = differences.length > 2 ? and(differences.slice(1).map(each => le(each, origin))) : FALSE;
  return and([literal, or([and([isConvex, atEnd]), falls])]);
}
