import type { Budget } from "../../base/budget.ts";
import type { Atom } from "../../horn/system.ts";
import { and, atomTerm, or } from "../../terms/build.ts";
import type { Term } from "../../terms/term.ts";

/** A rule's body. Unlike a term it keeps a repeated atom, which counts towards dimension. */
export interface Goal {
  readonly kind: "constraint" | "call" | "all" | "any";
  readonly formula: Term;
  readonly atom?: Atom;
  readonly parts: readonly Goal[];
  /** The number of clauses that it splits into. */
  readonly alternatives: number;
}

export function constraintGoal(formula: Term): Goal {
  return { kind: "constraint", formula, parts: [], alternatives: 1 };
}

export function callGoal(atom: Atom): Goal {
  return { kind: "call", formula: atomTerm(atom.predicate, atom.args), atom, parts: [], alternatives: 1 };
}

/** A conjunction or a disjunction. One without predicates stays whole, as a constraint. */
export function junctionGoal(kind: "all" | "any", parts: readonly Goal[]): Goal {
  const formula = (kind === "all" ? and : or)(parts.map(part => part.formula));
  if (parts.every(part => part.kind === "constraint")) return constraintGoal(formula);
  const alternatives = parts.reduce(
    (n, part) => (kind === "all" ? n * part.alternatives : n + part.alternatives),
    kind === "all" ? 1 : 0,
  );
  return { kind, formula, parts, alternatives };
}

type List = { readonly first: Goal; readonly rest: List } | undefined;

/** The bodies that the goal splits into, in the order in which Prolog would try them. */
export function* alternativesOf(goal: Goal, budget?: Budget): Generator<{ body: Atom[]; constraint: Term }> {
  const choices: { todo: List; done: List }[] = [{ todo: { first: goal, rest: undefined }, done: undefined }];
  for (let choice = choices.pop(); choice; choice = choices.pop()) {
    let { todo, done } = choice;
    while (todo) {
      budget?.tick();
      const { kind, parts } = todo.first;
      if (kind === "constraint" || kind === "call") done = { first: todo.first, rest: done };
      todo = todo.rest;
      for (let i = parts.length - 1; i >= 0; i--) {
        if (kind === "any" && i > 0) choices.push({ todo: { first: parts[i], rest: todo }, done });
        else todo = { first: parts[i], rest: todo };
      }
    }
    const leaves: Goal[] = [];
    for (; done; done = done.rest) leaves.push(done.first);
    leaves.reverse();
    yield {
      body: leaves.flatMap(leaf => leaf.atom ?? []),
      constraint: and(leaves.flatMap(leaf => (leaf.atom ? [] : leaf.formula))),
    };
  }
}
