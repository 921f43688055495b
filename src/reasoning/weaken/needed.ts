// Keeps of an invariant only what the proof uses. A small model is easier to read, and to check with its quantifiers.
import { cached } from "../../base/collections.ts";
import { saidOf } from "../../horn/model.ts";
import { GOAL, clausesByHead, type Clause, type ClauseSystem } from "../../horn/system.ts";
import { withSolver, type Context } from "../../smt/solver.ts";
import { and, not } from "../../terms/build.ts";
import { FALSE, type Predicate, type Term } from "../../terms/term.ts";
import type { Candidates } from "./houdini.ts";

/** A core with at most this many new lemmas is made minimal. */
const MOST_TO_MINIMIZE = 40;

type Needs = Map<Predicate, Set<Term>>;

/** An inductive subset of the inductive `lemmas` that excludes the queries, or undefined if they do not. */
export async function neededLemmas(
  system: ClauseSystem,
  lemmas: Candidates,
  context: Context,
): Promise<Candidates | undefined> {
  const definitions = clausesByHead(system);
  const needs: Needs = new Map([[GOAL, new Set([FALSE])]]);
  const shown = new Map<Predicate, number>();
  const pending = new Set([GOAL]);
  for (const predicate of pending) {
    pending.delete(predicate);
    const goals = [...needs.get(predicate)!].slice(shown.get(predicate) ?? 0);
    shown.set(predicate, needs.get(predicate)!.size);
    for (const clause of definitions.get(predicate) ?? []) {
      const added = await support(clause, and(goals), lemmas, needs, context);
      if (!added) return undefined;
      for (const [owner, lemma] of added) {
        cached(needs, owner, () => new Set<Term>()).add(lemma);
        pending.add(owner);
      }
    }
  }
  return new Map(system.predicates.map(predicate => [predicate, [...(needs.get(predicate) ?? [])]]));
}

/** Further lemmas of the body that, with those needed already, imply `goal` of the head. */
function support(
  clause: Clause,
  goal: Term,
  lemmas: Candidates,
  needs: Needs,
  context: Context,
): Promise<[Predicate, Term][] | undefined> {
  return withSolver(context, async solver => {
    solver.assert(and([clause.constraint, not(saidOf(clause.head, context.budget)(goal))]));
    const spare = new Map<Term, [Predicate, Term]>();
    for (const predicate of new Set(clause.body.map(atom => atom.predicate))) {
      const places = clause.body.filter(atom => atom.predicate === predicate).map(atom => saidOf(atom, context.budget));
      for (const lemma of lemmas.get(predicate)!) {
        const said = and(places.map(say => say(lemma)));
        if (needs.get(predicate)?.has(lemma)) solver.assert(said);
        else if (!spare.has(said)) spare.set(said, [predicate, lemma]);
      }
    }
    const coreOf = async (assumptions: readonly Term[]): Promise<readonly Term[] | undefined> => {
      const outcome = await solver.check(assumptions, context.budget);
      return outcome.status === "unsat" ? outcome.core : undefined;
    };
    let core = (await coreOf([])) ?? (await coreOf([...spare.keys()]));
    if (!core) return undefined;
    for (const member of core.length > 1 && core.length <= MOST_TO_MINIMIZE ? core.toReversed() : [])
      if (core.includes(member)) core = (await coreOf(core.filter(other => other !== member))) ?? core;
    return core.map(member => spare.get(member)!);
  });
}
