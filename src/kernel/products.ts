// Polynomials for provers of linear arithmetic. An identity holds by its normal form, and any other step is a product of hypotheses.
import type { Budget } from "../base/budget.ts";
import { and } from "../terms/build.ts";
import { isNonLinearTerm } from "../terms/polynomial.ts";
import { Linearization, factOfProduct, type Product } from "../terms/products.ts";
import type { Term } from "../terms/term.ts";
import { subterms } from "../terms/walk.ts";

/** Law: the result is satisfiable if the formula is. */
export function withoutProducts(formula: Term, products: readonly Product[], budget: Budget): Term {
  const linearization = new Linearization(budget);
  const facts = [...linearization.withDivisions([formula]), ...products.map(each => factOfProduct(each, budget))];
  return linearization.linear(and(facts));
}

export function hasProducts(formula: Term): boolean {
  return subterms([formula]).some(isNonLinearTerm);
}
