import type { Transformed } from "../../stages/stage.ts";
import { stepsOf, type Step } from "../../horn/derivation.ts";
import { GOAL_ATOM, isQuery, type Clause, type ClauseSystem } from "../../horn/system.ts";
import { not } from "../../terms/build.ts";
import { TRUE } from "../../terms/term.ts";

/** A linear system with every clause turned round: it derives the facts from which a query can be reached. */
export function reverse(old: ClauseSystem): Transformed {
  const sources = new Map(
    old.clauses.map((clause): [Clause, Clause] => [
      { ...clause, head: clause.body[0] ?? GOAL_ATOM, body: isQuery(clause) ? [] : [clause.head] },
      clause,
    ]),
  );
  return {
    system: { predicates: old.predicates, clauses: [...sources.keys()] },
    modelBack: async model => new Map(old.predicates.map(predicate => [predicate, not(model.get(predicate) ?? TRUE)])),
    derivationBack: async derivation =>
      stepsOf(derivation).reduceRight(
        (premises: Step[], step) => [
          { clause: sources.get(step.clause)!, fact: step.premises[0]?.fact ?? [], premises, values: step.values },
        ],
        [],
      )[0],
  };
}
