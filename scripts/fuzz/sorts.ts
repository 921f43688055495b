// Random terms over sets, strings, floats and an uninterpreted sort, as text.
import type { Random } from "../../test/support/random-system.ts";
import type { SortName } from "./formulas.ts";

export const SET = "(Array Int Bool)";
export const FLOAT = "(_ FloatingPoint 3 4)";
export const OPAQUE = "(declare-sort U 0)";
/** A variable that each clause over U binds, since that sort has no constant. */
export const ELEMENT = "u";

export type FurtherSort = typeof SET | typeof FLOAT | "String" | "U";

type Inner = (sort: SortName) => string;

const MODES = ["RNE", "RNE", "RTZ", "RTP", "RTN", "RNA"];
const FLOAT_TESTS = ["fp.isNaN", "fp.isInfinite", "fp.isZero", "fp.isNegative", "fp.isSubnormal"];

export function isFurther(sort: SortName): sort is FurtherSort {
  return [SET, FLOAT, "String", "U"].includes(sort);
}

export function furtherConstant(sort: FurtherSort, random: Random): string {
  if (sort === "U") return ELEMENT;
  if (sort === SET) return `((as const ${SET}) ${random.chance(0.15)})`;
  if (sort === "String") return random.pick(['""', '"a"', '"b"', '"ab"', '"10"']);
  const bits = (count: number): string => `#b${random.list(count, () => random.below(2)).join("")}`;
  return `(fp ${bits(1)} ${bits(3)} ${bits(3)})`;
}

export function furtherTerm(sort: FurtherSort, inner: Inner, random: Random): string {
  const same = (): string => inner(sort);
  const makers = {
    U: [same],
    [SET]: [
      () => `(store ${same()} ${inner("Int")} ${random.chance(0.7)})`,
      () => `(${random.pick(["union", "intersection", "setminus"])} ${same()} ${same()})`,
    ],
    String: [
      () => `(str.++ ${same()} ${same()})`,
      () => `(str.++ ${same()} ${furtherConstant(sort, random)})`,
      () => `(str.substr ${same()} ${inner("Int")} ${inner("Int")})`,
      () => `(str.replace ${same()} ${same()} ${same()})`,
    ],
    [FLOAT]: [
      () =>
        `(${random.pick(["fp.add", "fp.add", "fp.sub", "fp.mul", "fp.div"])} ${random.pick(MODES)} ${same()} ${same()})`,
      () => `(${random.pick(["fp.neg", "fp.abs", "fp.sqrt RNE", "fp.roundToIntegral RTZ"])} ${same()})`,
    ],
  };
  return random.pick(makers[sort])();
}

export function furtherComparison(name: string, sort: FurtherSort, inner: Inner, random: Random): string {
  const relating = (relations: readonly string[]): string => `(${random.pick(relations)} ${name} ${inner(sort)})`;
  if (sort === "U") return relating(["=", "distinct"]);
  if (sort === SET) return random.chance(0.6) ? `(select ${name} ${inner("Int")})` : relating(["subset", "="]);
  if (sort === "String") {
    if (random.chance(0.5)) return `(${random.pick(["<", "=", ">"])} (str.len ${name}) ${inner("Int")})`;
    return relating(["=", "str.prefixof", "str.contains"]);
  }
  return random.chance(0.3) ? `(${random.pick(FLOAT_TESTS)} ${name})` : relating(["fp.lt", "fp.geq", "fp.eq", "="]);
}
