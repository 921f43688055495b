import test from "ava";
import { Budget, OutOfBudget } from "../../src/base/budget.ts";
import { Polyhedron } from "../../src/polyhedra/polyhedron.ts";
import { dice, row, rows } from "./oracle.ts";

const budget = new Budget();
const of = (text: string) => Polyhedron.of(rows(text));
const same = (t, value: Polyhedron, expected: Polyhedron) =>
  t.deepEqual(value.constraints(budget), expected.constraints(budget));
const range = (count: number) => Array.from({ length: count }, (_, i) => i);
const box = (count: number, low: (i: number) => number, high: (i: number) => number) =>
  range(count).flatMap(i => [row([[i, 1]], -low(i)), row([[i, -1]], high(i))]);

test("opposite inequalities become an equation", t => {
  t.deepEqual(of("x <= y, y <= z, z <= x").constraints(budget), rows("-x + y = 0, -x + z = 0"));
});

test("a strict inequality can empty what its closure allows", t => {
  t.true(of("x <= y, y <= z, z < x").isEmpty(budget));
  t.false(of("0 < x, 2x < 1").isEmpty(budget));
});

test("the empty set is the unit of hull, and has one false constraint", t => {
  same(t, Polyhedron.EMPTY.hull(of("x = 1"), budget), of("x = 1"));
  same(t, Polyhedron.UNIVERSE.hull(of("x = 1"), budget), Polyhedron.UNIVERSE);
  t.deepEqual(of("x > x").constraints(budget), [row([], -1)]);
});

test("a hull may lack a single corner", t => {
  same(
    t,
    of("0 < x, x <= 1, y = 0").hull(of("0 < y, y <= 1, x = 0"), budget),
    of("x >= 0, y >= 0, x + y <= 1, x + y > 0"),
  );
});

test("the hull of a point and a line is a closed strip", t => {
  same(t, of("x = 0, y = 0").hull(of("y = 1"), budget), of("0 <= y, y <= 1"));
});

test("widening keeps a relation that the old equations only implied", t => {
  const old = of("x = 0, y = 0");
  const larger = old.hull(of("x = 1, y = 2"), budget);
  same(t, old.widen(larger, [], budget), of("y = 2x, x >= 0"));
  same(t, old.widen(larger, rows("y <= 1, y <= 100"), budget), of("y = 2x, x >= 0, x <= 50"));
  t.is(larger.widen(larger, [], budget), larger);
});

test("tightening rounds over Int and leaves Real alone", t => {
  same(
    t,
    of("2x + 2y >= 1, z > 0, 2u <= 1").tighten(i => i < 3, budget),
    of("x + y >= 1, z >= 1, 2u <= 1"),
  );
  same(
    t,
    of("x = 2y, x >= 1").tighten(() => true, budget),
    of("x = 2y, y >= 1"),
  );
  t.true(
    of("2x = 2y + 1")
      .tighten(() => true, budget)
      .isEmpty(budget),
  );
});

test("renaming permutes variables, or merges them", t => {
  same(
    t,
    of("x < y, z = 2x").rename(i => 2 - i),
    of("z < y, x = 2z"),
  );
  t.true(
    of("x < y")
      .rename(() => 0)
      .isEmpty(budget),
  );
});

test("a hundred bounded variables stay apart through a hull", t => {
  const hull = Polyhedron.of(
    box(
      100,
      () => 0,
      () => 1,
    ),
  ).hull(
    Polyhedron.of(
      box(
        100,
        () => 0,
        i => (i === 7 ? 5 : 1),
      ),
    ),
    new Budget({ steps: 5000 }),
  );
  same(
    t,
    hull,
    Polyhedron.of(
      box(
        100,
        () => 0,
        i => (i === 7 ? 5 : 1),
      ),
    ),
  );
});

test("a block with 2^60 vertices is minimised, queried and projected exactly", t => {
  const limited = new Budget({ steps: 300_000 });
  const below = range(60).flatMap(i => [
    row([[i, 1]], 0),
    row(
      [
        [i, -1],
        [60, 1],
      ],
      0,
    ),
  ]);
  const value = Polyhedron.of([
    ...below,
    row([[60, -1]], 9),
    row(
      [
        [0, -1],
        [1, -1],
        [60, 2],
      ],
      0,
    ),
    row(
      [
        [0, 1],
        [1, 1],
      ],
      0,
      ">",
    ),
  ]);
  t.is(value.constraints(limited).length, 122);
  t.deepEqual(
    value.bounds(
      new Map([
        [3, 2n],
        [4, -1n],
      ]),
      limited,
    ),
    { lower: [-9n, 1n], upper: [18n, 1n] },
  );
  t.true(value.entails(row([[60, 1]], 0, ">"), limited));
  same(
    t,
    value.project(i => i < 60, limited),
    Polyhedron.of([
      ...box(
        60,
        () => 0,
        () => 9,
      ),
      row(
        [
          [0, 1],
          [1, 1],
        ],
        0,
        ">",
      ),
    ]),
  );
});

test("a coarse hull lets bounds slide with a counter", t => {
  const step = (k: number) =>
    Polyhedron.of([
      ...box(
        50,
        () => 0,
        i => 1 + k * i,
      ),
      row([[50, 1]], -k, "="),
    ]);
  const expected = range(50).flatMap(i => [
    row([[i, 1]], 0),
    row(
      [
        [i, -1],
        [50, i],
      ],
      1,
    ),
  ]);
  same(
    t,
    step(0).hull(step(1), new Budget({ steps: 300_000 })),
    Polyhedron.of([...expected, row([[50, 1]], 0), row([[50, -1]], 1)]),
  );
});

test("hulls of many points in many dimensions take bounded work and hold every point", t => {
  const roll = dice(1);
  const points = range(40).map(() => Polyhedron.of(range(20).map(i => row([[i, 1]], roll(-9, 9), "="))));
  const hull = points.reduce((all, point) => all.hull(point, new Budget({ steps: 1_000_000 })));
  t.true(points.every(point => hull.includes(point, budget)));
});

test("an operation can be cancelled at any poll, and its operands stay usable", t => {
  const make = () => [of("0 <= x, x <= y, y <= z, z < 4, x + z >= 1"), of("x + y + z <= 9, x >= 2, y >= 1, z > x")];
  const expected = make().reduce((a, b) => a.hull(b, budget));
  for (let steps = 0; steps < 60; steps++) {
    const [a, b] = make();
    t.throws(() => a.hull(b, new Budget({ steps })), { instanceOf: OutOfBudget });
    same(t, a.hull(b, budget), expected);
  }
});
