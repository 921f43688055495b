// The values of a predicate's features on its samples, and the linear equations among them.
import { magnitude } from "../../base/whole.ts";
import { AffineHull } from "../../reasoning/hull.ts";

export type Point = readonly number[];

/** A coefficient for each coordinate, and then the constant. Their sum over a point is zero. */
export type Row = readonly number[];

/** Beyond this, products of coefficients and coordinates are no longer exact. */
const LARGEST_COEFFICIENT = 1e7;

export function valueAt(row: Row, point: Point): number {
  let total = row[point.length];
  for (let i = 0; i < point.length; i++) total += row[i] * point[i];
  return total;
}

/** A basis of the equations among the given coordinates. Each gives its last coordinate in terms of earlier ones. */
export function equationsOf(points: readonly Point[], coordinates: readonly number[]): Row[] {
  let hull: AffineHull | undefined;
  for (const point of points) {
    const vector = [...coordinates.map(each => point[each]), 1];
    if (!vector.every(Number.isSafeInteger)) continue;
    (hull ??= new AffineHull(vector)).include(vector);
    if (hull.rows.length === 0) break;
  }
  const small = (hull?.rows ?? []).filter(row => row.every(each => magnitude(each) < LARGEST_COEFFICIENT));
  return small.map(short => {
    const row = new Array<number>(points[0].length + 1).fill(0);
    [...coordinates, points[0].length].forEach((place, i) => (row[place] = Number(short[i])));
    return row;
  });
}
