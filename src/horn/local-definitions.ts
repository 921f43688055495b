// Compilers name every intermediate result: x = t, y = x, and so on. A solver cannot use such an equation while it stands
// under a guard, so it is better put in beforehand.
import type { Budget } from "../base/budget.ts";
import { components } from "../base/graph.ts";
import { FALSE, TRUE, type Term, type Variable } from "../terms/term.ts";
import { conjuncts, freeVariables, substitute, substitution } from "../terms/walk.ts";

/**
 * Law: the formula implies each equation of the result, and no `fixed` variable is defined. A definition mentions no variable
 * that it or a later one defines, so they can be put in one after another.
 */
export function definitionsIn(formula: Term, fixed: ReadonlySet<Term>): [Variable, Term][] {
  const equations = conjuncts(formula).flatMap((part): (readonly Term[])[] => {
    if (part.op === "var") return [[part, TRUE]];
    if (part.op === "not" && part.args[0].op === "var") return [[part.args[0], FALSE]];
    return part.op === "=" ? [part.args] : [];
  });
  const defined = new Map<Term, Term>();
  const resolved = (start: Term): Term => {
    let term = start;
    while (defined.get(term)?.op === "var") term = defined.get(term)!;
    if (term !== start) defined.set(start, term);
    return term;
  };
  const isOpen = (term: Term): boolean => term.op === "var" && !fixed.has(term) && !defined.has(term);
  // Copies go first and constants next, since they close no cycle.
  const weight = (sides: readonly Term[]): number =>
    sides.reduce((sum, side) => sum + (side.op === "var" ? 0 : side.args.length === 0 ? 1 : 2), 0);
  for (const sides of equations.sort((a, b) => weight(a) - weight(b))) {
    const [left, right] = sides.map(resolved);
    if (left !== right && isOpen(left)) defined.set(left, right);
    else if (left !== right && isOpen(right)) defined.set(right, left);
  }
  const groups = components(defined.keys(), term => (defined.has(term) ? [defined.get(term)!] : term.args));
  return groups.flatMap(([first, second]) =>
    !second && defined.has(first) ? [[first as Variable, defined.get(first)!] satisfies [Variable, Term]] : [],
  );
}

/** Puts in each of the equations that then has a variable on one side. Law: if the formula implies them, satisfiability is kept. */
export function withEquations(formula: Term, equations: readonly Term[], budget: Budget): Term {
  let values = new Map<Term, Term>();
  for (const equation of equations) {
    const sides = equation.args.map(substitution(values, budget));
    const [name, value] = sides[0].op === "var" ? sides : sides.toReversed();
    if (name.op !== "var" || freeVariables([value]).includes(name)) continue;
    values = new Map([...values].map(([each, old]) => [each, substitute(old, [[name, value]])])).set(name, value);
    budget.tick(values.size);
  }
  return substitution(values, budget)(formula);
}
