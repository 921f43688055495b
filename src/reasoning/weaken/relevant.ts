// Houdini from the query backwards (Neider, Saha, Garg and Madhusudan, Sorcar, 2019). A guess is taken up only when it
// excludes a state that breaks a clause, so the queries stay small however many guesses there are.
import { instantiate, interpret, type Model } from "../../horn/model.ts";
import { GOAL, clausesByBody, clausesByHead, isQuery, type Atom, type ClauseSystem } from "../../horn/system.ts";
import { satisfy, type Context } from "../../smt/solver.ts";
import { and, not } from "../../terms/build.ts";
import type { Assignment } from "../../terms/evaluate.ts";
import { FALSE, TRUE, type Predicate, type Term } from "../../terms/term.ts";
import type { Candidates } from "./houdini.ts";
import { stateOf } from "./weaken.ts";

/** Some of the guesses that, with the `known` invariants, make a model. Those that come first are preferred. */
export async function proveFromGuesses(
  system: ClauseSystem,
  guesses: Candidates,
  known: Model,
  context: Context,
): Promise<Model | undefined> {
  const unused = new Map(system.predicates.map(each => [each, new Set(guesses.get(each))]));
  const used = new Map(system.predicates.map(each => [each, new Set<Term>()]));
  const [definitions, users] = [clausesByHead(system), clausesByBody(system)];
  const pending = new Set(definitions.get(GOAL));
  const model = (): Model =>
    new Map([...used].map(([each, facts]) => [each, and([known.get(each) ?? TRUE, ...facts])]));
  const taken: { predicate: Predicate; guess: Term }[] = [];
  const takeUp = (atom: Atom, values: Assignment): boolean => {
    const state = stateOf(atom, values);
    const guess = [...unused.get(atom.predicate)!].find(each => state(each) === false);
    if (!guess) return false;
    unused.get(atom.predicate)!.delete(guess);
    used.get(atom.predicate)!.add(guess);
    taken.push({ predicate: atom.predicate, guess });
    for (const clause of definitions.get(atom.predicate) ?? []) pending.add(clause);
    return true;
  };
  const giveUp = (predicate: Predicate, isLost: (guess: Term) => boolean): void => {
    for (const facts of [used.get(predicate)!, unused.get(predicate)!])
      for (const guess of facts) if (isLost(guess)) facts.delete(guess);
    for (const clause of users.get(predicate) ?? []) pending.add(clause);
  };
  for (const clause of pending) {
    pending.delete(clause);
    const { head, body, constraint } = clause;
    for (const goal of isQuery(clause) ? [FALSE] : [...used.get(head.predicate)!]) {
      if (goal !== FALSE && !used.get(head.predicate)!.has(goal)) continue;
      const premises = body.map(atom => interpret(model(), atom));
      const outcome = await satisfy(and([constraint, ...premises, not(instantiate(goal, head))]), context);
      if (outcome.status === "unsat") continue;
      pending.add(clause);
      if (outcome.status === "sat" && body.some(atom => takeUp(atom, outcome.model))) break;
      // The guess that was taken up last may be what the solver cannot cope with.
      const last = outcome.status === "unknown" && isQuery(clause) && taken.pop();
      if (last) giveUp(last.predicate, guess => guess === last.guess);
      if (last) break;
      if (isQuery(clause)) return undefined;
      const state = outcome.status === "sat" ? stateOf(head, outcome.model) : undefined;
      giveUp(head.predicate, guess => guess === goal || state?.(guess) === false);
    }
  }
  return model();
}
