// What an abstraction keeps of a predicate's arrays.
import { groupBy } from "../../base/collections.ts";
import { parametersOf } from "../../horn/model.ts";
import { and, le, or, not, quantify, sub } from "../../terms/build.ts";
import { linearForm } from "../../terms/linear.ts";
import type { Rational } from "../../terms/rational.ts";
import { BOOL, INT, isNumeric } from "../../terms/sort.ts";
import { TRUE, numeral, type Predicate, type Term, type Variable } from "../../terms/term.ts";
import { conjuncts, freeVariables, freshCopy, rewrite, substitute, subterms } from "../../terms/walk.ts";
import { select } from "../../terms/theories/arrays.ts";
import { accessOf, canonical, canonicalRead, isArray, isRead } from "../../smt/arrays/access.ts";
import { solveFor } from "./matching.ts";

/** p(x, a) is read as ∀ indices. q(x, indices, cells), where q has no arrays. */
export interface View {
  readonly indices: readonly Variable[];
  /** Reads of the array parameters and equations between them, over the parameters and `indices`. */
  readonly cells: readonly Term[];
  /** Set if the indices are two copies of one tuple. The first index is then at most its copy. */
  readonly paired?: true;
}

export type Views = ReadonlyMap<Predicate, View>;

/** What each argument of the abstract predicate stands for. */
export function meaningsOf(predicate: Predicate, { indices, cells }: View): Term[] {
  return [...parametersOf(predicate).filter(each => !isArray(each)), ...indices, ...cells];
}

/** The view with each cell twice, at two independent indices. */
export function paired(view: View): View {
  if (view.indices.length === 0) return view;
  const copies = view.indices.map(freshCopy);
  const pairs = view.indices.map((each, i): [Term, Term] => [each, copies[i]]);
  const cells = withoutNeighbours(view);
  const copied = cells.map(cell => substitute(cell, pairs)).filter(cell => !cells.includes(cell));
  return { indices: [...view.indices, ...copies], cells: [...cells, ...copied], paired: true };
}

/** Of the cells that differ only by a constant offset, the one with the least. Two indices reach the others. */
function withoutNeighbours({ indices, cells }: View): Term[] {
  const offsetOf = (cell: Term): Rational => linearForm(cell.args[1]).constant;
  const lineOf = (cell: Term): Term => {
    const [row, index] = cell.args;
    if (index.sort !== INT || !freeVariables([index]).some(each => indices.includes(each))) return cell;
    return select(row, canonical(sub(index, numeral(offsetOf(cell), INT))));
  };
  const nearest = (a: Term, b: Term): Term => (offsetOf(b).abs().compare(offsetOf(a).abs()) < 0 ? b : a);
  return [...groupBy(cells, lineOf).values()].map(line => line.reduce(nearest));
}

/** What the values of the view's indices are assumed to satisfy. */
export function ordering({ paired }: View, values: readonly Term[]): Term {
  return paired && isNumeric(values[0].sort) ? le(values[0], values[values.length / 2]) : TRUE;
}

/** A formula over the parameters that says `formula` at all values of the indices. */
export function forAllIndices(view: View, formula: Term): Term {
  const mentioned = (part: Term): Variable[] => freeVariables([part]).filter(each => view.indices.includes(each));
  const parts = conjuncts(formula).map(part => {
    if (mentioned(part).length === 0) return part;
    const guarded = or([not(ordering(view, view.indices)), part]);
    const bound = mentioned(guarded).map(freshCopy);
    const renamed = substitute(
      guarded,
      mentioned(guarded).map((each, i) => [each, bound[i]]),
    );
    return quantify("forall", bound, bound.reduce(withBareIndex, renamed));
  });
  return and(parts);
}

/**
 * Shifts a bound variable so that some read has it as its whole index. Solvers instantiate a quantifier by matching
 * its reads, and `(select a k)` matches where `(select a (+ base k))` does not.
 */
function withBareIndex(formula: Term, bound: Variable): Term {
  const indices = subterms([formula])
    .filter(isRead)
    .flatMap(read => accessOf(read).path);
  if (formula.sort !== BOOL || indices.includes(bound)) return formula;
  const shifted = freshCopy(bound);
  for (const index of indices) {
    const value = index.sort === bound.sort && solveFor(bound, index, shifted);
    if (!value) continue;
    const moved = substitute(substitute(formula, [[bound, value]]), [[shifted, bound]]);
    return rewrite(moved, term => (isRead(term) ? canonicalRead(term) : term));
  }
  return formula;
}
