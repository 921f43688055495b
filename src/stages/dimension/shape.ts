// What the shape of the clauses says about dimension, with their constraints ignored.
import { Budget } from "../../base/budget.ts";
import { dependencyOrder, productivePredicates } from "../../horn/dependencies.ts";
import { nodeDimension } from "../../horn/derivation.ts";
import { clausesByBody, clausesByHead, type Clause, type ClauseSystem } from "../../horn/system.ts";
import type { Predicate } from "../../terms/term.ts";

function dimensionBy(dimensions: ReadonlyMap<Predicate, number>, { body }: Clause): number {
  return nodeDimension(body.map(atom => dimensions.get(atom.predicate)!));
}

/** For each productive predicate, and `false`, the least dimension of its trace trees. */
export function leastDimensions(system: ClauseSystem, budget = new Budget()): Map<Predicate, number> {
  const least = new Map<Predicate, number>();
  const users = clausesByBody(system);
  const missing = new Map(
    system.clauses.map(clause => [clause, new Set(clause.body.map(atom => atom.predicate)).size]),
  );
  // Dijkstra's order, as Knuth extends it to grammars: a node is never lower than a child, nor two higher.
  let current = system.clauses.filter(clause => clause.body.length === 0).map(clause => clause.head.predicate);
  for (let d = 0; current.length > 0; d++) {
    const next: Predicate[] = [];
    for (const predicate of current) {
      if (least.has(predicate)) continue;
      least.set(predicate, d);
      for (const clause of users.get(predicate) ?? []) {
        budget.tick();
        missing.set(clause, missing.get(clause)! - 1);
        if (missing.get(clause) === 0) (dimensionBy(least, clause) === d ? current : next).push(clause.head.predicate);
      }
    }
    current = next;
  }
  return least;
}

/** For each productive predicate, and `false`, a bound on the dimension of its trace trees; Infinity just if there is none. */
export function dimensionCeilings(old: ClauseSystem, budget = new Budget()): Map<Predicate, number> {
  const productive = productivePredicates(old);
  const system = {
    ...old,
    clauses: old.clauses.filter(clause => clause.body.every(atom => productive.has(atom.predicate))),
  };
  const definitions = clausesByHead(system);
  const ceilings = new Map<Predicate, number>();
  for (const { predicates } of dependencyOrder(system)) {
    if (!productive.has(predicates[0])) continue;
    // Each member's trees are subtrees of every other's, so the members share one value.
    let dimension = 0;
    for (const clause of predicates.flatMap(predicate => definitions.get(predicate)!)) {
      budget.tick(clause.body.length + 1);
      const below = clause.body.flatMap(atom => ceilings.get(atom.predicate) ?? []);
      const recursive = clause.body.length - below.length;
      // A recursive call may match its highest sibling and so pass it by one, but no further.
      const reached =
        recursive > 1
          ? Infinity
          : recursive === 1
            ? below.reduce((a, b) => Math.max(a, b + 1), 0)
            : nodeDimension(below);
      dimension = Math.max(dimension, reached);
    }
    for (const predicate of predicates) ceilings.set(predicate, dimension);
  }
  return ceilings;
}
