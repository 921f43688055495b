import { cached } from "../base/collections.ts";

/** Equal sorts are one object: compare them with `===`. */
export type Sort = BasicSort | BitVecSort | ArraySort | Datatype;

export interface BasicSort {
  readonly kind: "Bool" | "Int" | "Real";
}

export interface BitVecSort {
  readonly kind: "BitVec";
  readonly width: number;
}

export interface ArraySort {
  readonly kind: "Array";
  readonly index: Sort;
  readonly element: Sort;
}

/** Each instance of a parametric datatype is a sort of its own; `parameters` tells how the user writes it. */
export interface Datatype {
  readonly kind: "Datatype";
  readonly name: string;
  readonly parameters: readonly Sort[];
  /** Filled by `addConstructor` after the sort exists, because datatypes are recursive. */
  readonly constructors: Constructor[];
}

export interface Constructor {
  readonly name: string;
  readonly datatype: Datatype;
  readonly fields: readonly Field[];
}

export interface Field {
  readonly name: string;
  readonly sort: Sort;
  readonly owner: Constructor;
}

export const BOOL: Sort = { kind: "Bool" };
export const INT: Sort = { kind: "Int" };
export const REAL: Sort = { kind: "Real" };

const bitVecSorts = new Map<number, BitVecSort>();
const arraySorts = new WeakMap<Sort, WeakMap<Sort, ArraySort>>();

export function bitVecSort(width: number): BitVecSort {
  return cached(bitVecSorts, width, (): BitVecSort => ({ kind: "BitVec", width }));
}

export function arraySort(index: Sort, element: Sort): ArraySort {
  const byElement = cached(arraySorts, index, () => new WeakMap<Sort, ArraySort>());
  return cached(byElement, element, (): ArraySort => ({ kind: "Array", index, element }));
}

export function datatype(name: string, parameters: readonly Sort[] = []): Datatype {
  return { kind: "Datatype", name, parameters, constructors: [] };
}

export function addConstructor(
  sort: Datatype,
  name: string,
  declared: readonly { name: string; sort: Sort }[],
): Constructor {
  const fields: Field[] = [];
  const owner: Constructor = { name, datatype: sort, fields };
  for (const field of declared) fields.push({ name: field.name, sort: field.sort, owner });
  sort.constructors.push(owner);
  return owner;
}

export function isNumeric(sort: Sort): boolean {
  return sort === INT || sort === REAL;
}

/** Bool, Int or Real: the sorts that our own code understands in full. */
export function isBasic(sort: Sort): boolean {
  return sort === BOOL || sort === INT || sort === REAL;
}

/** The given sorts, and all that they are made of. */
export function sortsWithin(roots: Iterable<Sort>): Set<Sort> {
  const sorts = new Set(roots);
  for (const sort of sorts) {
    if (sort.kind === "Array") sorts.add(sort.index).add(sort.element);
    if (sort.kind !== "Datatype") continue;
    for (const { fields } of sort.constructors) for (const field of fields) sorts.add(field.sort);
  }
  return sorts;
}
