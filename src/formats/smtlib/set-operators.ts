// The operators of sets, in z3's spelling and in cvc5's, and z3's `map`.
import { BOOL, arraySort, type ArraySort, type Sort } from "../../terms/sort.ts";
import { TRUE, variable, type Term } from "../../terms/term.ts";
import { constArray, select, store } from "../../terms/theories/arrays.ts";
import {
  complement,
  difference,
  emptySet,
  intersection,
  isSetSort,
  mapLike,
  subset,
  union,
} from "../../terms/theories/maps.ts";
import { asIndex, holdsHeaps, sameValue } from "../../terms/theories/same-value.ts";
import { fold } from "../../terms/walk.ts";
import { Misuse, alike, expectArity, operand, wrongSort } from "./operands.ts";

/** `result` is the sort that `as` asks for. */
type SetOperator = (args: Term[], result?: Sort) => Term;

function sets(args: Term[], least: number, most = least): Term[] {
  expectArity(args, least, most);
  return isSetSort(args[0].sort) ? alike(args) : wrongSort(args, 0, "a set");
}

function joining(combine: (left: Term, right: Term) => Term): SetOperator {
  return args => sets(args, 1, Infinity).reduce((left, right) => combine(left, right));
}

const minus: SetOperator = args => sets(args, 2).reduce((left, right) => difference(left, right));

function isSubset(args: Term[]): Term {
  const [left, right] = sets(args, 2);
  return holdsHeaps(left.sort) ? sameValue(difference(left, right), emptySet(left.sort)) : subset(left, right);
}

/** The arguments before the last, as elements of that one. */
function elements(args: Term[]): Term[] {
  const { sort } = args[args.length - 1];
  if (!isSetSort(sort)) wrongSort(args, args.length - 1, "a set");
  return args.slice(0, -1).map((_, i) => asIndex(operand(args, i, sort.index)));
}

function member(args: Term[]): Term {
  expectArity(args, 2);
  return select(args[1], elements(args)[0]);
}

function insert(args: Term[]): Term {
  expectArity(args, 2, Infinity);
  return elements(args).reduce((set, element) => store(set, element, TRUE), args[args.length - 1]);
}

function singleton(args: Term[]): Term {
  expectArity(args, 1);
  return insert([args[0], emptySet(arraySort(args[0].sort, BOOL))]);
}

function empty(args: Term[], result?: Sort): Term {
  expectArity(args, 0);
  if (!result || !isSetSort(result)) throw new Misuse("needs its sort, as in (as set.empty (Set Int))");
  return emptySet(result);
}

export const Z3_SET_OPERATORS: ReadonlyMap<string, SetOperator> = new Map<string, SetOperator>([
  ["union", joining(union)],
  ["intersection", joining(intersection)],
  ["setminus", minus],
  ["difference", minus],
  ["complement", args => complement(sets(args, 1)[0])],
  ["subset", isSubset],
]);

export const CVC5_SET_OPERATORS: ReadonlyMap<string, SetOperator> = new Map<string, SetOperator>([
  ["set.union", joining(union)],
  ["set.inter", joining(intersection)],
  ["set.minus", minus],
  ["set.subset", isSubset],
  ["set.member", member],
  ["set.insert", insert],
  ["set.singleton", singleton],
  ["set.empty", empty],
  ["set.is_empty", args => sameValue(sets(args, 1)[0], emptySet(args[0].sort))],
]);

/** `((_ map f) arrays…)`, where `apply` gives f of some terms. Each operator of f's body is mapped by itself. */
export function mapped(apply: (cells: Term[]) => Term, arrays: readonly Term[]): Term {
  expectArity(arrays, 1, Infinity);
  const [{ sort }] = arrays;
  const sorts = arrays.map((array, i) =>
    array.sort.kind === "Array" && array.sort.index === (sort as ArraySort).index
      ? array.sort
      : wrongSort(arrays, i, i === 0 ? "an array" : "an array with the indices of the first"),
  );
  const cells = sorts.map(each => variable("cell", each.element));
  const combine = (term: Term, parts: (Term | undefined)[]): Term | undefined => {
    if (parts.every(part => part === undefined)) return undefined;
    const result = mapLike(
      term,
      parts.map((part, i) => part ?? constArray(sorts[0], term.args[i])),
    );
    if (!result)
      throw new Misuse(
        "is supported in the theory of arrays only for total functions on Bools, numbers and bit-vectors",
      );
    return result;
  };
  const body = apply([...cells]);
  return fold(body, combine, new Map(cells.map((cell, i) => [cell, arrays[i]]))) ?? constArray(sorts[0], body);
}
