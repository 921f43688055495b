import test from "ava";
import { Budget } from "../../src/base/budget.ts";
import { Grid } from "../../src/polyhedra/grid.ts";
import { dice } from "./oracle.ts";

const budget = new Budget();
const through = (points: number[][]) =>
  points.map(point => Grid.point(point.map(BigInt))).reduce((a, b) => a.join(b, budget));
const allows = (grid: Grid, point: bigint[]) =>
  grid.congruences(budget).every(({ coefficients, constant, modulus }) => {
    const value = [...coefficients].reduce((total, [i, c]) => total + c * point[i], constant);
    return (modulus === 0n ? value : value % modulus) === 0n;
  });

test("two points give a stride and an equation", t => {
  t.deepEqual(
    through([
      [1, 5],
      [5, 13],
    ]).congruences(budget),
    [
      { coefficients: new Map([[0, 1n]]), constant: -1n, modulus: 4n },
      {
        coefficients: new Map([
          [1, 1n],
          [0, -2n],
        ]),
        constant: -3n,
        modulus: 0n,
      },
    ],
  );
});

test("a grid in the plane holds the points that leave the gcd of its determinants unchanged", t => {
  const gcd = (a: number, b: number) => (b === 0 ? Math.abs(a) : gcd(b, a % b));
  const index = ([o, ...rest]: number[][]) =>
    rest.flatMap(p => rest.map(q => (p[0] - o[0]) * (q[1] - o[1]) - (p[1] - o[1]) * (q[0] - o[0]))).reduce(gcd);
  const roll = dice(0);
  const point = () => [roll(-5, 5), roll(-5, 5)];
  for (let round = 0; round < 500; round++) {
    const [points, probe] = [Array.from({ length: roll(3, 4) }, point), point()];
    if (index(points) !== 0)
      t.is(through(points).contains(probe.map(BigInt)), index([...points, probe]) === index(points));
  }
});

test("the congruences allow just the points of the grid, which holds the whole combinations of its points", t => {
  for (let seed = 0; seed < 300; seed++) {
    const roll = dice(seed);
    const size = roll(1, 5);
    const points = Array.from({ length: roll(2, 6) }, () =>
      Array.from({ length: size }, () => roll(-2, 2) * roll(0, 3)),
    );
    const grid = through(points.slice(0, 1)).join(through(points.slice(1)), budget);
    const factors = points.map(() => roll(-3, 3));
    const inside = points[0].map((x, i) =>
      BigInt(points.reduce((total, point, k) => total + factors[k] * (point[i] - x), x)),
    );
    t.true(grid.contains(inside) && allows(grid, inside));
    const near = inside.with(roll(0, size - 1), BigInt(roll(-4, 4)));
    t.is(allows(grid, near), grid.contains(near));
  }
});
