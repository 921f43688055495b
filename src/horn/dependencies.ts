import { components, postorder } from "../base/graph.ts";
import type { Predicate } from "../terms/term.ts";
import { GOAL, clausesByBody, clausesByHead, type Clause, type ClauseSystem } from "./system.ts";

export interface Component {
  readonly predicates: readonly Predicate[];
  readonly recursive: boolean;
}

/** The groups of mutually recursive predicates, GOAL included, each after those that it depends on. */
export function dependencyOrder(system: ClauseSystem): Component[] {
  const definitions = clausesByHead(system);
  const uses = (predicate: Predicate): Predicate[] =>
    (definitions.get(predicate) ?? []).flatMap(clause => clause.body.map(atom => atom.predicate));
  return components([...system.predicates, GOAL], uses).map(predicates => ({
    predicates,
    recursive: predicates.length > 1 || uses(predicates[0]).includes(predicates[0]),
  }));
}

/** The predicates that have a derivation, feasible or not. */
export function productivePredicates(system: ClauseSystem): Set<Predicate> {
  const users = clausesByBody(system);
  const missing = new Map<Clause, number>();
  const productive = new Set<Predicate>();
  for (const clause of system.clauses) {
    missing.set(clause, new Set(clause.body.map(atom => atom.predicate)).size);
    if (clause.body.length === 0) productive.add(clause.head.predicate);
  }
  for (const predicate of productive) {
    for (const clause of new Set(users.get(predicate))) {
      const left = missing.get(clause)! - 1;
      missing.set(clause, left);
      if (left === 0) productive.add(clause.head.predicate);
    }
  }
  return productive;
}

/** The predicates that GOAL depends on, and GOAL. */
export function relevantPredicates(system: ClauseSystem): Set<Predicate> {
  const definitions = clausesByHead(system);
  const relevant = new Set([GOAL]);
  for (const predicate of relevant) {
    for (const clause of definitions.get(predicate) ?? []) for (const atom of clause.body) relevant.add(atom.predicate);
  }
  return relevant;
}

/** The predicates at which a search from the facts first closes a cycle. Each cycle of linear clauses has one. */
export function loopHeaders(system: ClauseSystem): Set<Predicate> {
  const users = clausesByBody(system);
  const successors = (predicate: Predicate): Predicate[] =>
    (users.get(predicate) ?? []).map(clause => clause.head.predicate);
  const starts = system.clauses.filter(clause => clause.body.length === 0).map(clause => clause.head.predicate);
  const finished = new Set<Predicate>();
  const headers = new Set<Predicate>();
  for (const predicate of postorder(starts, successors)) {
    for (const next of successors(predicate)) if (!finished.has(next)) headers.add(next);
    finished.add(predicate);
  }
  return headers;
}
