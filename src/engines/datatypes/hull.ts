// The linear equations that a set of points satisfies (Karr, 1976).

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

function gcd(a: number, b: number): number {
  while (b !== 0) [a, b] = [b, a % b];
  return Math.abs(a);
}

/** A basis of the equations among the given coordinates. Each gives its last coordinate in terms of earlier ones. */
export function equationsOf(points: readonly Point[], coordinates: readonly number[]): Row[] {
  if (points.length === 0) return [];
  const [first] = points;
  let rows = coordinates.map(coordinate => {
    const row = new Array<number>(first.length + 1).fill(0);
    row[coordinate] = 1;
    row[first.length] = -first[coordinate];
    return row;
  });
  for (const point of points) {
    if (rows.length === 0) break;
    const pivot = rows.find(row => valueAt(row, point) !== 0);
    if (!pivot) continue;
    const pivotValue = valueAt(pivot, point);
    rows = rows.flatMap(row => {
      const value = valueAt(row, point);
      if (value === 0) return [row];
      if (row === pivot) return [];
      const combined = row.map((each, i) => each * pivotValue - pivot[i] * value);
      const divisor = combined.reduce(gcd, 0);
      const reduced = combined.map(each => each / divisor);
      return reduced.every(each => Math.abs(each) < LARGEST_COEFFICIENT) ? [reduced] : [];
    });
  }
  return rows;
}
