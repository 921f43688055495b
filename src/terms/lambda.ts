// Arrays as functions of their index, which is how a derivation writes what a long loop has filled.
import type { Budget } from "../base/budget.ts";
import { postorder } from "../base/graph.ts";
import { bodyAt } from "./binders.ts";
import { eq, ite, quantify } from "./build.ts";
import { arraySort } from "./sort.ts";
import { NO_ARGS, node, variable, type Term, type Variable } from "./term.ts";
import { constArray, isConstArray, isSelect, isStore, select } from "./theories/arrays.ts";
import { isMap, mapCell } from "./theories/maps.ts";
import { freeVariables, rewrite } from "./walk.ts";

export function lambda(index: Variable, body: Term): Term {
  const sort = arraySort(index.sort, body.sort);
  return freeVariables([body]).includes(index) ? node("lambda", sort, [index, body]) : constArray(sort, body);
}

const withLambda = new WeakMap<Term, boolean>();

export function hasLambda(root: Term): boolean {
  for (const term of postorder([root], each => (withLambda.has(each) ? NO_ARGS : each.args)))
    if (!withLambda.has(term)) withLambda.set(term, term.op === "lambda" || term.args.some(arg => withLambda.get(arg)));
  return withLambda.get(root)!;
}

/** Law: it equals the `select`. It looks through `lambda`, `store`, `ite`, maps and constant arrays. */
export function readAt(array: Term, index: Term, budget?: Budget): Term {
  const below = (term: Term): readonly Term[] =>
    isStore(term) ? [term.args[0]] : term.op === "ite" ? term.args.slice(1) : isMap(term) ? term.args : NO_ARGS;
  const cells = new Map<Term, Term>();
  const cellOf = (term: Term): Term => {
    const [a, b, c] = term.args;
    if (term.op === "lambda") return bodyAt(term, [index], budget);
    if (term.op === "ite") return ite(a, cells.get(b)!, cells.get(c)!);
    if (isStore(term)) return ite(eq(index, b), c, cells.get(a)!);
    if (isMap(term))
      return mapCell(
        term,
        term.args.map(arg => cells.get(arg)!),
      );
    return isConstArray(term) ? a : select(term, index);
  };
  for (const term of postorder([array], below)) cells.set(term, cellOf(term));
  return cells.get(array)!;
}

/** Law: an equivalent formula, in which each equation with a `lambda` is about all cells, and none is read. */
export function withoutLambdas(formula: Term, budget: Budget): Term {
  const cellwise = (left: Term, right: Term): Term => {
    if (left.sort.kind !== "Array" || left === right) return eq(left, right);
    const index = variable("index", left.sort.index);
    return quantify("forall", [index], cellwise(readAt(left, index, budget), readAt(right, index, budget)));
  };
  const reduce = (term: Term): Term => {
    const [a, b] = term.args;
    if (isSelect(term) && hasLambda(a)) return readAt(a, b, budget);
    return term.op === "=" && (hasLambda(a) || hasLambda(b)) ? cellwise(a, b) : term;
  };
  return rewrite(formula, reduce, undefined, budget);
}
