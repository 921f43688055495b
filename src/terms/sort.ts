import { cached } from "../base/collections.ts";

/** Equal sorts are one object: compare them with `===`. */
export type Sort = BasicSort | BitVecSort | ArraySort | Datatype | SeqSort | FloatSort | PlainSort;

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

export interface SeqSort {
  readonly kind: "Seq";
  readonly element: Sort;
}

/** The numbers of bits. That of the significand counts the hidden bit. */
export interface FloatSort {
  readonly kind: "Float";
  readonly exponent: number;
  readonly significand: number;
}

export interface PlainSort {
  readonly kind: "RoundingMode" | "RegLan";
}

/** The sort of another theory that a datatype stands for. The input has no names for such a datatype's members. */
export type Role =
  | { readonly kind: "string" | "uninterpreted" | "parameter" }
  | { readonly kind: "address" | "range"; readonly dotted: boolean }
  /** `absent` is the text of the object that an invalid address holds. `dotted` asks for names such as `heap.read`. */
  | { readonly kind: "heap"; readonly dotted: boolean; readonly absent: string };

/** Each instance of a parametric datatype is a sort of its own; `parameters` tells how the user writes it. */
export interface Datatype {
  readonly kind: "Datatype";
  readonly name: string;
  readonly parameters: readonly Sort[];
  /** Filled by `addConstructor` after the sort exists, because datatypes are recursive. */
  readonly constructors: Constructor[];
  readonly role?: Role;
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
export const ROUNDING_MODE: Sort = { kind: "RoundingMode" };
export const REG_LAN: Sort = { kind: "RegLan" };
/** A datatype that wraps the string's number; see theories/strings.ts. */
export const STRING = wrapper("String", [], { kind: "string" }, "str.numbered", "str.number");

const seqSorts = new WeakMap<Sort, SeqSort>();
const floatSorts = new Map<string, FloatSort>();
const bitVecSorts = new Map<number, BitVecSort>();
const arraySorts = new WeakMap<Sort, WeakMap<Sort, ArraySort>>();

export function bitVecSort(width: number): BitVecSort {
  return cached(bitVecSorts, width, (): BitVecSort => ({ kind: "BitVec", width }));
}

export function arraySort(index: Sort, element: Sort): ArraySort {
  const byElement = cached(arraySorts, index, () => new WeakMap<Sort, ArraySort>());
  return cached(byElement, element, (): ArraySort => ({ kind: "Array", index, element }));
}

export function seqSort(element: Sort): SeqSort {
  return cached(seqSorts, element, (): SeqSort => ({ kind: "Seq", element }));
}

export function floatSort(exponent: number, significand: number): FloatSort {
  return cached(floatSorts, `${exponent} ${significand}`, (): FloatSort => ({ kind: "Float", exponent, significand }));
}

export function datatype(name: string, parameters: readonly Sort[] = [], role?: Role): Datatype {
  return { kind: "Datatype", name, parameters, constructors: [], ...(role && { role }) };
}

/** A copy of Int that is a sort of its own. */
export function wrapper(
  name: string,
  parameters: readonly Sort[],
  role: Role,
  wrap = `${name}.numbered`,
  unwrap = `${name}.number`,
): Datatype {
  const sort = datatype(name, parameters, role);
  addConstructor(sort, wrap, [{ name: unwrap, sort: INT }]);
  return sort;
}

export function roleOf(sort: Sort): Role["kind"] | undefined {
  return sort.kind === "Datatype" ? sort.role?.kind : undefined;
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
    if (sort.kind === "Seq") sorts.add(sort.element);
    if (sort.kind !== "Datatype") continue;
    for (const { fields } of sort.constructors) for (const field of fields) sorts.add(field.sort);
  }
  return sorts;
}

const innerRoles = new WeakMap<Sort, ReadonlySet<Role["kind"] | undefined>>();

/** Whether the sort, or one that it is made of, has one of the roles. */
export function involves(sort: Sort, ...roles: Role["kind"][]): boolean {
  if (sort.kind !== "Datatype" && sort.kind !== "Array" && sort.kind !== "Seq") return false;
  const found = cached(innerRoles, sort, () => new Set([...sortsWithin([sort])].map(roleOf)));
  return roles.some(role => found.has(role));
}
