import type { Budget } from "../base/budget.ts";
import { postorder } from "../base/graph.ts";
import { boundVariables, not, rebuild } from "./build.ts";
import { FALSE, TRUE, sameTerms, variable, type Term, type Variable } from "./term.ts";

let walks = 0;

/** Every distinct subterm, each after its arguments. It marks the terms, which is several times quicker than keeping a set. */
export function subterms(roots: Iterable<Term>): Term[] {
  // A generator may start a walk of its own.
  const tops = Array.isArray(roots) ? (roots as Term[]) : [...roots];
  const walk = ++walks;
  const order: Term[] = [];
  const path: Term[] = [];
  const positions: number[] = [];
  let [args, position]: [readonly Term[], number] = [tops, 0];
  while (position < args.length || path.length > 0) {
    if (position === args.length) {
      order.push(path.pop()!);
      position = positions.pop()!;
      args = path.length > 0 ? path[path.length - 1].args : tops;
      continue;
    }
    const term = args[position++];
    if (term.walk === walk) continue;
    term.walk = walk;
    path.push(term);
    positions.push(position);
    args = term.args;
    position = 0;
  }
  return order;
}

/**
 * Computes bottom-up, once for each distinct subterm, without recursion.
 * A term that is in `memo` already is not entered, so one memo can serve many roots. Nor is a quantifier for which
 * `atBinder` has a result.
 */
export function fold<T>(
  root: Term,
  combine: (term: Term, args: T[]) => T,
  memo = new Map<Term, T>(),
  budget?: Budget,
  atBinder?: (quantifier: Term) => T | undefined,
): T {
  const settle = (term: Term): void => {
    const result = isQuantifier(term) && !memo.has(term) ? atBinder!(term) : undefined;
    if (result !== undefined) memo.set(term, result);
  };
  if (atBinder) settle(root);
  if (memo.has(root)) return memo.get(root)!;
  const path = [root];
  const results: T[][] = [[]];
  for (;;) {
    const term = path[path.length - 1];
    const args = results[results.length - 1];
    if (args.length < term.args.length) {
      const next = term.args[args.length];
      if (atBinder) settle(next);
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

/**
 * Replaces the keys by their values, all at once. It leaves a key whose variable is bound where it stands, and renames
 * a bound variable that would capture one of a value. The function shares its work among the terms that it is given.
 */
export function substitution(pairs: Iterable<readonly [Term, Term]>, budget?: Budget): (term: Term) => Term {
  const memo = new Map(pairs);
  const count = memo.size;
  let given: [Term, Term][] | undefined;
  let involved: Set<Term> | undefined;
  const atBinder = (quantifier: Term): Term | undefined => {
    given ??= [...memo].slice(0, count);
    involved ??= new Set(freeVariables(given.flat()));
    const clashes = boundVariables(quantifier).some(each => involved!.has(each));
    return clashes ? substituteUnder(quantifier, given, budget) : undefined;
  };
  return term => fold(term, withArgs, memo, budget, atBinder);
}

function substituteUnder(quantifier: Term, pairs: readonly [Term, Term][], budget?: Budget): Term {
  const bound = boundVariables(quantifier);
  const visible = pairs.filter(([key]) => !freeVariables([key]).some(each => bound.includes(each)));
  const incoming = new Set(freeVariables(visible.map(([, value]) => value)));
  const renamed = bound.map(each => (incoming.has(each) ? freshCopy(each) : each));
  const renaming = bound.flatMap((each, i) => (renamed[i] === each ? [] : [[each, renamed[i]] as const]));
  return withArgs(quantifier, [...renamed, substitution([...visible, ...renaming], budget)(quantifier.args.at(-1)!)]);
}

export function substitute(term: Term, pairs: Iterable<readonly [Term, Term]>): Term {
  return substitution(pairs)(term);
}

/** Whether it binds variables. A `lambda` does, and stands only in the values of a derivation. */
export function isQuantifier(term: Term): boolean {
  return term.op === "forall" || term.op === "exists" || term.op === "lambda";
}

const freeInQuantifier = new WeakMap<Term, readonly Variable[]>();

/** In order of first occurrence. A variable may be free in one place and bound in another. */
export function freeVariables(roots: Iterable<Term>): Variable[] {
  const tops = [...roots];
  const parts = postorder(tops, childrenInScope);
  const unseen = parts.filter(term => isQuantifier(term) && !freeInQuantifier.has(term));
  if (unseen.length === 0) return parts.filter(term => term.op === "var");
  for (const quantifier of unseen) {
    const bound = new Set<Term>(boundVariables(quantifier));
    const inside = postorder([quantifier.args.at(-1)!], childrenInScope).filter(term => term.op === "var");
    freeInQuantifier.set(
      quantifier,
      inside.filter(each => !bound.has(each)),
    );
  }
  return postorder(tops, childrenInScope).filter(term => term.op === "var");
}

function childrenInScope(term: Term): readonly Term[] {
  return (isQuantifier(term) && freeInQuantifier.get(term)) || term.args;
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
