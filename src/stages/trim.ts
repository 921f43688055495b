import { productivePredicates, relevantPredicates } from "../horn/dependencies.ts";
import type { ClauseSystem } from "../horn/system.ts";
import { FALSE, TRUE } from "../terms/term.ts";
import type { Transformed } from "../reasoning/stage.ts";

/**
 * Drops the unproductive predicates, and then those that the query does not reach. The clauses that stay are
 * the same objects. On the way back the first kind is `false` and the second `true`.
 */
export function trim(old: ClauseSystem): Transformed {
  const productive = productivePredicates(old);
  const usable = old.clauses.filter(clause => clause.body.every(atom => productive.has(atom.predicate)));
  const relevant = relevantPredicates({ predicates: old.predicates, clauses: usable });
  return {
    system: {
      predicates: old.predicates.filter(predicate => relevant.has(predicate)),
      clauses: usable.filter(clause => relevant.has(clause.head.predicate)),
    },
    modelBack: async model =>
      new Map(
        old.predicates.map(predicate => [
          predicate,
          relevant.has(predicate) ? (model.get(predicate) ?? TRUE) : productive.has(predicate) ? TRUE : FALSE,
        ]),
      ),
    derivationBack: async derivation => derivation,
  };
}
