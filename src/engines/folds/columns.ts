// The folds that read a list by position. Positions count from the end, so that a new head moves none of them.
import { cached } from "../../base/collections.ts";
import { defineFold, isScalar, scalarOf, sizeOf, type Fold } from "../../stages/datatypes/folds.ts";
import { isDatatype, isRecord, listShape } from "../../terms/theories/datatype-sorts.ts";
import { constArray, select, store } from "../../terms/theories/arrays.ts";
import { isConstructor, selectField } from "../../terms/theories/datatypes.ts";
import { abs, add, and, eq, int, ite } from "../../terms/build.ts";
import { byCases, call, defineFunctions, type Call, type DefinedFunction } from "../../terms/functions.ts";
import { INT, arraySort, type Datatype, type Field, type Sort } from "../../terms/sort.ts";
import { variable, type Term } from "../../terms/term.ts";
import { rewrite, subterms } from "../../terms/walk.ts";

/** One scalar of each element of a list. */
export interface Column {
  readonly sort: Sort;
  /** Takes the position as its second argument. */
  readonly at: Fold;
  /** All of `at` as an array, with the list's length at position -1. */
  readonly cells: Fold;
  /** The scalar of the head, from the fields of a list that is not empty. */
  head(fields: readonly Term[]): Term;
}

const ZERO = int(0);
const LENGTH_CELL = int(-1);
const CELLS = arraySort(INT, INT);
const columns = new WeakMap<Sort, Column[]>();
const readers = new WeakMap<DefinedFunction, Column>();
const mismatches = new WeakMap<Sort, DefinedFunction>();
const arrayMismatches = new WeakMap<Sort, DefinedFunction>();

function scalarPaths(fields: readonly Field[]): Field[][] {
  return fields.flatMap(field => {
    if (isScalar(field.sort)) return [[field]];
    const inner = isDatatype(field.sort) && isRecord(field.sort) ? field.sort.constructors[0].fields : [];
    return scalarPaths(inner).map(path => [field, ...path]);
  });
}

function tailOf(sort: Sort, fields: readonly Term[]): Term {
  const { link, rest } = listShape(sort)!;
  return fields[link.fields.indexOf(rest)];
}

/** None for a sort that is no list. */
export function columnsOf(sort: Sort): Column[] {
  return cached(columns, sort, () => scalarPaths(listShape(sort)?.link.fields ?? []).map(path => column(sort, path)));
}

function column(sort: Sort, [first, ...path]: readonly Field[]): Column {
  const link = first.owner;
  const { name, sort: elementSort } = path.at(-1) ?? first;
  const head = (fields: readonly Term[]): Term =>
    scalarOf(path.reduce((whole, field) => selectField(field, whole), fields[link.fields.indexOf(first)]));
  const at = defineFold({
    name: `at-${name}`,
    about: `the ${name} at a given position, counted from the end,`,
    result: INT,
    more: [INT],
    body(owner, fields, recur, [position]) {
      if (owner !== link) return ZERO;
      const tail = tailOf(sort, fields);
      return ite(eq(position, sizeOf(tail)), head(fields), recur(tail));
    },
  });
  const cells = defineFold({
    name: `cells-${name}`,
    about: `an array with the length at -1 and the ${name} at each position, counted from the end,`,
    result: CELLS,
    body(owner, fields, recur) {
      if (owner !== link) return constArray(CELLS, ZERO);
      const tail = tailOf(sort, fields);
      const length = made === columnsOf(sort)[0] ? abs(select(recur(tail), LENGTH_CELL)) : storedLength(tail);
      return store(store(recur(tail), length, head(fields)), LENGTH_CELL, add([length, int(1)]));
    },
  });
  const made: Column = { sort: elementSort, at, cells, head };
  readers.set((at(variable("list", sort), ZERO) as Call).data, made);
  return made;
}

function storedLength(list: Term): Term {
  return abs(select(columnsOf(list.sort)[0].cells(list), LENGTH_CELL));
}

export function isPosition(target: DefinedFunction): boolean {
  return readers.has(target);
}

/** For lists of equal length, the first position from the front at which some column differs. */
export function mismatch(left: Term, right: Term): Term {
  const target = cached(mismatches, left.sort, () => defineMismatch(left.sort, sizeOf));
  return call(target, [left, right]);
}

function defineMismatch(sort: Sort, lengthOf: (list: Term) => Term): DefinedFunction {
  const { link, rest } = listShape(sort)!;
  const type = (sort as Datatype).name;
  const about = `the position at which one ${type} first differs from another`;
  const target = { name: `mismatch-${type}`, sorts: [sort, sort], result: INT, about };
  const [x, y] = [variable("x", sort), variable("y", sort)];
  const others = link.fields.map(field => selectField(field, y));
  const definition = byCases([x, y], (owner, fields) => {
    if (owner !== link) return ZERO;
    const agree = and([isConstructor(link, y), ...columnsOf(sort).map(({ head }) => eq(head(fields), head(others)))]);
    const tail = tailOf(sort, fields);
    return ite(agree, call(target, [tail, selectField(rest, y)]), lengthOf(tail));
  });
  defineFunctions([[target, definition]]);
  return target;
}

/**
 * Rewrites these formulas to read the length and the positions of a list from one array. Z3 unfolds each call by itself,
 * and checks a model far more often if a list has only one.
 */
export function withArrays(formulas: readonly Term[]): (formula: Term) => Term {
  const read = subterms(formulas).filter(term => term.op === "call" && isPosition(term.data));
  const sorts = new Set(read.map(term => term.args[0].sort));
  const change = (term: Term): Term => {
    const [list, second] = term.args;
    if (term.op !== "call" || !sorts.has(list.sort)) return term;
    if (term === sizeOf(list)) return storedLength(list);
    if (isPosition(term.data)) return select(readers.get(term.data)!.cells(list), second);
    if (term.data !== mismatches.get(list.sort)) return term;
    return call(
      cached(arrayMismatches, list.sort, () => defineMismatch(list.sort, storedLength)),
      term.args,
    );
  };
  return formula => rewrite(formula, change);
}
