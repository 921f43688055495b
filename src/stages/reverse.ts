import type { Transformed } from "../reasoning/stage.ts";
import type { Step } from "../horn/derivation.ts";
import { repeatSteps } from "../horn/repeat.ts";
import { inputsOf, iterationOf, repetitionOf, stepAfter } from "../horn/repetition.ts";
import { GOAL_ATOM, isQuery, type Clause, type ClauseSystem } from "../horn/system.ts";
import { not } from "../terms/build.ts";
import { TRUE } from "../terms/term.ts";

/** A linear system with every clause turned round: it derives the facts from which a query can be reached. */
export function reverse(old: ClauseSystem): Transformed {
  const sources = new Map(
    old.clauses.map((clause): [Clause, Clause] => [
      { ...clause, head: clause.body[0] ?? GOAL_ATOM, body: isQuery(clause) ? [] : [clause.head] },
      clause,
    ]),
  );
  /** Puts the steps from `last` down to `end`, which is not one of them, on top of `premises`. */
  const turn = (last: Step, end: Step | undefined, premises: Step[]): Step[] => {
    for (let step: Step | undefined = last; step && step !== end; step = inputsOf(step).at(0)) {
      const loop = repetitionOf(step);
      if (loop) {
        const iterate = (index: bigint, previous: Step): Step => {
          const start = stepAfter({ ...loop, count: loop.count - 1n - index });
          return turn(iterationOf(loop, loop.count - 1n - index, start), start, [previous])[0];
        };
        premises = [repeatSteps(premises[0], loop.count, iterate)];
      } else {
        const fact = step.premises[0]?.fact ?? [];
        premises = [{ clause: sources.get(step.clause)!, fact, premises, values: step.values }];
      }
    }
    return premises;
  };
  return {
    system: { predicates: old.predicates, clauses: [...sources.keys()] },
    modelBack: async model => new Map(old.predicates.map(predicate => [predicate, not(model.get(predicate) ?? TRUE)])),
    derivationBack: async derivation => turn(derivation, undefined, [])[0],
  };
}
