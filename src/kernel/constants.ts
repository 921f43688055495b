// A model that lists the states of a program is large, but a clause that fixes the program counter concerns few of them.
import type { Budget } from "../base/budget.ts";
import { postorder } from "../base/graph.ts";
import { saidOf } from "../horn/model.ts";
import type { Atom } from "../horn/system.ts";
import { and, eq, isConstant, rebuild } from "../terms/build.ts";
import { FALSE, type Term } from "../terms/term.ts";
import { conjuncts, substitution } from "../terms/walk.ts";

/** Law: the result is equivalent. A variable that a conjunct equates with a constant is replaced by it everywhere else. */
export function withConstants(formula: Term, budget: Budget): Term {
  const constants = new Map<Term, Term>();
  for (const { op, args } of conjuncts(formula)) {
    if (op !== "=") continue;
    const [name, value] = args[0].op === "var" ? args : args.toReversed();
    if (name.op === "var" && isConstant(value)) constants.set(name, value);
  }
  if (constants.size === 0) return formula;
  return and([...[...constants].map(([name, value]) => eq(name, value)), substitution(constants, budget)(formula)]);
}

/** Law: equivalent to `instantiate`. It does not look at the rest of a conjunction that has a false literal. */
export function definitionAt(definition: Term, atom: Atom, budget: Budget): Term {
  const said = saidOf(atom, budget);
  if (!atom.args.some(isConstant)) return said(definition);
  const isJunction = (term: Term): boolean => term.op === "and" || term.op === "or";
  const results = new Map<Term, Term>();
  const partsOf = (term: Term): readonly Term[] => {
    if (!isJunction(term)) results.set(term, said(term));
    else if (term.op === "and" && term.args.some(arg => !isJunction(arg) && said(arg) === FALSE))
      results.set(term, FALSE);
    return results.has(term) ? [] : term.args;
  };
  for (const term of postorder([definition], partsOf))
    if (!results.has(term))
      results.set(
        term,
        rebuild(
          term,
          term.args.map(arg => results.get(arg)!),
        ),
      );
  return results.get(definition)!;
}
