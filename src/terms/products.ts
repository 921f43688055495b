// What linear arithmetic is told of products and quotients. Each fact here is valid.
import type { Budget } from "../base/budget.ts";
import { unique } from "../base/collections.ts";
import { add, and, div, eq, implies, int, le, lt, mod, mul, neg, not, or, rebuild, zero } from "./build.ts";
import { comparisonTerm, scaleLinear, type Comparison, type Linear } from "./linear.ts";
import { isNonLinearTerm, isVariableDivision, multiply, multiplyingOut } from "./polynomial.ts";
import { Rational } from "./rational.ts";
import { TRUE, sameTerms, variable, type Term } from "./term.ts";
import { fold, subterms } from "./walk.ts";

/** A comparison with zero, times another or times any polynomial if it is an equation. */
export interface Product {
  readonly left: Comparison;
  readonly right: Comparison | Linear;
}

/** What follows for the product where its comparisons hold. */
export function productOf({ left, right }: Product, budget?: Budget): Comparison | undefined {
  const form = multiply(left.form, "form" in right ? right.form : right, budget);
  if (left.relation === "=") return { form, relation: "=" };
  if (!("form" in right)) return undefined;
  const isStrict = left.relation === "<" && right.relation === "<";
  return { form: scaleLinear(Rational.MINUS_ONE, form), relation: isStrict ? "<" : "<=" };
}

export function factOfProduct(product: Product, budget?: Budget): Term {
  const { left, right } = product;
  const consequence = productOf(product, budget);
  const premises = "form" in right ? [left, right] : [left];
  return consequence ? or([...premises.map(each => not(comparisonTerm(each))), comparisonTerm(consequence)]) : TRUE;
}

/** It says nothing of a division by zero. */
export function factOfDivision(division: Term): Term {
  const [a, b] = division.args;
  const isDefined = not(eq(b, zero(b.sort)));
  if (division.op === "/") return implies(isDefined, eq(a, mul(b, division)));
  const rest = mod(a, b);
  const isBelow = [implies(lt(int(0), b), lt(rest, b)), implies(lt(b, int(0)), lt(rest, neg(b)))];
  return implies(isDefined, and([eq(a, add([mul(b, div(a, b)), rest])), le(int(0), rest), ...isBelow]));
}

/** Gives each monomial and each division by a variable a name. Law: a result is satisfiable if its formula is. */
export class Linearization {
  private readonly names = new Map<Term, Term>();
  private readonly expansions = new Map<Term, Term>();

  constructor(
    public budget: Budget,
    private readonly isHidden = isNonLinearTerm,
  ) {}

  expand(term: Term): Term {
    return multiplyingOut(this.budget, this.expansions)(term);
  }

  /** The formulas multiplied out, and then the facts of their divisions. */
  withDivisions(formulas: readonly Term[]): Term[] {
    const expanded = formulas.map(each => this.expand(each));
    const divisions = subterms(expanded).filter(isVariableDivision);
    return [...expanded, ...unique(divisions.map(each => this.expand(factOfDivision(each))))];
  }

  /** Of a term that is multiplied out. */
  linear(root: Term): Term {
    const combine = (term: Term, args: Term[]): Term => {
      if (this.isHidden(term)) return variable("product", term.sort);
      return sameTerms(args, term.args) ? term : rebuild(term, args);
    };
    return fold(root, combine, this.names, this.budget, quantifier => quantifier);
  }
}
