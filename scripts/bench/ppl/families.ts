// The standard families. Each is work for the recorder, with room enough that every result is exact.
import { Budget } from "../../../src/base/budget.ts";
import type { Constraint } from "../../../src/polyhedra/constraint.ts";
import { Polyhedron } from "../../../src/polyhedra/polyhedron.ts";
import { dice, row } from "../../../test/polyhedra/oracle.ts";

const budget = new Budget();
const range = (count: number): number[] => Array.from({ length: count }, (_, i) => i);
const point = (coordinates: number[]): Polyhedron => Polyhedron.of(coordinates.map((x, i) => row([[i, 1]], -x, "=")));
const hullOf = (values: Polyhedron[]): Polyhedron => values.reduce((a, b) => a.hull(b, budget, Infinity));
const cube = (size: number, low: number, high: number): Constraint[] =>
  range(size).flatMap(i => [row([[i, 1]], -low), row([[i, -1]], high)]);

function shiftedCubes(size: number): void {
  hullOf([Polyhedron.of(cube(size, 0, 2)), Polyhedron.of(cube(size, 1, 3))]).constraints(budget);
}

function cutCube(size: number): void {
  const value = Polyhedron.of([
    ...cube(size, 0, 2),
    row(
      range(size).map(i => [i, -1]),
      size,
    ),
  ]);
  value.constraints(budget);
  value.bounds(new Map(range(size).map(i => [i, BigInt(i + 1)])), budget);
}

function crossFromVertices(size: number): void {
  hullOf(
    range(size).flatMap(axis => [1, -1].map(sign => point(range(size).map(i => (i === axis ? sign : 0))))),
  ).constraints(budget);
}

function crossFromFacets(size: number): void {
  const value = Polyhedron.of(
    range(2 ** size).map(signs =>
      row(
        range(size).map(i => [i, (signs >> i) & 1 ? 1 : -1]),
        1,
      ),
    ),
  );
  value.project(i => i < size - 2, budget, Infinity).constraints(budget);
}

function randomHull(size: number, count: number, reach: number): void {
  const roll = dice(size);
  hullOf(range(count).map(() => point(range(size).map(() => roll(-reach, reach))))).constraints(budget);
}

function randomShadow(size: number, count: number): void {
  const roll = dice(size);
  const value = Polyhedron.of(
    range(count).map(() =>
      row(
        range(size).map(i => [i, roll(-9, 9)]),
        roll(10, 30),
      ),
    ),
  );
  value.project(i => i < size - 2, budget, Infinity).constraints(budget);
}

/** Small sparse systems through every operation; with `strict`, some of their faces are missing. */
function mixed(strict: boolean): void {
  const roll = dice(7);
  for (let round = 0; round < 150; round++) {
    const size = roll(2, 6);
    const relation = (): string => (roll(0, 7) === 0 ? "=" : strict && roll(0, 2) === 0 ? ">" : ">=");
    const system = (): Polyhedron =>
      Polyhedron.of(
        range(roll(2, 9)).map(() =>
          row(
            range(roll(1, 3)).map(() => [roll(0, size - 1), roll(1, 2) * (roll(0, 1) || -1)]),
            roll(0, 3),
            relation(),
          ),
        ),
      );
    const [a, b] = [system(), system()];
    const hull = hullOf([a, b]);
    hull.constraints(budget);
    a.meet(b).isEmpty(budget);
    a.includes(b, budget);
    hull.project(i => i > 0, budget, Infinity).constraints(budget);
    if (!strict) a.widen(hull, [], budget).constraints(budget);
  }
}

export const FAMILIES: Record<string, () => void> = Object.fromEntries([
  ...[4, 7, 10].map(size => [`hull of two cubes, ${size}D`, () => shiftedCubes(size)]),
  ...[4, 7, 10].map(size => [`cut cube, ${size}D`, () => cutCube(size)]),
  ...[4, 7, 10].map(size => [`cross-polytope from vertices, ${size}D`, () => crossFromVertices(size)]),
  ...[4, 7, 10].map(size => [`cross-polytope projected, ${size}D`, () => crossFromFacets(size)]),
  ...[
    [3, 100, 100],
    [5, 40, 100],
    [7, 25, 10],
    [4, 40, 1e6],
  ].map(([size, count, reach]) => [
    `hull of ${count} random points within ${reach}, ${size}D`,
    () => randomHull(size, count, reach),
  ]),
  ...[
    [4, 30],
    [6, 20],
  ].map(([size, count]) => [`${count} random constraints projected, ${size}D`, () => randomShadow(size, count)]),
  ["mixed operations, closed", () => mixed(false)],
  ["mixed operations, strict", () => mixed(true)],
]);

/** One round of an analysis on `count` independent triangles, of which the first grows. */
export function independentBlocks(count: number): void {
  const triangles = (first: number): Polyhedron =>
    Polyhedron.of(
      range(count).flatMap(i => [
        row([[2 * i, 1]], 0),
        row(
          [
            [2 * i, -1],
            [2 * i + 1, 1],
          ],
          0,
        ),
        row([[2 * i + 1, -1]], i === 0 ? first : 5),
      ]),
    );
  const old = triangles(1);
  const wide = old.widen(old.hull(triangles(2), budget), [], budget);
  wide.includes(old, budget);
  wide.project(i => i % 2 === 0, budget).constraints(budget);
}
