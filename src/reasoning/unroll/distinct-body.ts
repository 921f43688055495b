import { cached } from "../../base/collections.ts";
import type { Atom, Clause, ClauseSystem } from "../../horn/system.ts";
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

/** The system with each repeated atom of a body once. */
export function withDistinctBodies({ predicates, clauses }: ClauseSystem): ClauseSystem {
  return { predicates, clauses: clauses.map(clause => ({ ...clause, body: distinctBody(clause).atoms })) };
}
