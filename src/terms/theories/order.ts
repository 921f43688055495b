// The size of a sort, and an order on its canonical values that is the same in every thread.
import type { Rational } from "../rational.ts";
import type { Sort } from "../sort.ts";
import type { Term } from "../term.ts";
import { MODES } from "./float-values.ts";

const sizes = new WeakMap<Sort, number>();

/** How many values the sort has. It is exact below 2^53, and Infinity for an infinite sort. */
export function cardinality(sort: Sort): number {
  const known = sizes.get(sort);
  if (known !== undefined) return known;
  // A datatype that is met again while it is being counted contains itself.
  if (sort.kind === "Datatype") sizes.set(sort, Infinity);
  const size = count(sort);
  sizes.set(sort, size);
  return size;
}

function count(sort: Sort): number {
  switch (sort.kind) {
    case "Bool":
      return 2;
    case "BitVec":
      return 2 ** sort.width;
    case "Float":
      return 2 ** sort.significand * (2 ** sort.exponent - 1) + 3;
    case "RoundingMode":
      return MODES.length;
    case "Array":
      return cardinality(sort.element) === 1 ? 1 : cardinality(sort.element) ** cardinality(sort.index);
    case "Datatype":
      return sort.constructors
        .map(({ fields }) => fields.reduce((product, field) => product * cardinality(field.sort), 1))
        .reduce((sum, each) => sum + each, 0);
    default:
      return Infinity;
  }
}

/** Negative, zero or positive. Canonical values are shared, so only one path down needs to be followed. */
export function compareCanonical(first: Term, second: Term): number {
  let [left, right] = [first, second];
  while (left !== right) {
    const order = compareTops(left, right);
    if (order !== 0) return order;
    const others = right.args;
    const differing = left.args.findLastIndex((arg, i) => arg !== others[i]);
    [left, right] = [left.args[differing], others[differing]];
  }
  return 0;
}

function compareTops(left: Term, right: Term): number {
  if (left.op === "bool") return Number(left.data) - Number(right.data);
  if (left.op === "number") return left.data.compare(right.data as Rational);
  if (left.op === "construct" && right.op === "construct") {
    const { constructors } = left.data.datatype;
    return constructors.indexOf(left.data) - constructors.indexOf(right.data);
  }
  if (left.op === "theory" && right.op === "theory" && left.data.value !== undefined)
    return left.data.value < right.data.value! ? -1 : 1;
  if (left.op === "theory" && right.op === "theory" && left.args.length + right.args.length === 0)
    return left.data.name < right.data.name ? -1 : 1;
  return left.args.length - right.args.length;
}
