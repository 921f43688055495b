// Products that cut off a model in which a monomial is not the product of its factors (Cimatti et al., TOCL 2018).
import { groupBy } from "../../base/collections.ts";
import { linearForm, type Comparison } from "../../terms/linear.ts";
import { factorsOf, monomialForm } from "../../terms/polynomial.ts";
import type { Product } from "../../terms/products.ts";
import { Rational } from "../../terms/rational.ts";
import type { Term } from "../../terms/term.ts";
import { negated, numberOf, valueOfForm, type Valuation } from "./rows.ts";

export function isWrong(monomial: Term, valueOf: Valuation): boolean {
  const product = factorsOf(monomial).reduce((all, each) => all.mul(numberOf(each, valueOf)), Rational.ONE);
  return !product.equals(numberOf(monomial, valueOf));
}

/** The tangent planes at the model, between a monomial's last factor and the rest. */
export function tangentsOf(monomial: Term, valueOf: Valuation): Product[] {
  const factors = factorsOf(monomial);
  const [first, second] = [factors.slice(0, -1), factors.slice(-1)].map(part => {
    const form = monomialForm(part);
    const offset = { ...form, constant: valueOfForm(form, valueOf).neg() };
    return [offset, negated(offset)].map((each): Comparison => ({ form: each, relation: "<=" }));
  });
  return first.flatMap(left => second.map(right => ({ left, right })));
}

/** That monomials are equal where their factors are, for those whose factors are equal in the model. */
export function congruencesOf(monomials: readonly Term[], valueOf: Valuation): Product[] {
  const byValue = (monomial: Term): Term[] =>
    factorsOf(monomial).toSorted((a, b) => numberOf(a, valueOf).compare(numberOf(b, valueOf)));
  const groups = groupBy(monomials, each => byValue(each).map(valueOf).join());
  return [...groups.values()].flatMap(([first, ...others]) =>
    others
      .filter(other => !numberOf(other, valueOf).equals(numberOf(first, valueOf)))
      .flatMap(other => {
        const [from, to] = [byValue(first), byValue(other)];
        return from.flatMap((factor, i): Product[] => {
          const right = monomialForm([...to.slice(0, i), ...from.slice(i + 1)]);
          return factor === to[i] ? [] : [{ left: { form: linearForm(factor, to[i]), relation: "=" }, right }];
        });
      }),
  );
}
