// Vectors of values that move from one iteration of a loop to the next, by Newton's forward differences. A number follows
// a polynomial of degree at most 2, a bit-vector adds a constant, and any other value stays as it is.
import { add, div, int, mul, scale, toReal } from "../terms/build.ts";
import { equalValues, type Value } from "../terms/evaluate.ts";
import { Rational } from "../terms/rational.ts";
import { INT, REAL, isNumeric } from "../terms/sort.ts";
import type { Term } from "../terms/term.ts";
import { bv, bvLiteral, bvValue, widthOf } from "../theories/bit-vectors.ts";

/** The first vector, and its first and second differences. A value that cannot move stands in all three. */
export type Progression<T = Value> = readonly [readonly T[], readonly T[], readonly T[]];

const TWO = Rational.of(2);

function bitsOf(value: Value): bigint | undefined {
  return typeof value === "boolean" || value instanceof Rational ? undefined : bvValue(value);
}

function difference(before: Value, after: Value): Value {
  if (before instanceof Rational) return (after as Rational).sub(before);
  const [from, to] = [bitsOf(before), bitsOf(after)];
  return from === undefined || to === undefined ? before : bvLiteral(to - from, widthOf(before as Term));
}

/** The progression that begins with the vectors, of which there must be at least three. Undefined if there is none. */
export function progressionOf(vectors: readonly (readonly Value[])[]): Progression | undefined {
  const differences = (before: readonly Value[], after: readonly Value[]): Value[] =>
    before.map((value, i) => difference(value, after[i]));
  const [first, second, third] = vectors;
  const slope = differences(first, second);
  const progression: Progression = [first, slope, differences(slope, differences(second, third))];
  return vectors.every((vector, i) => sameVector(vector, vectorAt(progression, BigInt(i)))) ? progression : undefined;
}

export function sameVector(left: readonly Value[], right: readonly Value[]): boolean {
  return left.every((value, i) => equalValues(value, right[i]) === true);
}

export function vectorAt([first, slope, curve]: Progression, index: bigint): Value[] {
  const once = Rational.of(index);
  const twice = Rational.of((index * (index - 1n)) / 2n);
  return first.map((value, i) => {
    if (value instanceof Rational) {
      const [linear, quadratic] = [slope[i] as Rational, curve[i] as Rational];
      const moved = linear.isZero ? value : value.add(linear.mul(once));
      return quadratic.isZero ? moved : moved.add(quadratic.mul(twice));
    }
    const bits = bitsOf(value);
    return bits === undefined ? value : bvLiteral(bits + bitsOf(slope[i])! * index, widthOf(value as Term));
  });
}

/** The widths of the bit-vectors that move. */
export function movingWidths([, slope]: Progression<Term>): number[] {
  return slope.filter(each => each.sort.kind === "BitVec" && bvValue(each) !== 0n).map(widthOf);
}

/** As `vectorAt`, over terms. If a bit-vector moves, `counter` must be a bit-vector that is at least as wide. */
export function termsAt([first, slope, curve]: Progression<Term>, counter: Term): Term[] {
  const index = counter.sort === INT ? counter : bv("bv2nat", [counter]);
  return first.map((start, i) => {
    if (isNumeric(start.sort)) {
      const at = start.sort === REAL ? toReal(index) : index;
      const product = mul(index, add([index, int(-1)]));
      return add([start, mul(slope[i], at), halfOf(curve[i], product)]);
    }
    if (start.sort.kind !== "BitVec" || bvValue(slope[i]) === 0n) return start;
    const low = widthOf(counter) === start.sort.width ? counter : bv("extract", [counter], [start.sort.width - 1, 0]);
    const moved = bvValue(slope[i]) === 1n ? low : bv("bvmul", [slope[i], low]);
    return bvValue(start) === 0n ? moved : bv("bvadd", [start, moved]);
  });
}

/** factor · even / 2 */
function halfOf(factor: Term, even: Term): Term {
  if (factor.sort === REAL) return mul(scale(Rational.ONE.div(TWO), factor), toReal(even));
  const half = factor.op === "number" ? factor.data.div(TWO) : undefined;
  return half?.isInteger ? scale(half, even) : mul(factor, div(even, int(2)));
}
