// What the schedule may ask of a problem.
import { isLinear, termsOf, type ClauseSystem } from "../horn/system.ts";
import { isBasic } from "../terms/sort.ts";
import { subterms } from "../terms/walk.ts";

export interface Features {
  /** No body has two atoms. */
  readonly linear: boolean;
  /** Every argument is Int, Real or Bool. */
  readonly arithmetic: boolean;
  readonly arrays: boolean;
  /** Distinct subterms and clauses. */
  readonly size: number;
  /** Small enough to be worked on by the calling thread without delaying its signals and timers. */
  readonly small: boolean;
}

const MOST_CLAUSES_IF_SMALL = 2000;
const MOST_TERMS_IF_SMALL = 100_000;

export function featuresOf(system: ClauseSystem): Features {
  const size = subterms(system.clauses.flatMap(termsOf)).length + system.clauses.length;
  return {
    size,
    linear: isLinear(system),
    arithmetic: system.predicates.every(predicate => predicate.sorts.every(isBasic)),
    arrays: system.predicates.some(predicate => predicate.sorts.some(sort => sort.kind === "Array")),
    small: system.clauses.length <= MOST_CLAUSES_IF_SMALL && size <= MOST_TERMS_IF_SMALL,
  };
}
