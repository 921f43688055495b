export type Relation = "=" | ">=" | ">";

/** Σ coefficient·variable + constant, in `relation` to zero. Variables are indices, from 0. */
export interface Constraint {
  readonly coefficients: ReadonlyMap<number, bigint>;
  readonly constant: bigint;
  readonly relation: Relation;
}

/** In lowest terms, with a positive denominator. */
export type Fraction = readonly [numerator: bigint, denominator: bigint];

/** The infimum and supremum of a linear form. One that is missing is infinite. */
export interface Bounds {
  readonly lower?: Fraction;
  readonly upper?: Fraction;
}
