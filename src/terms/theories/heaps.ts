// The theory of heaps (Esen and Rümmer), on records: an address is a number, a range a start and a size, and a heap a size
// and an array of objects. Several records may stand for one value, since a negative number counts as the least one allowed and
// the cells outside 1 … size do not count. No operator here tells them apart, and same-value.ts says when two are equal.
// Law: on normal records, which have no such numbers and the absent object in those cells, each operator gives normal records.
import { add, and, int, ite, le, lt, sub } from "../build.ts";
import { lambda } from "../lambda.ts";
import {
  INT,
  addConstructor,
  arraySort,
  datatype,
  type ArraySort,
  type Datatype,
  type Role,
  type Sort,
} from "../sort.ts";
import { variable, type Term } from "../term.ts";
import { constArray, select, store } from "./arrays.ts";
import { construct, fieldOf, selectField } from "./datatypes.ts";

export const HEAP_ROLES = ["heap", "address", "range"] as const;

/** A range of at most this many cells is filled one by one, which needs no quantifier. */
const MOST_STORES = 64n;

export function rangeSort(name: string, dotted: boolean, address: Datatype): Datatype {
  const sort = datatype(name, [address], { kind: "range", dotted });
  addConstructor(
    sort,
    `${name}.of`,
    ["start", "size"].map(field => ({ name: `${name}.${field}`, sort: INT })),
  );
  return sort;
}

/** Its parameters are the sorts of its addresses and ranges, so that they go wherever it goes. */
export function heapSort(name: string, role: Role, range: Datatype, object: Sort): Datatype {
  const sort = datatype(name, [range.parameters[0], range], role);
  addConstructor(sort, `${name}.of`, [
    { name: `${name}.size`, sort: INT },
    { name: `${name}.cells`, sort: arraySort(INT, object) },
  ]);
  return sort;
}

export function cellsSort(heap: Sort): ArraySort {
  return (heap as Datatype).constructors[0].fields[1].sort as ArraySort;
}

export function absentText(heap: Sort): string {
  return ((heap as Datatype).role as Extract<Role, { kind: "heap" }>).absent;
}

export function isDotted(sort: Sort): boolean {
  const { role } = sort as Datatype;
  return role !== undefined && "dotted" in role && role.dotted;
}

function record(sort: Sort, fields: readonly Term[]): Term {
  return construct((sort as Datatype).constructors[0], fields);
}

/** A field of the record, as it is. */
export function part(subject: Term, position: number): Term {
  const field = (subject.sort as Datatype).constructors[0].fields[position];
  // A `lambda` stays inside its record, for which the reader puts a variable.
  return subject.args[position]?.op === "lambda" ? selectField(field, subject) : fieldOf(field, subject);
}

/** Whether the form of the number shows that it is not negative. */
function isNatural(number: Term, depth = 3): boolean {
  const [condition, then, otherwise] = number.args;
  if (number.op === "ite") return then.op === "number" && then.data.sign >= 0 && condition === lt(otherwise, then);
  if (number.op === "+") return depth > 0 && number.args.every(arg => isNatural(arg, depth - 1));
  return number.op === "number" && number.data.sign >= 0;
}

function atLeast(least: Term, number: Term): Term {
  return least === int(0) && isNatural(number) ? number : ite(lt(number, least), least, number);
}

/** Null for a number below 1. */
export function nthAddress(sort: Sort, number: Term): Term {
  return record(sort, [atLeast(int(0), number)]);
}

/** The number of an address, which is 0 for null, or how many addresses a heap has. */
export function countOf(subject: Term): Term {
  return atLeast(int(0), part(subject, 0));
}

export function emptyHeap(sort: Sort, absent: Term): Term {
  return record(sort, [int(0), constArray(cellsSort(sort), absent)]);
}

export function isAllocated(heap: Term, number: Term): Term {
  return and([le(int(1), number), le(number, part(heap, 0))]);
}

export function cellAt(heap: Term, number: Term): Term {
  return select(part(heap, 1), number);
}

export function read(heap: Term, address: Term, absent: Term): Term {
  const number = part(address, 0);
  return ite(isAllocated(heap, number), cellAt(heap, number), absent);
}

export function write(heap: Term, address: Term, object: Term): Term {
  const number = part(address, 0);
  const written = ite(isAllocated(heap, number), object, cellAt(heap, number));
  return record(heap.sort, [part(heap, 0), store(part(heap, 1), number, written)]);
}

/** Where the allocation after `later` others will be. */
export function nextAddress(heap: Term, later = int(0)): Term {
  return nthAddress((heap.sort as Datatype).parameters[0], add([countOf(heap), later, int(1)]));
}

export function allocate(heap: Term, object: Term): Term {
  const size = add([countOf(heap), int(1)]);
  return record(heap.sort, [size, store(part(heap, 1), size, object)]);
}

/** Only in the older theory may a range start at null. */
export function startOf(range: Term): Term {
  return atLeast(isDotted(range.sort) ? int(1) : int(0), part(range, 0));
}

export function extentOf(range: Term): Term {
  return atLeast(int(0), part(range, 1));
}

export function rangeFrom(sort: Sort, start: Term, size: Term): Term {
  if (!isDotted(sort)) return record(sort, [atLeast(int(0), start), atLeast(int(0), size)]);
  const isProper = and([le(int(1), start), le(int(0), size)]);
  return record(sort, [ite(isProper, start, int(1)), ite(isProper, size, int(0))]);
}

function covers(start: Term, size: Term, number: Term): Term {
  return and([le(start, number), lt(number, add([start, size]))]);
}

export function isWithin(range: Term, address: Term): Term {
  return covers(startOf(range), extentOf(range), isDotted(range.sort) ? part(address, 0) : countOf(address));
}

export function rangeNth(range: Term, offset: Term): Term {
  const number = ite(covers(int(0), extentOf(range), offset), add([startOf(range), offset]), int(0));
  return record((range.sort as Datatype).parameters[0], [number]);
}

/** The heap's cells, where `change` has the say on `size` of them from `start`. */
function filled(heap: Term, start: Term, size: Term, change: (old: Term) => Term): Term {
  if (size.op === "number" && size.data.num <= MOST_STORES) {
    const numbers = Array.from({ length: Number(size.data.num) }, (_, i) => add([start, int(i)]));
    return numbers.reduce((cells, number) => store(cells, number, change(cellAt(heap, number))), part(heap, 1));
  }
  const number = variable("cell", INT);
  const old = cellAt(heap, number);
  return lambda(number, ite(covers(start, size, number), change(old), old));
}

/** The new heap, and the range of the new addresses. */
export function allocateRange(heap: Term, object: Term, count: Term): [Term, Term] {
  const [size, used] = [atLeast(int(0), count), countOf(heap)];
  const start = add([used, int(1)]);
  const sort = (heap.sort as Datatype).parameters[1];
  return [
    record(heap.sort, [add([used, size]), filled(heap, start, size, () => object)]),
    record(sort, [ite(lt(int(0), count), start, isDotted(sort) ? int(1) : used), size]),
  ];
}

/** Nothing is written unless the whole range is allocated. */
export function writeRange(heap: Term, range: Term, object: Term): Term {
  const [start, size] = [startOf(range), extentOf(range)];
  const fits = and([le(int(1), start), le(sub(add([start, size]), int(1)), part(heap, 0))]);
  return record(heap.sort, [part(heap, 0), filled(heap, start, size, old => ite(fits, object, old))]);
}
