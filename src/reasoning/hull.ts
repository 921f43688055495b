// The linear equations that all points seen so far satisfy (Karr, 1976).
import { range } from "../base/collections.ts";
import { lcm } from "../base/integers.ts";
import { opposite, whole, type Whole } from "../base/whole.ts";
import { combine, dot, primitive, zeros, type Vector } from "../polyhedra/vector.ts";
import type { Linear } from "../terms/linear.ts";
import { Rational } from "../terms/rational.ts";
import type { Term } from "../terms/term.ts";

/** A point is a whole number for each coordinate and then their common denominator. */
export class AffineHull {
  /** A coefficient for each coordinate and then the constant. Each gives its last coordinate in terms of earlier ones. */
  rows: readonly Vector[];

  constructor(first: Vector) {
    const size = first.length - 1;
    this.rows = range(size).map(i => {
      const row = zeros(size + 1);
      row[i] = first[size];
      row[size] = opposite(first[i]);
      return primitive(row);
    });
  }

  /** Tells whether the point was outside. It then removes one equation. */
  include(point: Vector): boolean {
    const errors = this.rows.map(row => dot(row, point));
    const pivot = errors.findIndex(error => error !== 0);
    if (pivot < 0) return false;
    const mended = (row: Vector, error: Whole): Vector =>
      errors[pivot] > 0
        ? combine(errors[pivot], row, opposite(error), this.rows[pivot])
        : combine(opposite(errors[pivot]), row, error, this.rows[pivot]);
    this.rows = this.rows.flatMap((row, i) => (i === pivot ? [] : [errors[i] === 0 ? row : mended(row, errors[i])]));
    return true;
  }
}

export function pointOf(coordinates: readonly Rational[]): Vector {
  const denominator = coordinates.reduce((common, each) => lcm(common, each.den), 1n);
  return [...coordinates.map(each => whole((each.num * denominator) / each.den)), whole(denominator)];
}

/** The row as a form in which `coordinates` are the keys. */
export function formOfRow(row: Vector, coordinates: readonly Term[]): Linear {
  const entries = coordinates.flatMap((key, i) => (row[i] === 0 ? [] : [[key, Rational.of(row[i])] as const]));
  return { coefficients: new Map(entries), constant: Rational.of(row[coordinates.length]) };
}
