// What linear arithmetic is told of products and quotients. Each fact here is valid.
import type { Budget } from "../base/budget.ts";
import { range, unique } from "../base/collections.ts";
import { add, and, div, eq, implies, int, le, lt, mod, mul, neg, not, or, rebuild, zero } from "./build.ts";
import { comparisonTerm, linearForm, scaleLinear, type Comparison, type Linear } from "./linear.ts";
import { factorsOf, isNonLinearTerm, isVariableDivision, multiply, multiplyingOut } from "./polynomial.ts";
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

const LARGEST_GRID = 2000;

/** Whether a numeral divides a polynomial everywhere, as 2 does n² + n. It does if it does from 0 to the degree of each factor. */
function isExactDivision({ op, args: [dividend, divisor] }: Term, budget: Budget): boolean {
  if ((op !== "div" && op !== "mod") || divisor.op !== "number" || divisor.data.isZero) return false;
  const { coefficients, constant } = linearForm(dividend);
  const monomials = [...coefficients].map(([key, weight]) => ({ factors: factorsOf(key), weight: weight.num }));
  if (monomials.every(({ factors }) => factors.length === 1)) return false;
  let grid = [new Map<Term, bigint>()];
  for (const factor of unique(monomials.flatMap(each => each.factors))) {
    const degree = Math.max(...monomials.map(({ factors }) => factors.filter(each => each === factor).length));
    grid = grid.flatMap(point => range(degree + 1).map(value => new Map(point).set(factor, BigInt(value))));
    if (grid.length > LARGEST_GRID) return false;
  }
  return grid.every(point => {
    budget.tick(monomials.length);
    const values = monomials.map(({ factors, weight }) =>
      factors.reduce((all, each) => all * point.get(each)!, weight),
    );
    return values.reduce((sum, each) => sum + each, constant.num) % divisor.data.num === 0n;
  });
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
    const facts = subterms(expanded).flatMap(term => {
      if (isVariableDivision(term)) return [this.expand(factOfDivision(term))];
      return isExactDivision(term, this.budget)
        ? [eq(term.args[0], mul(term.args[1], div(term.args[0], term.args[1])))]
        : [];
    });
    return [...expanded, ...unique(facts)];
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
