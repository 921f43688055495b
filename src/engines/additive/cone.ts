// Coordinates in which the periods of a semilinear set are the axes.
import { range } from "../../base/collections.ts";
import { gcd, lcm } from "../../base/integers.ts";
import { Rational } from "../../terms/rational.ts";

export type Vector = readonly bigint[];

/** One coordinate: `form`·x. A period moves just one of them, by its `stride`. The others have stride 0. */
export interface Axis {
  readonly form: Vector;
  readonly stride: bigint;
}

export interface Cone {
  readonly periods: readonly Vector[];
  readonly axes: readonly Axis[];
}

const MOST_SUBSETS = 2000;

export function sum(left: Vector, right: Vector): Vector {
  return left.map((value, i) => value + right[i]);
}

export function dot(left: Vector, right: Vector): bigint {
  return left.reduce((total, value, i) => total + value * right[i], 0n);
}

/** The same for all positive multiples of the vector. */
function directionOf(vector: Vector): string {
  const divisor = vector.reduce(gcd, 0n);
  return vector.map(value => value / divisor).join();
}

/** The axes for these periods, by Gauss-Jordan elimination on [periods | identity]. Undefined if they are dependent. */
function axesOf(periods: readonly Vector[], width: number): Axis[] | undefined {
  const rows = range(width).map(i =>
    [...periods.map(period => period[i]), ...range(width).map(j => (i === j ? 1n : 0n))].map(each => Rational.of(each)),
  );
  for (let column = 0; column < periods.length; column++) {
    const found = rows.findIndex((row, i) => i >= column && !row[column].isZero);
    if (found < 0) return undefined;
    const pivot = rows[found].map(value => value.div(rows[found][column]));
    rows[found] = rows[column];
    rows.forEach((row, i) => (rows[i] = row.map((value, j) => value.sub(row[column].mul(pivot[j])))));
    rows[column] = pivot;
  }
  return rows.map((row, i) => {
    const entries = row.slice(periods.length);
    const scale = entries.reduce((common, { den }) => lcm(common, den), 1n);
    return { form: entries.map(({ num, den }) => (num * scale) / den), stride: i < periods.length ? scale : 0n };
  });
}

/**
 * Independent `vectors` whose cone holds them all, if there are such. Of the vectors in one direction
 * the first is taken.
 */
export function spanningCone(vectors: readonly Vector[], width: number): Cone | undefined {
  const byDirection = new Map<string, Vector>();
  for (const vector of vectors.filter(each => each.some(value => value !== 0n)).reverse())
    byDirection.set(directionOf(vector), vector);
  const rays = [...byDirection.values()];
  const subsets: number[][] = [[]];
  for (const subset of subsets) {
    const periods = subset.map(i => rays[i]);
    const axes = axesOf(periods, width);
    if (!axes) continue;
    const isInside = (ray: Vector): boolean =>
      axes.every(({ form, stride }) => (stride === 0n ? dot(form, ray) === 0n : dot(form, ray) >= 0n));
    if (rays.every(isInside)) return { periods, axes };
    for (let i = (subset.at(-1) ?? -1) + 1; i < rays.length && subsets.length < MOST_SUBSETS; i++)
      subsets.push([...subset, i]);
  }
  return undefined;
}
