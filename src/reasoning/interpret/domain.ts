import type { Budget } from "../../base/budget.ts";
import type { Assignment, Value } from "../../terms/evaluate.ts";
import type { Predicate, Term } from "../../terms/term.ts";

/** One way to derive a fact that the invariants do not cover yet, as the solver found it. */
export interface Transition {
  readonly predicate: Predicate;
  /** The head's arguments, and their values. A value is undefined for a sort that we do not track. */
  readonly args: readonly Term[];
  readonly point: readonly (Value | undefined)[];
  /** What holds of the clause's variables on this way, and one solution of it. */
  readonly formula: Term;
  readonly model: Assignment;
}

/** Sets of facts. The solver confirms the fixpoint, so a domain answers only for precision and for termination. */
export interface Domain<V> {
  /** Law: holds the transition's point, and one clause has finitely many images or the domain has finite height. */
  image(transition: Transition, budget: Budget): V;
  join(predicate: Predicate, left: V, right: V, budget: Budget): V;
  /** `round` counts the times that this set has grown along a cycle. Absent where the height is finite. */
  widen?(predicate: Predicate, old: V, larger: V, round: number, budget: Budget): V;
  /** Narrowing needs it. A `true` must be right. */
  includes?(outer: V, inner: V, budget: Budget): boolean;
  /** Over the predicate's parameters. */
  formula(predicate: Predicate, value: V, budget: Budget): Term;
}
