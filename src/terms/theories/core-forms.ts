// Some versions of Z3 get operators wrong that few people use, and treat a finite index sort as an infinite one.
import type { Budget } from "../../base/budget.ts";
import { and, eq } from "../build.ts";
import type { ArraySort } from "../sort.ts";
import type { Term } from "../term.ts";
import { rewrite, subterms } from "../walk.ts";
import { allValues, constArray, isConstArray, isStore, select, store } from "./arrays.ts";
import { standardForm } from "./bit-vector-forms.ts";
import { isMap, mapCell } from "./maps.ts";
import { cardinality } from "./order.ts";
import { simplestValue } from "./values.ts";

/** An equation between arrays with at most this many cells is written cell by cell. */
const MOST_CELLS_COMPARED = 16;
/** A constant array with at most this many cells is written out, even where too few stores are in sight to fill it. */
const MOST_CELLS_FILLED = 256;

/** Law: the results equal the roots, and have only the operators of SMT-LIB 2.6 and the conversions to and from Int. */
export function coreForms(roots: readonly Term[], budget?: Budget): readonly Term[] {
  const parts = subterms(roots);
  const mostFilled = Math.max(MOST_CELLS_FILLED, parts.filter(isStore).length);
  const cellsOf = ({ sort }: Term): number => (sort.kind === "Array" ? cardinality(sort.index) : Infinity);
  const isCompared = (term: Term): boolean => term.op === "=" && cellsOf(term.args[0]) <= MOST_CELLS_COMPARED;
  const isFilled = (term: Term): boolean => (isConstArray(term) || isMap(term)) && cellsOf(term) <= mostFilled;
  if (!parts.some(term => isExtension(term) || isCompared(term) || isFilled(term))) return roots;
  const rule = (term: Term): Term => {
    if (isFilled(term)) return filled(term);
    if (!isCompared(term)) return isExtension(term) ? standardForm(term) : term;
    const [left, right] = term.args;
    const indices = allValues((left.sort as ArraySort).index);
    return and(indices.map(index => rule(eq(select(left, index), select(right, index)))));
  };
  const memo = new Map<Term, Term>();
  return roots.map(root => rewrite(root, rule, memo, budget));
}

function isExtension(term: Term): boolean {
  return term.op === "theory" && /^(ext_rotate|bvred|bv[su]mul_no)/.test(term.data.name);
}

/** Z3 takes two arrays for different if the constants beneath their stores are. So all get the same constant. */
function filled(array: Term): Term {
  const sort = array.sort as ArraySort;
  const cell = (index: Term): Term =>
    isMap(array)
      ? mapCell(
          array,
          array.args.map(arg => select(arg, index)),
        )
      : array.args[0];
  const base = constArray(sort, simplestValue(sort.element)!);
  return base === array
    ? array
    : allValues(sort.index).reduce((below, index) => store(below, index, cell(index)), base);
}
