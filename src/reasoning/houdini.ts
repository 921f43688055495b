// Houdini (Flanagan and Leino, 2001): drop each candidate that some clause fails to preserve, until none fails.
// What is left is the largest inductive subset, so candidates may come from anywhere, however wrong.
import { dependencyOrder } from "../horn/dependencies.ts";
import { instantiate, parametersOf, violation, type Model } from "../horn/model.ts";
import { GOAL, clausesByBody, clausesByHead, isQuery, type Clause, type ClauseSystem } from "../horn/system.ts";
import { satisfy, withSolver, type Context } from "../smt/solver.ts";
import { and, not } from "../terms/build.ts";
import { completingEvaluator } from "../terms/evaluate.ts";
import { FALSE, type Predicate, type Term } from "../terms/term.ts";
import { conjuncts, substitution } from "../terms/walk.ts";

export type Candidates = ReadonlyMap<Predicate, readonly Term[]>;

/** Law: the result satisfies every clause but the queries. */
export async function houdini(
  system: ClauseSystem,
  candidates: Candidates,
  context: Context,
): Promise<Map<Predicate, readonly Term[]>> {
  const alive = new Map(system.predicates.map(predicate => [predicate, candidates.get(predicate) ?? []]));
  const definitions = clausesByHead(system);
  const users = clausesByBody(system);
  for (const { predicates } of dependencyOrder(system)) {
    const members = new Set(predicates);
    members.delete(GOAL);
    const clauses = [...members].flatMap(predicate => definitions.get(predicate) ?? []);
    const pending = new Set(clauses.sort((a, b) => a.body.length - b.body.length));
    for (const clause of pending) {
      pending.delete(clause);
      const head = clause.head.predicate;
      const kept = await preserved(clause, alive, context);
      if (kept.length === alive.get(head)!.length) continue;
      alive.set(head, kept);
      for (const user of users.get(head) ?? []) if (members.has(user.head.predicate)) pending.add(user);
    }
  }
  return alive;
}

/** The head's candidates that follow from the body's. */
async function preserved(clause: Clause, alive: Candidates, context: Context): Promise<readonly Term[]> {
  const { predicate, args } = clause.head;
  if (alive.get(predicate)!.length === 0) return [];
  const ofHead = substitution(
    parametersOf(predicate).map((each, i) => [each, args[i]]),
    context.budget,
  );
  return withSolver(context, async solver => {
    solver.assert(clause.constraint);
    for (const atom of clause.body) solver.assert(instantiate(and(alive.get(atom.predicate)!), atom));
    let kept = alive.get(predicate)!;
    while (kept.length > 0) {
      const goals = kept.map(ofHead);
      const outcome = await solver.check([not(and(goals))], context.budget);
      if (outcome.status === "unsat") break;
      const evaluate = outcome.status === "sat" ? completingEvaluator(outcome.model) : undefined;
      const unrefuted = kept.filter((_, i) => evaluate?.(goals[i]) !== false);
      if (unrefuted.length < kept.length) {
        kept = unrefuted;
        continue;
      }
      // Evaluation cannot name the culprit, so each candidate is asked about alone.
      const proved: Term[] = [];
      for (const [i, goal] of goals.entries())
        if ((await solver.check([not(goal)], context.budget)).status === "unsat") proved.push(kept[i]);
      return proved;
    }
    return kept;
  });
}

/** The largest inductive subset of the candidates' conjuncts. */
export async function inductivePart(system: ClauseSystem, candidates: Model, context: Context): Promise<Model> {
  const split = new Map(
    [...candidates].map(([predicate, formula]) => [predicate, formula === FALSE ? [FALSE] : conjuncts(formula)]),
  );
  return conjunctions(await houdini(system, split, context));
}

export function conjunctions(candidates: Candidates): Model {
  return new Map([...candidates].map(([predicate, formulas]) => [predicate, and(formulas)]));
}

export async function satisfiesAll(model: Model, clauses: readonly Clause[], context: Context): Promise<boolean> {
  for (const clause of clauses) {
    const broken = violation(model, clause);
    if (broken !== FALSE && (await satisfy(broken, context)).status !== "unsat") return false;
  }
  return true;
}

export function provesQueries(system: ClauseSystem, invariants: Model, context: Context): Promise<boolean> {
  return satisfiesAll(invariants, system.clauses.filter(isQuery), context);
}
