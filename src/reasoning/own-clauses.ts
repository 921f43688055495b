// Models that define some predicates as "what their own clauses derive" (`ownClauses` in horn/model.ts). Such a model costs
// nothing to make and needs no quantifier to be checked. Any model stays one if predicates without a cycle among them are so
// redefined: they can only shrink, and their own clauses still hold.
import type { Budget } from "../base/budget.ts";
import { components } from "../base/graph.ts";
import { interpret, isOwnClauses, ownClauses, parametersOf, withLemmas, type Model } from "../horn/model.ts";
import { GOAL, clausesByHead, mapTerms, variablesOf, type Clause, type ClauseSystem } from "../horn/system.ts";
import type { Context } from "../smt/solver.ts";
import { and, eq, or, quantify } from "../terms/build.ts";
import { TRUE, type Predicate, type Term } from "../terms/term.ts";
import { fold, freshCopy, substitution, subterms } from "../terms/walk.ts";

const MOST_COUNTED = 100_000;

export interface ModelContext extends Context {
  /** Whether the model that is asked for may define predicates by their own clauses. */
  readonly implicit?: boolean;
}

export interface AnswerContext extends Context {
  /** Whether an engine's model goes straight to certification, and so may be a guess that comes with `explicit`. */
  readonly takesImplicitModel?: boolean;
  /** Whether this verdict would be given without a look at its witness. */
  readonly verdictSuffices?: (verdict: "sat" | "unsat") => boolean;
}

/** Whether the formula rests on a predicate that its own clauses define, as it may after a way back. */
export function isImplicit(formula: Term, memo = new Map<Term, boolean>()): boolean {
  return fold<boolean>(formula, (term, args) => term.op === "atom" || args.includes(true), memo);
}

/** Defines by its own clauses each predicate whose formula rests on one that is. */
export function withOwnClauses(model: Model): Model {
  const memo = new Map<Term, boolean>();
  const marked = new Map(
    [...model].map(([each, formula]) => [each, isImplicit(formula, memo) ? ownClauses(each) : formula]),
  );
  return withLemmas(marked, model.lemmas);
}

/** The groups of mutually dependent predicates among `among`, each after those that it depends on. */
export function groupsAmong(
  among: ReadonlySet<Predicate>,
  definitions: ReadonlyMap<Predicate, readonly Clause[]>,
): { predicates: Predicate[]; recursive: boolean }[] {
  const premises = (predicate: Predicate): Predicate[] =>
    (definitions.get(predicate) ?? [])
      .flatMap(clause => clause.body.map(atom => atom.predicate))
      .filter(each => among.has(each));
  return components(among, premises).map(predicates => ({
    predicates,
    recursive: predicates.length > 1 || premises(predicates[0]).includes(predicates[0]),
  }));
}

/** About how many copies of clauses the checker makes for the model. It stops counting at a hundred thousand. */
export function copiesToUnfold(system: ClauseSystem, model: Model): number {
  const definitions = clausesByHead(system);
  const marked = (clause: Clause): Predicate[] =>
    clause.body.map(atom => atom.predicate).filter(predicate => isOwnClauses(model, predicate));
  const checked = system.clauses.filter(
    ({ head }) => !isOwnClauses(model, head.predicate) && model.get(head.predicate) !== TRUE,
  );
  // Paths along first premises share their copies.
  const chains = checked.flatMap(marked).map(predicate => new Set([predicate]));
  let copies = 0;
  for (const chain of chains) {
    for (const predicate of chain) {
      for (const clause of definitions.get(predicate) ?? []) {
        if (++copies > MOST_COUNTED) return copies;
        marked(clause).forEach((premise, i) => (i === 0 ? chain.add(premise) : chains.push(new Set([premise]))));
      }
    }
  }
  return copies;
}

/**
 * Another guess, after a clause for `head` was found not to hold: its own clauses if that closes no cycle, and otherwise `true`.
 * Undefined if there is nothing left to give up.
 */
export function loosened(system: ClauseSystem, model: Model, head: Predicate): Model | undefined {
  if (head === GOAL || model.get(head) === TRUE || isOwnClauses(model, head)) return undefined;
  const marked = new Set([head, ...system.predicates.filter(predicate => isOwnClauses(model, predicate))]);
  const cyclic = groupsAmong(marked, clausesByHead(system)).some(group => group.recursive);
  return new Map(model).set(head, cyclic ? TRUE : ownClauses(head));
}

/** Law: the same relations, written with `exists`. Each formula holds those of its premises, so it may be large. */
export function spelledOut(system: ClauseSystem, given: Model, budget: Budget): Model {
  const model = new Map(given);
  const definitions = clausesByHead(system);
  const marked = new Set(system.predicates.filter(predicate => isOwnClauses(given, predicate)));
  for (const { predicates } of groupsAmong(marked, definitions)) {
    const cases = (definitions.get(predicates[0]) ?? []).map(clause => derivedBy(clause, model, budget));
    model.set(predicates[0], or(cases));
  }
  return withLemmas(model, given.lemmas);
}

function derivedBy(original: Clause, model: Model, budget: Budget): Term {
  const parameters = parametersOf(original.head.predicate);
  const names = new Map<Term, Term>();
  original.head.args.forEach((arg, i) => arg.op === "var" && !names.has(arg) && names.set(arg, parameters[i]));
  const locals = variablesOf(original).filter(each => !names.has(each));
  const copies = locals.map(freshCopy);
  locals.forEach((each, i) => names.set(each, copies[i]));
  const { head, body, constraint } = mapTerms(original, substitution(names, budget));
  const premises = body.map(atom => interpret(model, atom));
  budget.tick(subterms(premises).length);
  return quantify(
    "exists",
    copies,
    and([...head.args.map((arg, i) => eq(parameters[i], arg)), constraint, ...premises]),
  );
}
