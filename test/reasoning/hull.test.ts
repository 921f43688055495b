import test from "ava";
import { AffineHull, pointOf } from "../../src/reasoning/hull.ts";
import { Rational } from "../../src/terms/rational.ts";

test("each point outside an affine hull removes one equation", t => {
  const point = (x, y) => [x, y, 2 * x + y + 1, 1];
  const hull = new AffineHull(point(0, 0));
  t.deepEqual(
    [point(1, 1), point(2, 2), point(0, 5), point(9, 4)].map(each => hull.include(each)),
    [true, false, true, false],
  );
  t.deepEqual(hull.rows, [[-2, -1, 1, -1]]);
});

test("a point may have fractions", t => {
  const hull = new AffineHull(pointOf([Rational.of(1, 2n), Rational.of(1, 3n)]));
  hull.include(pointOf([Rational.of(3), Rational.of(2)]));
  t.deepEqual(hull.rows, [[-2, 3, 0]]);
});
