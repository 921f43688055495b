// The kinds of datatype that the methods tell apart.
import { cached } from "../../base/collections.ts";
import { sortsWithin, type Constructor, type Datatype, type Field, type Sort } from "../sort.ts";

export function isDatatype(sort: Sort): sort is Datatype {
  return sort.kind === "Datatype";
}

export function fieldsOf(sort: Datatype): Field[] {
  return sort.constructors.flatMap(owner => owner.fields);
}

const inner = new WeakMap<Datatype, ReadonlySet<Sort>>();

/** The sorts of all the proper parts of a value. */
export function partsOf(sort: Datatype): ReadonlySet<Sort> {
  return cached(inner, sort, () => sortsWithin(fieldsOf(sort).map(field => field.sort)));
}

export function isRecursiveSort(sort: Sort): boolean {
  return isDatatype(sort) && partsOf(sort).has(sort);
}

/** One constructor and no recursion: a value is just its fields. */
export function isRecord(sort: Sort): boolean {
  return isDatatype(sort) && sort.constructors.length === 1 && !isRecursiveSort(sort);
}

export function isEnumeration(sort: Sort): boolean {
  return isDatatype(sort) && sort.constructors.every(owner => owner.fields.length === 0);
}

/** The two constructors of a list, and the field that holds the rest. Its other fields make up an element. */
export interface ListShape {
  readonly empty: Constructor;
  readonly link: Constructor;
  readonly rest: Field;
}

export function listShape(sort: Sort): ListShape | undefined {
  if (!isDatatype(sort) || sort.constructors.length !== 2) return undefined;
  const empty = sort.constructors.find(owner => owner.fields.length === 0);
  const recursive = fieldsOf(sort).filter(
    field => field.sort === sort || (isDatatype(field.sort) && partsOf(field.sort).has(sort)),
  );
  if (!empty || recursive.length !== 1 || recursive[0].sort !== sort) return undefined;
  return { empty, link: recursive[0].owner, rest: recursive[0] };
}

/** Zero and successor. */
export function isPeano(sort: Sort): boolean {
  return listShape(sort)?.link.fields.length === 1;
}
