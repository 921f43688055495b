import { cached } from "../../base/collections.ts";
import { addLinear, comparisonTerm, type Linear } from "../../terms/linear.ts";
import { Rational } from "../../terms/rational.ts";
import type { Term } from "../../terms/term.ts";

/** The linear equations that all points seen so far satisfy (Karr, 1976). Each new point outside removes one. */
export class AffineHull {
  private rows: Linear[];
  private readonly terms = new WeakMap<Linear, Term>();

  constructor(dimensions: readonly Term[], first: (dimension: Term) => Rational) {
    this.rows = dimensions.map(each => ({
      coefficients: new Map([[each, Rational.ONE]]),
      constant: first(each).neg(),
    }));
  }

  get equations(): Term[] {
    return this.rows.map(form => cached(this.terms, form, () => comparisonTerm({ form, relation: "=" })));
  }

  /** Tells whether the point was outside. */
  include(point: (dimension: Term) => Rational): boolean {
    const errors = this.rows.map(({ coefficients, constant }) =>
      [...coefficients].reduce((sum, [key, factor]) => sum.add(factor.mul(point(key))), constant),
    );
    const broken = this.rows.map((_, i) => i).filter(i => !errors[i].isZero);
    if (broken.length === 0) return false;
    const size = (i: number): number => this.rows[i].coefficients.size;
    const pivot = broken.reduce((a, b) => (size(b) < size(a) ? b : a));
    this.rows = this.rows.flatMap((row, i) => {
      if (i === pivot) return [];
      return errors[i].isZero ? [row] : [addLinear(row, this.rows[pivot], errors[i].div(errors[pivot]).neg())];
    });
    return true;
  }
}
