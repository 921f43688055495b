// A polynomial is a linear form whose keys are monomials. A monomial is the product of its factors in the order of their ids.
import type { Budget } from "../base/budget.ts";
import { cached } from "../base/collections.ts";
import { GaveUp } from "../base/errors.ts";
import { mul, rebuild, toReal } from "./build.ts";
import { accumulate, addLinear, linearForm, linearTerm, scaleLinear, type Linear } from "./linear.ts";
import { Rational } from "./rational.ts";
import { REAL, isNumeric } from "./sort.ts";
import { sameTerms, type Term } from "./term.ts";
import { fold } from "./walk.ts";

const MOST_MONOMIALS = 5000;
const HIGHEST_DEGREE = 64;

export function isProduct(term: Term): boolean {
  return term.op === "*" && term.args[0].op !== "number";
}

/** A quotient or remainder whose divisor is no numeral. */
export function isVariableDivision(term: Term): boolean {
  return (term.op === "/" || term.op === "div" || term.op === "mod") && term.args[1].op !== "number";
}

export function isNonLinearTerm(term: Term): boolean {
  return isProduct(term) || isVariableDivision(term);
}

const knownFactors = new WeakMap<Term, readonly Term[]>();

/** Law: their product equals the term. */
export function factorsOf(monomial: Term): readonly Term[] {
  if (!isProduct(monomial)) return [monomial.op === "to_real" ? monomial.args[0] : monomial];
  return cached(knownFactors, monomial, () => monomial.args.flatMap(factorsOf));
}

/** There must be a factor. */
export function monomialOf(factors: readonly Term[]): Term {
  if (factors.length > HIGHEST_DEGREE) throw new GaveUp("a polynomial has too high a degree");
  const sorted = factors.toSorted((a, b) => a.id - b.id);
  const isReal = sorted.length > 1 && sorted.some(each => each.sort === REAL);
  return (isReal ? sorted.map(toReal) : sorted).reduce(mul);
}

export function constantForm(constant: Rational): Linear {
  return { coefficients: new Map(), constant };
}

/** The product of the factors, which may be none, as a polynomial. */
export function monomialForm(factors: readonly Term[]): Linear {
  if (factors.length === 0) return constantForm(Rational.ONE);
  return { coefficients: new Map([[monomialOf(factors), Rational.ONE]]), constant: Rational.ZERO };
}

export function degreeOf(form: Linear): number {
  return [...form.coefficients.keys()].reduce((most, key) => Math.max(most, factorsOf(key).length), 0);
}

export function multiply(left: Linear, right: Linear, budget?: Budget): Linear {
  const size = left.coefficients.size * right.coefficients.size;
  if (size > MOST_MONOMIALS) throw new GaveUp("a polynomial has too many terms");
  budget?.tick(3 * size + 1);
  const withoutConstant = { ...right, constant: Rational.ZERO };
  const { coefficients, constant } = addLinear(scaleLinear(right.constant, left), withoutConstant, left.constant);
  const sums = new Map(coefficients);
  for (const [a, x] of left.coefficients)
    for (const [b, y] of right.coefficients) accumulate(sums, monomialOf([...factorsOf(a), ...factorsOf(b)]), x.mul(y));
  return { coefficients: sums, constant };
}

/** Law: an equal term, in which each product outside a quantifier is a sum of monomials. Its work is shared among terms. */
export function multiplyingOut(budget?: Budget, memo = new Map<Term, Term>()): (term: Term) => Term {
  const sorted = (sum: Term): Term => {
    const { coefficients, constant } = linearForm(sum);
    return linearTerm({ coefficients: new Map([...coefficients].sort(([a], [b]) => a.id - b.id)), constant }, sum.sort);
  };
  const combine = (old: Term, args: Term[]): Term => {
    const isOpaque = old.op === "div" || old.op === "mod" || old.op === "/" || old.op === "call";
    const term = isOpaque
      ? rebuild(
          old,
          args.map(arg => (isNumeric(arg.sort) ? sorted(arg) : arg)),
        )
      : sameTerms(args, old.args)
        ? old
        : rebuild(old, args);
    if (!isProduct(term)) return term;
    return linearTerm(multiply(linearForm(term.args[0]), linearForm(term.args[1]), budget), term.sort);
  };
  return term => fold(term, combine, memo, budget, quantifier => quantifier);
}
