// Houdini from the query backwards (Neider, Saha, Garg and Madhusudan, Sorcar, 2019). A guess is taken up only when it
// excludes a state that breaks a clause, so the queries stay small however many guesses there are.
import { cached } from "../../base/collections.ts";
import { instantiate, interpret, saidOf, type Model } from "../../horn/model.ts";
import {
  GOAL,
  clausesByBody,
  clausesByHead,
  isQuery,
  type Atom,
  type Clause,
  type ClauseSystem,
} from "../../horn/system.ts";
import { withSolver, type Context, type Solver } from "../../smt/solver.ts";
import { and, not } from "../../terms/build.ts";
import type { Assignment, Evaluator } from "../../terms/evaluate.ts";
import { FALSE, TRUE, type Predicate, type Term } from "../../terms/term.ts";
import type { Candidates } from "./houdini.ts";
import { stateOf } from "./weaken.ts";

export interface Guesser {
  /** A new guess about the predicate that is false in the state. */
  excluding(predicate: Predicate, state: Evaluator): Term | undefined;
  /** From now on no guess may be false in the state. */
  admit(predicate: Predicate, state: Evaluator): void;
  /** Which of several guesses is taken up: the one with the least. */
  cost?(guess: Term): number;
  /** Hears that the guess was taken up, and is not to be given again. */
  use(predicate: Predicate, guess: Term): void;
}

/** Gives the guesses in their order. */
export function inOrder(guesses: Candidates): Guesser {
  const unused = new Map([...guesses].map(([predicate, all]) => [predicate, new Set(all)]));
  return {
    excluding: (predicate, state) => [...unused.get(predicate)!].find(each => state(each) === false),
    admit(predicate, state) {
      for (const guess of unused.get(predicate)!) if (state(guess) === false) unused.get(predicate)!.delete(guess);
    },
    use: (predicate, guess) => void unused.get(predicate)!.delete(guess),
  };
}

/** Guesses that, with the `known` invariants, make a model. */
export async function proveFromGuesses(
  system: ClauseSystem,
  guesser: Guesser,
  known: Model,
  context: Context,
): Promise<Model | undefined> {
  const used = new Map(system.predicates.map(each => [each, new Set<Term>()]));
  const [definitions, users] = [clausesByHead(system), clausesByBody(system)];
  const pending = new Set(definitions.get(GOAL));
  const proved = new Map<Clause, Set<Term>>();
  const taken: { predicate: Predicate; guess: Term }[] = [];
  const takeUp = (body: readonly Atom[], values: Assignment): boolean => {
    const offers = body.flatMap(({ predicate }, i) => {
      const guess = guesser.excluding(predicate, stateOf(body[i], values));
      return guess ? [{ predicate, guess, cost: guesser.cost?.(guess) ?? 0 }] : [];
    });
    if (offers.length === 0) return false;
    const { predicate, guess } = offers.reduce((best, next) => (next.cost < best.cost ? next : best));
    guesser.use(predicate, guess);
    used.get(predicate)!.add(guess);
    taken.push({ predicate, guess });
    for (const clause of definitions.get(predicate) ?? []) pending.add(clause);
    return true;
  };
  const giveUp = (predicate: Predicate, isLost: (guess: Term) => boolean): void => {
    for (const guess of used.get(predicate)!) if (isLost(guess)) used.get(predicate)!.delete(guess);
    for (const clause of users.get(predicate) ?? []) proved.delete(clause);
    for (const clause of users.get(predicate) ?? []) pending.add(clause);
  };
  const settle = async (clause: Clause, solver: Solver): Promise<boolean> => {
    const { head, body } = clause;
    const sayers = body.map(atom => saidOf(atom, context.budget));
    const done = cached(proved, clause, () => new Set<Term>());
    solver.assert(and([clause.constraint, ...body.map(atom => interpret(known, atom))]));
    for (const goal of isQuery(clause) ? [FALSE] : used.get(head.predicate)!) {
      while (!done.has(goal) && (isQuery(clause) || used.get(head.predicate)!.has(goal))) {
        const premises = body.flatMap((atom, i) => [...used.get(atom.predicate)!].map(sayers[i]));
        const outcome = await solver.check([...premises, not(instantiate(goal, head))], context.budget);
        if (outcome.status === "unsat") done.add(goal);
        if (outcome.status === "unsat" || (outcome.status === "sat" && takeUp(body, outcome.model))) continue;
        // The guess that was taken up last may be what the solver cannot cope with.
        const last = outcome.status === "unknown" && isQuery(clause) && taken.pop();
        if (last) giveUp(last.predicate, guess => guess === last.guess);
        else if (isQuery(clause)) return false;
        if (last) continue;
        const state = outcome.status === "sat" ? stateOf(head, outcome.model) : undefined;
        if (state) guesser.admit(head.predicate, state);
        giveUp(head.predicate, guess => guess === goal || state?.(guess) === false);
      }
    }
    return true;
  };
  while (pending.size > 0) {
    // A wrong guess fails soonest where the body is short.
    const clause = [...pending].reduce((best, next) => (next.body.length < best.body.length ? next : best));
    pending.delete(clause);
    if (!(await withSolver(context, solver => settle(clause, solver)))) return undefined;
  }
  return new Map([...used].map(([each, facts]) => [each, and([known.get(each) ?? TRUE, ...facts])]));
}
