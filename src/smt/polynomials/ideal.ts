// Reduction by the equations among some rows. Variables are solved for where they can be, and the other equations are
// completed towards a Gröbner basis (Buchberger, 1965).
import type { Budget } from "../../base/budget.ts";
import { addLinear, type Linear } from "../../terms/linear.ts";
import {
  constantForm,
  degreeOf,
  factorsOf,
  isProduct,
  monomialForm,
  monomialOf,
  multiply,
} from "../../terms/polynomial.ts";
import { productOf } from "../../terms/products.ts";
import { Rational } from "../../terms/rational.ts";
import type { Term } from "../../terms/term.ts";
import type { Row } from "./rows.ts";

const MOST_PAIRS = 24;
const HIGHEST_DEGREE = 12;

/** An equation that rewrites the monomial `lead`. */
interface Rule {
  readonly row: Row;
  readonly lead: Term;
}

/** The factors of `monomial` without those of `divisor`, if it has them all. */
export function quotientOf(monomial: readonly Term[], divisor: readonly Term[]): Term[] | undefined {
  const rest: Term[] = [];
  let next = 0;
  for (const factor of monomial) {
    if (factor === divisor[next]) next++;
    else rest.push(factor);
  }
  return next === divisor.length ? rest : undefined;
}

/** By degree, and then by the newest factor that differs. */
function compareMonomials(a: Term, b: Term): number {
  const [left, right] = [factorsOf(a), factorsOf(b)];
  if (left.length !== right.length) return left.length - right.length;
  const i = left.findLastIndex((factor, k) => factor !== right[k]);
  return i < 0 ? 0 : left[i].id - right[i].id;
}

export class Ideal {
  private readonly rules: Rule[] = [];
  private contradiction: Row | undefined;

  constructor(
    equations: readonly Row[],
    private readonly budget: Budget,
  ) {
    this.complete(this.solve(equations));
  }

  get equations(): Row[] {
    return this.contradiction ? [this.contradiction] : this.rules.map(rule => rule.row);
  }

  /** Law: the result follows from the row, the equations and the products of its support. */
  reduced(row: Row): Row {
    let { form } = row;
    const support = new Set(row.support);
    for (let before; before !== form;) {
      before = form;
      for (const rule of this.rules) {
        const multiplier = this.multiplierFor(form, rule);
        if (!multiplier) continue;
        form = addLinear(form, multiply(rule.row.form, multiplier, this.budget), Rational.MINUS_ONE);
        for (const each of rule.row.support) support.add(each);
        if (multiplier.coefficients.size > 0) support.add({ left: rule.row, right: multiplier });
      }
    }
    return form === row.form ? row : { form, relation: row.relation, support: [...support] };
  }

  /** What the rule's equation is multiplied by to cancel the multiples of its lead. */
  private multiplierFor(form: Linear, { row, lead }: Rule): Linear | undefined {
    let multiplier: Linear | undefined;
    this.budget.tick(1 + (form.coefficients.size >> 2));
    for (const [key, factor] of form.coefficients) {
      const rest = quotientOf(factorsOf(key), factorsOf(lead));
      if (!rest || rest.length + degreeOf(row.form) > HIGHEST_DEGREE) continue;
      const weight = factor.div(row.form.coefficients.get(lead)!);
      multiplier = addLinear(multiplier ?? constantForm(Rational.ZERO), monomialForm(rest), weight);
    }
    return multiplier;
  }

  /** Gives the equations that define no variable. */
  private solve(equations: readonly Row[]): Row[] {
    let pending = equations.toSorted((a, b) => degreeOf(a.form) - degreeOf(b.form));
    for (let before = Infinity; pending.length < before;) {
      before = pending.length;
      pending = pending.flatMap(equation => {
        const row = this.reduced(equation);
        const lead = solvableIn(row.form);
        if (lead) this.rules.push({ row, lead });
        return lead || isZero(row.form) ? [] : [row];
      });
    }
    return pending;
  }

  private complete(equations: readonly Row[]): void {
    const pending = [...equations];
    const first = this.rules.length;
    let pairs = 0;
    for (const equation of pending) {
      const row = this.reduced(equation);
      if (isZero(row.form)) continue;
      if (row.form.coefficients.size === 0) return void (this.contradiction = row);
      const lead = [...row.form.coefficients.keys()].reduce((a, b) => (compareMonomials(a, b) < 0 ? b : a));
      for (const other of this.rules.slice(first)) {
        const overlap = pairs < MOST_PAIRS && this.overlapOf({ row, lead }, other);
        if (!overlap) continue;
        pending.push(overlap);
        pairs++;
      }
      this.rules.push({ row, lead });
    }
  }

  /** The equation of `other`, multiplied so that `rule` applies to its lead. Undefined if the leads share no factor. */
  private overlapOf(rule: Rule, other: Rule): Row | undefined {
    const lacking = factorsOf(other.lead).reduce(
      (rest: readonly Term[], factor) => quotientOf(rest, [factor]) ?? rest,
      factorsOf(rule.lead),
    );
    const degree = lacking.length + factorsOf(other.lead).length;
    if (lacking.length === factorsOf(rule.lead).length || degree > HIGHEST_DEGREE / 2) return undefined;
    const times = (row: Row, factors: readonly Term[]): Row => {
      const product = { left: row, right: monomialForm(factors) };
      return {
        ...productOf(product, this.budget)!,
        support: factors.length > 0 ? [...row.support, product] : row.support,
      };
    };
    const common = factorsOf(monomialOf([...lacking, ...factorsOf(other.lead)]));
    const [left, right] = [times(rule.row, quotientOf(common, factorsOf(rule.lead))!), times(other.row, lacking)];
    const weight = rule.row.form.coefficients.get(rule.lead)!.div(other.row.form.coefficients.get(other.lead)!);
    return {
      form: addLinear(left.form, right.form, weight.neg()),
      relation: "=",
      support: [...left.support, ...right.support],
    };
  }
}

function isZero(form: Linear): boolean {
  return form.coefficients.size === 0 && form.constant.isZero;
}

/** A key that is in none of the form's products: at best one whose coefficient divides the others, and then the newest. */
function solvableIn({ coefficients }: Linear): Term | undefined {
  const keys = [...coefficients.keys()];
  const multiplied = new Set(keys.filter(isProduct).flatMap(factorsOf));
  const alone = keys.filter(key => !isProduct(key) && !multiplied.has(key));
  const size = (key: Term): Rational => coefficients.get(key)!.abs();
  return alone.sort(
    (a, b) => size(a).compare(size(b)) || Number(a.op === "div") - Number(b.op === "div") || b.id - a.id,
  )[0];
}
