// What an abstraction keeps of a predicate's arrays.
import { parametersOf } from "../../horn/model.ts";
import { and, le, or, not, quantify } from "../../terms/build.ts";
import { BOOL, isNumeric } from "../../terms/sort.ts";
import { TRUE, type Predicate, type Term, type Variable } from "../../terms/term.ts";
import { conjuncts, freeVariables, freshCopy, rewrite, substitute, subterms } from "../../terms/walk.ts";
import { accessOf, canonicalRead, isArray, isRead } from "./access.ts";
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
  const copied = view.cells.map(cell => substitute(cell, pairs)).filter(cell => !view.cells.includes(cell));
  return { indices: [...view.indices, ...copies], cells: [...view.cells, ...copied], paired: true };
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
