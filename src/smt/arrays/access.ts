// Reads of arrays, nested ones too, seen as an array and a path of indices.
import { linearForm, linearTerm } from "../../terms/linear.ts";
import { isNumeric, type Sort } from "../../terms/sort.ts";
import type { Term } from "../../terms/term.ts";
import { isSelect, select } from "../../terms/theories/arrays.ts";

/** `array[path[0]][path[1]]…`, where `array` is not itself a row of another array. */
export interface Access {
  readonly array: Term;
  readonly path: readonly Term[];
}

export function isArray({ sort }: { readonly sort: Sort }): boolean {
  return sort.kind === "Array";
}

/** A `select` that goes all the way down to an element. */
export function isRead(term: Term): boolean {
  return isSelect(term) && !isArray(term);
}

export function isArrayEquation(term: Term): boolean {
  return term.op === "=" && isArray(term.args[0]);
}

export function accessOf(term: Term): Access {
  const path: Term[] = [];
  for (; isSelect(term); term = term.args[0]) path.unshift(term.args[1]);
  return { array: term, path };
}

export function selectAll(array: Term, path: readonly Term[]): Term {
  return path.reduce((row, index) => select(row, index), array);
}

/** The sorts of the indices that lead to an element, outermost first. */
export function indexSorts(sort: Sort): Sort[] {
  const sorts: Sort[] = [];
  for (; sort.kind === "Array"; sort = sort.element) sorts.push(sort.index);
  return sorts;
}

/** One term for all sums that differ only in how they are written. */
export function canonical(index: Term): Term {
  if (!isNumeric(index.sort) || index.args.length === 0) return index;
  const { coefficients, constant } = linearForm(index);
  const sorted = new Map([...coefficients].sort(([a], [b]) => a.id - b.id));
  return linearTerm({ coefficients: sorted, constant }, index.sort);
}

export function canonicalRead(read: Term): Term {
  const { array, path } = accessOf(read);
  return selectAll(array, path.map(canonical));
}
