import { cached } from "../base/collections.ts";
import type { ClauseSystem } from "../horn/system.ts";
import { answerBack, type Engine } from "../reasoning/engine.ts";
import { unchanged, type Transformed } from "../reasoning/stage.ts";
import { mergeParallelClauses } from "../stages/simplify/merge.ts";

const mergedForms = new WeakMap<ClauseSystem, Transformed>();

/** An engine on the system in which parallel clauses are one. Those of a team share that system. */
export function onMergedClauses(solve: Engine["solve"]): Pick<Engine, "solve"> {
  return {
    async solve(system, context) {
      const stage = cached(
        mergedForms,
        system,
        () => mergeParallelClauses(system, context.budget) ?? unchanged(system),
      );
      return answerBack(stage, await solve(stage.system, context), context);
    },
  };
}
