// The dimensions that the trees of each predicate can have, judging by the shape of the clauses alone.
import { cached } from "../../base/collections.ts";
import { dependencyOrder } from "../../horn/dependencies.ts";
import { nodeDimension } from "../../horn/derivation.ts";
import { clausesByBody, clausesByHead, type Atom, type Clause, type ClauseSystem } from "../../horn/system.ts";
import type { Predicate } from "../../terms/term.ts";

/** A body with each repeated atom once: one sub-derivation serves all its occurrences. */
export interface DistinctBody {
  readonly atoms: readonly Atom[];
  /** For each atom of the clause's body, its index in `atoms`. */
  readonly indexes: readonly number[];
}

const bodies = new WeakMap<Clause, DistinctBody>();

export function distinctBody(clause: Clause): DistinctBody {
  return cached(bodies, clause, () => {
    const atoms: Atom[] = [];
    const seen = new Map<Predicate, Map<string, number>>();
    const indexes = clause.body.map(atom =>
      cached(
        cached(seen, atom.predicate, () => new Map<string, number>()),
        atom.args.map(arg => arg.id).join(" "),
        () => atoms.push(atom) - 1,
      ),
    );
    return { atoms, indexes };
  });
}

/** The least dimension of a tree, with repeated atoms counted once. A predicate without any tree is missing. */
export function lowestDimensions(system: ClauseSystem): Map<Predicate, number> {
  const lowest = new Map<Predicate, number>();
  const users = clausesByBody(system);
  const pending = new Set(system.clauses.filter(clause => clause.body.length === 0));
  for (const clause of pending) {
    pending.delete(clause);
    const dimension = nodeDimension(distinctBody(clause).atoms.map(atom => lowest.get(atom.predicate) ?? Infinity));
    const { predicate } = clause.head;
    if (dimension >= (lowest.get(predicate) ?? Infinity)) continue;
    lowest.set(predicate, dimension);
    for (const user of users.get(predicate) ?? []) pending.add(user);
  }
  return lowest;
}

/** A bound on the dimension of every tree, counted in the same way. Infinity if a recursion branches. */
export function highestDimensions(system: ClauseSystem): Map<Predicate, number> {
  const highest = new Map<Predicate, number>();
  const definitions = clausesByHead(system);
  for (const { predicates } of dependencyOrder(system)) {
    const members = new Set(predicates);
    const children = predicates
      .flatMap(predicate => definitions.get(predicate) ?? [])
      .map(clause => distinctBody(clause).atoms);
    let bound = children.some(atoms => atoms.filter(atom => members.has(atom.predicate)).length > 1) ? Infinity : 0;
    for (let before = -1; before < bound;) {
      before = bound;
      for (const atoms of children)
        bound = Math.max(bound, nodeDimension(atoms.map(atom => highest.get(atom.predicate) ?? before)));
    }
    for (const predicate of predicates) highest.set(predicate, bound);
  }
  return highest;
}
