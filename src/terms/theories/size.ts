// Eldarica's `_size`: the number of constructors in a value. Numbers, arrays and strings in it count for nothing.
import { postorder } from "../../base/graph.ts";
import { abs, add, int } from "../build.ts";
import { byCases, call, declareFunction, defineFunctions, type DefinedFunction } from "../functions.ts";
import { INT, type Datatype, type Sort } from "../sort.ts";
import { variable, type Term } from "../term.ts";

export const SIZE_NAME = "_size";

const sizes = new WeakMap<Sort, DefinedFunction>();

export function hasSize(sort: Sort): sort is Datatype {
  return sort.kind === "Datatype" && !sort.role;
}

export function isSizeFunction(target: DefinedFunction): boolean {
  return sizes.get(target.sorts[0]) === target;
}

export function sizeFunction(root: Datatype): DefinedFunction {
  const parts = (sort: Datatype): Datatype[] =>
    sort.constructors.flatMap(each => each.fields.map(field => field.sort)).filter(hasSize);
  const missing = postorder([root], parts).filter(sort => !sizes.has(sort));
  for (const sort of missing) sizes.set(sort, declareFunction(SIZE_NAME, [sort], INT, "the number of constructors"));
  // With `abs`, a solver sees without induction that a size is positive.
  const sizesOf = (field: Term): Term[] => (hasSize(field.sort) ? [abs(call(sizes.get(field.sort)!, [field]))] : []);
  defineFunctions(
    missing.map(sort => [
      sizes.get(sort)!,
      byCases([variable("x", sort)], (_, fields) => add([int(1), ...fields.flatMap(sizesOf)])),
    ]),
  );
  return sizes.get(root)!;
}
