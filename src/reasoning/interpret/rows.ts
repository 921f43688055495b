// Between terms and the numbered rows of the polyhedra library.
import { cached } from "../../base/collections.ts";
import { lcm } from "../../base/integers.ts";
import { parameter, parametersOf } from "../../horn/model.ts";
import type { Constraint } from "../../polyhedra/constraint.ts";
import { comparisonTerm, normalize, type Comparison, type Linear } from "../../terms/linear.ts";
import { Rational } from "../../terms/rational.ts";
import type { Predicate, Term } from "../../terms/term.ts";

export const CONTRADICTION: Constraint = { coefficients: new Map(), constant: -1n, relation: ">=" };

/** Numbers the keys of linear forms. A predicate's parameters come first, each under its position. */
export class Dimensions {
  private readonly numbers: Map<Term, number>;

  constructor(predicate: Predicate) {
    this.numbers = new Map(parametersOf(predicate).map((each, i) => [each, i]));
  }

  /** The comparison as rows: none if it always holds. Int rows are tightened. */
  rows(comparison: Comparison): Constraint[] {
    const normal = normalize(comparison);
    if (typeof normal === "boolean") return normal ? [] : [CONTRADICTION];
    const { form, relation } = normal;
    let scale = form.constant.den;
    for (const value of form.coefficients.values()) scale = lcm(scale, value.den);
    const negated = (value: Rational): bigint => (-value.num * scale) / value.den;
    const coefficients = new Map<number, bigint>();
    for (const [key, value] of form.coefficients)
      coefficients.set(
        cached(this.numbers, key, () => this.numbers.size),
        negated(value),
      );
    return [
      {
        coefficients,
        constant: negated(form.constant),
        relation: relation === "=" ? "=" : relation === "<" ? ">" : ">=",
      },
    ];
  }
}

/** factor·(Σ coefficient·parameter + constant) */
export function formOf(
  predicate: Predicate,
  coefficients: ReadonlyMap<number, bigint>,
  constant: bigint,
  factor = 1n,
): Linear {
  return {
    coefficients: new Map(
      [...coefficients].map(([i, value]) => [parameter(i, predicate.sorts[i]), Rational.of(factor * value)]),
    ),
    constant: Rational.of(factor * constant),
  };
}

export function rowTerm(predicate: Predicate, { coefficients, constant, relation }: Constraint): Term {
  return comparisonTerm({
    form: formOf(predicate, coefficients, constant, -1n),
    relation: relation === "=" ? "=" : relation === ">" ? "<" : "<=",
  });
}
