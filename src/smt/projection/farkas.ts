import { cached } from "../../base/collections.ts";
import { add, and, eq, le, lt, scale, zero } from "../../terms/build.ts";
import {
  addLinear,
  comparisonOf,
  comparisonTerm,
  normalize,
  type Comparison,
  type Linear,
} from "../../terms/linear.ts";
import { Rational } from "../../terms/rational.ts";
import { REAL } from "../../terms/sort.ts";
import { variable, type Term } from "../../terms/term.ts";
import { satisfy, type Context } from "../solver.ts";

function rowsOf(literals: readonly Term[]): Comparison[] {
  return literals.flatMap(literal => {
    const comparison = comparisonOf(literal);
    const row = comparison && normalize(comparison);
    return typeof row === "object" ? [row] : [];
  });
}

/**
 * One inequality that the cube `a` implies and the cube `b` contradicts: by Farkas' lemma, `a`'s share of a weighted
 * sum of their rows that comes to 0 < 0 or worse. Undefined if their rows have a common solution over the rationals.
 */
export async function separatingHalfSpace(
  a: readonly Term[],
  b: readonly Term[],
  context: Context,
): Promise<Term | undefined> {
  const own = rowsOf(a);
  const rows = own.concat(rowsOf(b));
  if (own.length === 0 || rows.length === own.length) return undefined;
  const weights = rows.map(() => variable("weight", REAL));
  const nothing = zero(REAL);
  const columns = new Map<Term, Term[]>();
  rows.forEach((row, i) => {
    for (const [key, factor] of row.form.coefficients)
      cached(columns, key, (): Term[] => []).push(scale(factor, weights[i]));
  });
  const constant = add(rows.map((row, i) => scale(row.form.constant, weights[i])));
  const strictness = add([nothing, ...weights.filter((_, i) => rows[i].relation === "<")]);
  const outcome = await satisfy(
    and([
      ...weights.filter((_, i) => rows[i].relation !== "=").map(weight => le(nothing, weight)),
      ...[...columns.values()].map(column => eq(add(column), nothing)),
      le(nothing, constant),
      lt(nothing, add([constant, strictness])),
    ]),
    context,
  );
  if (outcome.status !== "sat") return undefined;

  let form: Linear = { coefficients: new Map(), constant: Rational.ZERO };
  let strict = false;
  own.forEach((row, i) => {
    const weight = (outcome.model.get(weights[i]) ?? Rational.ZERO) as Rational;
    if (weight.isZero) return;
    form = addLinear(form, row.form, weight);
    strict ||= row.relation === "<";
  });
  return comparisonTerm({ form, relation: strict ? "<" : "<=" });
}
