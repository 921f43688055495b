// Random terms over bit-vectors and datatypes, as text.
import type { Random } from "../../test/support/random-system.ts";
import type { SortName } from "./formulas.ts";

export const VECTOR = "(_ BitVec 4)";
export const BYTE = "(_ BitVec 8)";

/** A list, Peano numbers, an enumeration and a record. */
export const DATATYPES =
  "(declare-datatypes ((Chain 0) (Nat 0) (Colour 0) (Pair 0)) (((none) (link (item Int) (rest Chain))) ((zero) (succ (pred Nat))) " +
  "((red) (green) (blue)) ((pair (left Int) (right Colour)))))";

export type OtherSort = typeof VECTOR | typeof BYTE | "Chain" | "Nat" | "Colour" | "Pair";

const CONSTRUCTORS = {
  Chain: ["none", "link"],
  Nat: ["zero", "succ"],
  Colour: ["red", "green", "blue"],
  Pair: ["pair"],
};
const COMMON = ["bvadd", "bvadd", "bvadd", "bvsub", "bvmul"];
const RARE = ["bvand", "bvor", "bvxor", "bvshl", "bvlshr", "bvashr", "bvudiv", "bvurem", "bvsdiv", "bvsrem", "bvsmod"];
const COMPARISONS = ["=", "distinct", "bvult", "bvule", "bvugt", "bvuge", "bvslt", "bvsle", "bvsgt", "bvsge"];

type Inner = (sort: SortName) => string;

export function isOther(sort: SortName): sort is OtherSort {
  return sort === VECTOR || sort === BYTE || sort in CONSTRUCTORS;
}

export function otherConstant(sort: OtherSort, random: Random): string {
  if (sort === VECTOR) return `#x${random.below(16).toString(16)}`;
  if (sort === BYTE) return `(_ bv${random.pick([0, 1, 1, 2, 3, 10, 127, 128, 255])} 8)`;
  if (sort === "Pair") return `(pair ${random.below(3)} ${otherConstant("Colour", random)})`;
  return sort === "Colour" ? random.pick(CONSTRUCTORS.Colour) : CONSTRUCTORS[sort][0];
}

/** With `partial`, a selector may meet the wrong constructor. */
export function otherTerm(sort: OtherSort, inner: Inner, random: Random, partial: boolean): string {
  const guarded = (tester: string, selector: string, subject: string): string =>
    partial ? `(${selector} ${subject})` : `(ite ((_ is ${tester}) ${subject}) (${selector} ${subject}) ${subject})`;
  if (sort === "Chain")
    return random.chance(0.8) ? `(link ${inner("Int")} ${inner(sort)})` : guarded("link", "rest", inner(sort));
  if (sort === "Nat") return random.chance(0.8) ? `(succ ${inner(sort)})` : guarded("succ", "pred", inner(sort));
  if (sort === "Colour") return random.chance(0.5) ? inner(sort) : `(right ${inner("Pair")})`;
  if (sort === "Pair")
    return `(pair ${random.chance(0.5) ? inner("Int") : `(+ 1 (left ${inner(sort)}))`} ${inner("Colour")})`;
  if (random.chance(0.7)) {
    return `(${random.pick(random.chance(0.7) ? COMMON : RARE)} ${inner(sort)} ${random.chance(0.6) ? otherConstant(sort, random) : inner(sort)})`;
  }
  if (random.chance(0.4)) return `(${random.pick(["bvnot", "bvneg", "(_ rotate_left 1)"])} ${inner(sort)})`;
  if (sort === VECTOR)
    return `(${random.pick(["(_ extract 3 0)", "(_ extract 7 4)", "(_ extract 5 2)"])} ${inner(BYTE)})`;
  return random.chance(0.4)
    ? `(concat ${inner(VECTOR)} ${inner(VECTOR)})`
    : `((_ ${random.pick(["zero", "sign"])}_extend 4) ${inner(VECTOR)})`;
}

export function otherComparison(name: string, sort: OtherSort, inner: Inner, random: Random): string {
  if (sort === VECTOR || sort === BYTE) return `(${random.pick(COMPARISONS)} ${name} ${inner(sort)})`;
  if (sort === "Pair" && random.chance(0.5)) return `(< (left ${name}) ${inner("Int")})`;
  if (sort === "Chain" && random.chance(0.3)) return `(and ((_ is link) ${name}) (< (item ${name}) ${inner("Int")}))`;
  if (random.chance(0.3)) return `((_ is ${random.pick(CONSTRUCTORS[sort])}) ${name})`;
  return `(${random.pick(["=", "=", "distinct"])} ${name} ${inner(sort)})`;
}
