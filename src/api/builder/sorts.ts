// Sorts, as the builder's callers write them.
import { UsageError } from "../../base/errors.ts";
import { BOOL, INT, REAL, arraySort, bitVecSort, type Sort as AnySort } from "../../terms/sort.ts";
import { MAX_WIDTH } from "../../terms/theories/bit-vectors.ts";

export type Kind = AnySort["kind"];
export type Sort<K extends Kind = Kind> = AnySort & { readonly kind: K };

export const Bool = BOOL as Sort<"Bool">;
export const Int = INT as Sort<"Int">;
export const Real = REAL as Sort<"Real">;

export function bitVec(width: number): Sort<"BitVec"> {
  if (!Number.isInteger(width) || width < 1 || width > MAX_WIDTH)
    throw new UsageError(`bitVec needs a width from 1 to ${MAX_WIDTH}, not ${width}`);
  return bitVecSort(width);
}

export function array(index: Sort, element: Sort): Sort<"Array"> {
  return arraySort(expectSort(index, "the index of an array"), expectSort(element, "the element of an array"));
}

/** For callers whose types were not checked. */
export function expectSort<S extends Sort>(sort: S, what: string): S {
  const known = [BOOL, INT, REAL].includes(sort) || ["BitVec", "Array", "Datatype"].includes(sort?.kind);
  if (!known) throw new UsageError(`${what} needs a sort, such as Int, not ${JSON.stringify(sort)}`);
  return sort;
}

/** SMT-LIB cannot write a bar or a backslash in a name, and witnesses are SMT-LIB. */
export function expectName(name: string, what: string): string {
  if (typeof name !== "string" || !/^[^|\\]+$/.test(name))
    throw new UsageError(`${what} needs a name without | and \\, not ${JSON.stringify(name)}`);
  return name;
}
