// The strongest invariant in a family. As in Houdini (Flanagan and Leino, 2001), a state that a clause derives and the
// invariant lacks weakens it, until there is none. So the family may start from any guess, however wrong.
import { dependencyOrder } from "../../horn/dependencies.ts";
import { instantiate, parametersOf, saidOf, type Model } from "../../horn/model.ts";
import { GOAL, clausesByBody, clausesByHead, type Atom, type Clause, type ClauseSystem } from "../../horn/system.ts";
import { withSolver, type Context, type SatResult } from "../../smt/solver.ts";
import { and, not } from "../../terms/build.ts";
import { completingEvaluator, evaluator, type Assignment, type Evaluator } from "../../terms/evaluate.ts";
import { TRUE, type Predicate, type Term, type Variable } from "../../terms/term.ts";
import type { Value } from "../../terms/value.ts";

/** A family of formulas over the parameters of one predicate, at one of its members. */
export interface Template {
  /** The conjuncts of the member. */
  facts(): readonly Term[];
  /** Moves to a weaker member that has the state, if evaluation shows it to be outside. Tells whether it moved. */
  include(state: Evaluator): boolean;
  /** Gives up some of its facts, which could not be proved. */
  discard(facts: ReadonlySet<Term>): void;
}

export type Templates = ReadonlyMap<Predicate, readonly Template[]>;

/** Law: if `known` satisfies every clause but the queries, so does its conjunction with the result. */
export async function weaken(
  system: ClauseSystem,
  templates: Templates,
  context: Context,
  known: Model = new Map(),
): Promise<Model> {
  const definitions = clausesByHead(system);
  const users = clausesByBody(system);
  for (const { predicates } of dependencyOrder(system)) {
    const members = new Set(predicates);
    members.delete(GOAL);
    const clauses = [...members].flatMap(predicate => definitions.get(predicate) ?? []);
    const isEntry = (clause: Clause): boolean => !clause.body.some(atom => members.has(atom.predicate));
    const pending = new Set([...clauses.filter(isEntry), ...clauses]);
    for (const clause of pending) {
      pending.delete(clause);
      if (!(await satisfyClause(clause, templates, known, context))) continue;
      for (const user of users.get(clause.head.predicate) ?? [])
        if (user !== clause && members.has(user.head.predicate)) pending.add(user);
    }
  }
  return new Map(system.predicates.map(predicate => [predicate, and(factsOf(templates, predicate))]));
}

function factsOf(templates: Templates, predicate: Predicate): Term[] {
  return (templates.get(predicate) ?? []).flatMap(template => template.facts());
}

/** Weakens the head until the clause holds. Tells whether it had to. */
async function satisfyClause(clause: Clause, templates: Templates, known: Model, context: Context): Promise<boolean> {
  const { budget } = context;
  const { predicate } = clause.head;
  if (factsOf(templates, predicate).length === 0) return false;
  const own = templates.get(predicate)!;
  const ofHead = saidOf(clause.head, budget);
  const loops = clause.body.filter(atom => atom.predicate === predicate).map(atom => saidOf(atom, budget));
  return withSolver(context, async solver => {
    solver.assert(clause.constraint);
    for (const atom of clause.body) {
      const given = atom.predicate === predicate ? [] : factsOf(templates, atom.predicate);
      solver.assert(instantiate(and([known.get(atom.predicate) ?? TRUE, ...given]), atom));
    }
    for (let changed = false; ; changed = true) {
      const facts = factsOf(templates, predicate);
      const formula = and(facts);
      const ask = (goal: Term): Promise<SatResult> =>
        solver.check([...loops.map(say => say(formula)), not(ofHead(goal))], budget);
      const outcome = formula === TRUE ? undefined : await ask(formula);
      if (!outcome || outcome.status === "unsat") return changed;
      budget.tick(own.length * 8 + (facts.length >> 2));
      if (outcome.status === "sat") {
        const state = stateOf(clause.head, outcome.model);
        if (own.filter(template => template.include(state)).length > 0) continue;
      }
      // Evaluation cannot name the culprit, so each fact is asked about alone.
      const unproved = new Set<Term>();
      for (const fact of facts) if ((await ask(fact)).status !== "unsat") unproved.add(fact);
      if (unproved.size === 0) return changed;
      for (const template of own) template.discard(unproved);
    }
  });
}

/** The atom's fact in a model of its clause, for formulas over the parameters. */
export function stateOf({ predicate, args }: Atom, model: Assignment): Evaluator {
  const evaluate = completingEvaluator(model);
  const values = new Map<Variable, Value>();
  parametersOf(predicate).forEach((parameter, i) => {
    const value = evaluate(args[i]);
    if (value !== undefined) values.set(parameter, value);
  });
  return evaluator(values);
}
