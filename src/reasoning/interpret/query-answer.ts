// Query-answer specialisation (Kafle and Gallagher, "Constraint specialisation in Horn clause verification", PEPM 2015).
// Bottom-up analysis of the query-answer form simulates a top-down run from the query: p_q holds of the calls that
// the query can make, and p_a of their answers.
import { restrict } from "../strengthen.ts";
import type { Transformed } from "../stage.ts";
import { instantiate, type Model } from "../../horn/model.ts";
import { GOAL, type Atom, type Clause, type ClauseSystem } from "../../horn/system.ts";
import { and, implies } from "../../terms/build.ts";
import { TRUE, type Predicate } from "../../terms/term.ts";

export interface QueryAnswer {
  readonly system: ClauseSystem;
  /** Gives the calls and the answers of each predicate what the predicate has. */
  lift<T>(table: ReadonlyMap<Predicate, T>): Map<Predicate, T>;
  /** The old system, kept to the answers. `invariants` must satisfy all of `system` but its queries. */
  specialise(invariants: Model): Transformed;
}

export function queryAnswer(old: ClauseSystem): QueryAnswer {
  const copies = (suffix: string): Map<Predicate, Predicate> =>
    new Map(old.predicates.map(predicate => [predicate, { name: predicate.name + suffix, sorts: predicate.sorts }]));
  const calls = copies("_q");
  const answers = copies("_a");
  const call = ({ predicate, args }: Atom): Atom => ({ predicate: calls.get(predicate)!, args });
  const answer = ({ predicate, args }: Atom): Atom => ({ predicate: answers.get(predicate) ?? GOAL, args });
  const clauses = old.clauses.flatMap((clause): Clause[] => {
    const called = clause.head.predicate === GOAL ? [] : [call(clause.head)];
    const answered = clause.body.map(answer);
    return [
      { ...clause, head: answer(clause.head), body: [...called, ...answered] },
      ...clause.body.map((atom, i) => ({ ...clause, head: call(atom), body: [...called, ...answered.slice(0, i)] })),
    ];
  });
  return {
    system: { predicates: [...calls.values(), ...answers.values()], clauses },
    lift: table =>
      new Map(
        [...table].flatMap(([predicate, value]) => [
          [calls.get(predicate)!, value],
          [answers.get(predicate)!, value],
        ]),
      ),
    specialise: invariants =>
      restrict(
        old,
        clause =>
          [clause.head, ...clause.body].flatMap(atom =>
            atom.predicate === GOAL ? [] : [instantiate(invariants.get(answers.get(atom.predicate)!)!, atom)],
          ),
        // p_a alone is no invariant of p: it says nothing of the facts that the query never asks for.
        model =>
          new Map(
            old.predicates.map(predicate => [
              predicate,
              implies(
                invariants.get(calls.get(predicate)!)!,
                and([invariants.get(answers.get(predicate)!)!, model.get(predicate) ?? TRUE]),
              ),
            ]),
          ),
      ),
  };
}
