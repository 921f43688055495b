// z3's `map`, which applies an operator to arrays cell by cell. A set is an array of Bool, and its operators are maps.
import { add, and, eq, ite, le, lt, mul, not, or, toInt, toReal } from "../build.ts";
import { BOOL, arraySort, isBasic, type ArraySort, type Sort } from "../sort.ts";
import { FALSE, node, theorySymbol, type Term, type TheorySymbol } from "../term.ts";
import { arrayEntries, arrayValue, constArray, isConstArray, type Entry } from "./arrays.ts";
import { bv, bvOperator, foldBitVectors, type BitVectorOperator } from "./bit-vectors.ts";

const PREFIX = "map:";

const CORE: Readonly<Record<string, (args: readonly Term[]) => Term>> = {
  and,
  or,
  "+": add,
  not: ([a]) => not(a),
  ite: ([a, b, c]) => ite(a, b, c),
  "=": ([a, b]) => eq(a, b),
  "<=": ([a, b]) => le(a, b),
  "<": ([a, b]) => lt(a, b),
  "*": ([a, b]) => mul(a, b),
  to_real: ([a]) => toReal(a),
  to_int: ([a]) => toInt(a),
};

/** The operator that the term maps, if it is a map. */
export function mappedOperator(term: Term): string | undefined {
  return term.op === "theory" && term.data.name.startsWith(PREFIX) ? term.data.name.slice(PREFIX.length) : undefined;
}

export function isMap(term: Term): boolean {
  return mappedOperator(term) !== undefined;
}

function map(operator: string, element: Sort, arrays: readonly Term[]): Term {
  const { index } = arrays[0].sort as ArraySort;
  return node("theory", arraySort(index, element), arrays, theorySymbol(PREFIX + operator));
}

/** The top operator of `term` on the cells of the arrays. Undefined unless it is total, and on Bools, numbers or vectors. */
export function mapLike(term: Term, arrays: readonly Term[]): Term | undefined {
  if (![term, ...term.args].every(({ sort }) => isBasic(sort) || sort.kind === "BitVec")) return undefined;
  if (term.op === "and" || term.op === "or" || term.op === "+")
    return arrays.reduce((left, right) => map(term.op, term.sort, [left, right]));
  if (Object.hasOwn(CORE, term.op)) return map(term.op, term.sort, arrays);
  const name = bvOperator(term);
  return name && (term.data as TheorySymbol).indices.length === 0 ? map(name, term.sort, arrays) : undefined;
}

/** What a map holds where its arguments hold `cells`. */
export function mapCell(term: Term, cells: readonly Term[]): Term {
  const name = mappedOperator(term)!;
  if (Object.hasOwn(CORE, name)) return CORE[name](cells);
  const applied = bv(name as BitVectorOperator, cells);
  return foldBitVectors(applied, cells) ?? applied;
}

/** Its canonical value on canonical arrays. */
export function evaluateMap(term: Term, arrays: readonly Term[]): Term {
  const tables = arrays.map(arrayEntries).map(({ base, entries }) => ({ rest: base.args[0], at: new Map(entries) }));
  const keys = new Set(tables.flatMap(({ at }) => [...at.keys()]));
  const cellAt = (key?: Term): Term =>
    mapCell(
      term,
      tables.map(({ rest, at }) => (key && at.get(key)) ?? rest),
    );
  return arrayValue(
    term.sort as ArraySort,
    cellAt(),
    [...keys].map((key): Entry => [key, cellAt(key)]),
  );
}

export function isSetSort(sort: Sort): sort is ArraySort {
  return sort.kind === "Array" && sort.element === BOOL;
}

export function emptySet(sort: Sort): Term {
  return constArray(sort as ArraySort, FALSE);
}

export function union(left: Term, right: Term): Term {
  return map("or", BOOL, [left, right]);
}

export function intersection(left: Term, right: Term): Term {
  return map("and", BOOL, [left, right]);
}

export function complement(set: Term): Term {
  return map("not", BOOL, [set]);
}

export function difference(left: Term, right: Term): Term {
  return intersection(left, complement(right));
}

export function subset(left: Term, right: Term): Term {
  return eq(difference(left, right), emptySet(left.sort));
}

/** The inverse of `difference`. */
export function asDifference(term: Term): readonly [Term, Term] | undefined {
  const [left, right] = term.args;
  return mappedOperator(term) === "and" && mappedOperator(right) === "not" ? [left, right.args[0]] : undefined;
}

/** The inverse of `subset`. */
export function asSubset({ op, args: [left, right] }: Term): readonly [Term, Term] | undefined {
  return op === "=" && isConstArray(right) && right.args[0] === FALSE ? asDifference(left) : undefined;
}
