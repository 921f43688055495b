// The comparisons that make formulas true in a model of their linearisation.
import { eq, not } from "../../terms/build.ts";
import { comparisonOf, linearForm, normalize, scaleLinear, type Comparison, type Linear } from "../../terms/linear.ts";
import { factorsOf } from "../../terms/polynomial.ts";
import { factOfDivision, type Product } from "../../terms/products.ts";
import { Rational } from "../../terms/rational.ts";
import { BOOL, isNumeric } from "../../terms/sort.ts";
import { TRUE, type Term } from "../../terms/term.ts";
import type { Value } from "../../terms/value.ts";

/** A comparison of polynomials, and the products by which it follows from the model's own. */
export interface Row extends Comparison {
  readonly support: readonly Product[];
}

/** The values of terms that are multiplied out. A monomial may differ from the product of its factors. */
export type Valuation = (term: Term) => Value | undefined;

export function valueOfForm({ coefficients, constant }: Linear, valueOf: Valuation): Rational {
  let sum = constant;
  for (const [key, factor] of coefficients) sum = sum.add(factor.mul(numberOf(key, valueOf)));
  return sum;
}

export function numberOf(term: Term, valueOf: Valuation): Rational {
  return (valueOf(term) as Rational | undefined) ?? Rational.ZERO;
}

export function negated(form: Linear): Linear {
  return scaleLinear(Rational.MINUS_ONE, form);
}

/** That the polynomial lies on the side of zero where its value does. */
export function signOf(form: Linear, valueOf: Valuation): Comparison {
  const { sign } = valueOfForm(form, valueOf);
  return { form: sign > 0 ? negated(form) : form, relation: sign === 0 ? "=" : "<" };
}

/** Among them is the meaning of each `ite`, and of each division by a numeral, that they have. */
export function rowsOf(formulas: readonly Term[], valueOf: Valuation): Row[] {
  const rows: Row[] = [];
  const seen = new Set<Term>();
  const reached = new Set(formulas);
  const note = (comparison: Comparison): void => {
    const normal = normalize(comparison);
    if (typeof normal === "boolean") return;
    rows.push({ ...normal, support: [] });
    for (const factor of [...normal.form.coefficients.keys()].flatMap(factorsOf)) {
      if (seen.has(factor)) continue;
      seen.add(factor);
      for (const fact of meaningOf(factor, valueOf)) reached.add(fact);
    }
  };
  for (const term of reached) {
    const { op, args } = term;
    const value = valueOf(term);
    if (op === "<=" || op === "<") note(comparisonOf(value ? term : not(term))!);
    else if (op === "=" && isNumeric(args[0].sort)) note(signOf(linearForm(args[0], args[1]), valueOf));
    else if (op === "ite") for (const arg of [args[0], args[valueOf(args[0]) ? 1 : 2]]) reached.add(arg);
    else if (op === (value ? "or" : "and")) reached.add(args.find(arg => valueOf(arg) === value) ?? TRUE);
    else if (op === "and" || op === "or" || op === "not" || (op === "=" && args[0].sort === BOOL))
      for (const arg of args) reached.add(arg);
  }
  return rows;
}

function meaningOf(factor: Term, valueOf: Valuation): Term[] {
  const [a, b, c] = factor.args;
  if (factor.op === "ite") return [a, eq(factor, valueOf(a) ? b : c)];
  const isByNumeral = (factor.op === "div" || factor.op === "mod") && b.op === "number" && !b.data.isZero;
  return isByNumeral ? [factOfDivision(factor)] : [];
}
