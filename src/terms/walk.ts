import type { Budget } from "../base/budget.ts";
import { postorder } from "../base/graph.ts";
import { boundVariables, not, rebuild } from "./build.ts";
import { FALSE, TRUE, sameTerms, variable, type Term, type Variable } from "./term.ts";

/** Every distinct subterm, each after its arguments. */
export function subterms(roots: Iterable<Term>): Term[] {
  return postorder(roots, term => term.args);
}

/**
 * Computes bottom-up, once for each distinct subterm, without recursion.
 * A term that is in `memo` already is not entered, so one memo can serve many roots.
 */
export function fold<T>(
  root: Term,
  combine: (term: Term, args: T[]) => T,
  memo = new Map<Term, T>(),
  budget?: Budget,
): T {
  if (memo.has(root)) return memo.get(root)!;
  const path = [root];
  const results: T[][] = [[]];
  for (;;) {
    const term = path[path.length - 1];
    const args = results[results.length - 1];
    if (args.length < term.args.length) {
      const next = term.args[args.length];
      const known = memo.get(next);
      if (known !== undefined || memo.has(next)) {
        args.push(known!);
      } else {
        path.push(next);
        results.push([]);
      }
      continue;
    }
    budget?.tick();
    const result = combine(term, args);
    memo.set(term, result);
    path.pop();
    results.pop();
    if (path.length === 0) return result;
    results[results.length - 1].push(result);
  }
}

function withArgs(term: Term, args: Term[]): Term {
  return sameTerms(term.args, args) ? term : rebuild(term, args);
}

/** Rewrites bottom-up: `rule` sees each subterm with its arguments already rewritten. */
export function rewrite(root: Term, rule: (term: Term) => Term, memo?: Map<Term, Term>, budget?: Budget): Term {
  return fold<Term>(root, (term, args) => rule(withArgs(term, args)), memo, budget);
}

/** Replaces the keys by their values, all at once. The function shares its work among the terms that it is given. */
export function substitution(pairs: Iterable<readonly [Term, Term]>, budget?: Budget): (term: Term) => Term {
  const memo = new Map(pairs);
  return term => fold(term, withArgs, memo, budget);
}

export function substitute(term: Term, pairs: Iterable<readonly [Term, Term]>): Term {
  return substitution(pairs)(term);
}

export function isQuantifier(term: Term): boolean {
  return term.op === "forall" || term.op === "exists";
}

/** In order of first occurrence. */
export function freeVariables(roots: Iterable<Term>): Variable[] {
  const found = new Set<Variable>();
  for (const term of subterms(roots)) {
    if (term.op === "var") found.add(term);
    else if (isQuantifier(term)) for (const bound of boundVariables(term)) found.delete(bound);
  }
  return [...found];
}

export function freshCopy(original: Variable): Variable {
  return variable(original.data, original.sort);
}

function operands(root: Term, op: "and" | "or"): Term[] {
  const dual = op === "and" ? "or" : "and";
  const neutral = op === "and" ? TRUE : FALSE;
  const seen = new Set<Term>();
  const found: Term[] = [];
  const pending = [root];
  for (let term = pending.pop(); term; term = pending.pop()) {
    if (term === neutral || seen.has(term)) continue;
    seen.add(term);
    const inner =
      term.op === op
        ? term.args
        : term.op === "not" && term.args[0].op === dual
          ? term.args[0].args.map(not)
          : undefined;
    if (!inner) found.push(term);
    else for (let i = inner.length - 1; i >= 0; i--) pending.push(inner[i]);
  }
  return found;
}

/** Law: and(conjuncts(t)) ⇔ t. Looks through nested `and` and negated `or`. */
export function conjuncts(term: Term): Term[] {
  return operands(term, "and");
}

export function disjuncts(term: Term): Term[] {
  return operands(term, "or");
}
