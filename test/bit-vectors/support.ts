// Seeded random terms over every bit-vector operator.
import { and, eq, int, ite, le, not, or } from "../../src/terms/build.ts";
import { bitVecSort } from "../../src/terms/sort.ts";
import { variable, type Term, type Variable } from "../../src/terms/term.ts";
import { bv, bvLiteral, type BitVectorOperator } from "../../src/terms/theories/bit-vectors.ts";

const names = (text: string) => text.split(" ") as BitVectorOperator[];
export const LINEAR = names("bvadd bvsub");
export const BINARY = names(
  "bvadd bvsub bvmul bvand bvor bvxor bvnand bvnor bvxnor bvshl bvlshr bvashr bvudiv bvurem bvsdiv bvsrem bvsmod " +
    "ext_rotate_left ext_rotate_right",
);
export const ORDERS = names("bvult bvule bvugt bvuge bvslt bvsle bvsgt bvsge");
export const RELATIONS = [...ORDERS, ...names("bvumul_noovfl bvsmul_noovfl bvsmul_noudfl")];

export class RandomVectors {
  readonly variables: Variable[];

  constructor(
    private state: number,
    readonly width: number,
    private readonly binary = BINARY,
  ) {
    this.variables = ["x", "y"].map(name => variable(name, bitVecSort(width)));
  }

  below(bound: number): number {
    this.state = (Math.imul(this.state, 1103515245) + 12345) >>> 0;
    return (this.state >>> 12) % bound;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }

  /** Near zero or near a place where values wrap. */
  literal(width = this.width): Term {
    const near = this.pick([0n, 1n << BigInt(width - 1), 1n << BigInt(this.below(width))]);
    return bvLiteral(near + BigInt(this.below(5) - 2), width);
  }

  vector(depth: number, width = this.width): Term {
    const inner = (bits = width) => this.vector(depth - 1, bits);
    if (depth <= 0) {
      if (this.below(4) === 0) return this.literal(width);
      const [own, more] = [this.pick(this.variables), width - this.width];
      if (more === 0) return own;
      return more < 0
        ? bv("extract", [own], [width - 1, 0])
        : bv(this.pick(names("zero_extend sign_extend")), [own], [more]);
    }
    const split = 1 + this.below(Math.max(width - 1, 1));
    switch (this.below(14)) {
      case 0:
        return bv(this.pick(names("bvnot bvneg")), [inner()]);
      case 1:
        return ite(this.formula(depth - 1), inner(), inner());
      case 2:
        return bv("extract", [inner(width + 2)], split % 2 ? [width + 1, 2] : [width, 1]);
      case 3:
        return width > 1 ? bv("concat", [inner(width - split), inner(split)]) : bv("bvcomp", [inner(2), inner(2)]);
      case 4:
        if (width === 1) return bv(this.pick(names("bvredor bvredand")), [inner(2)]);
        return bv(this.pick(names("zero_extend sign_extend")), [inner(split)], [width - split]);
      case 5:
        return bv(this.pick(names("rotate_left rotate_right")), [inner()], [this.below(width + 2)]);
      case 6: {
        if (width < 3) return bv("repeat", [inner(1)], [width]);
        const low = inner(width - 2);
        const bit = bv("extract", [low], Array(2).fill(width - 3 - this.below(Math.min(2, width - 2))));
        return bv("concat", [bv("concat", [bit, bit]), low]);
      }
      case 7:
        return bv("int2bv", [bv("bv2nat", [inner(width + 1)])], [width]);
      case 8:
      case 9:
        return bv(this.pick(BINARY), [inner(), this.literal(width)]);
      default:
        return bv(this.pick(this.binary), [inner(), inner()]);
    }
  }

  formula(depth: number): Term {
    const sides = () => [this.vector(depth), this.vector(depth - 1)];
    switch (this.below(8)) {
      case 0:
        return this.pick([and, or])([this.formula(depth - 1), not(this.formula(depth - 1))]);
      case 1:
        return le(bv("bv2nat", [this.vector(depth)]), int(this.below(6)));
      case 2:
      case 3: {
        const [left, right] = sides();
        return eq(left, right);
      }
      default:
        return bv(this.pick(this.binary === BINARY ? RELATIONS : ORDERS), sides());
    }
  }
}

/** Every pair of values of the width. */
export function pairs(width: number): [bigint, bigint][] {
  const values = Array.from({ length: 2 ** width }, (_, i) => BigInt(i));
  return values.flatMap(x => values.map((y): [bigint, bigint] => [x, y]));
}
