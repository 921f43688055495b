// Tree automata-based refinement (Kafle and Gallagher, VMCAI 2015). A spurious counterexample of the polyhedral
// analysis is taken out of the clauses by automata difference, which splits predicates, and the analysis is repeated.
import { removeTraces } from "../../stages/dimension/remove-traces.ts";
import { unknown, type Answer, type Engine, type EngineContext } from "../../reasoning/engine.ts";
import { compose, unchanged, type Transformed } from "../../reasoning/stage.ts";
import type { ClauseSystem } from "../../horn/system.ts";
import { runPass } from "../../reasoning/interpret/passes.ts";
import { NO_SPLITS } from "../../reasoning/interpret/splits.ts";
import { realize, treeSize } from "../../reasoning/unroll/trace.ts";
import { vocabularyOf } from "../../reasoning/interpret/vocabulary.ts";

const LARGEST_TRACE = 60;
const MOST_CLAUSES = 1500;

export async function refineByDifference(system: ClauseSystem, context: EngineContext): Promise<Answer | undefined> {
  const stages: Transformed[] = [unchanged(system)];
  for (let round = 1; !context.budget.effort.exceeds("removedTraces", round); round++) {
    for (const backward of [true, false]) {
      const before = compose(stages);
      const result = await runPass(
        { domain: "convex", backward },
        before.system,
        NO_SPLITS,
        vocabularyOf(before.system, context.budget),
        context,
      );
      if (result.safe)
        return { verdict: "sat", model: await compose([before, result.stage]).modelBack(new Map(), context) };
      if (!result.suspect) {
        stages.push(result.stage);
      } else {
        if (treeSize(result.suspect) > LARGEST_TRACE) return undefined;
        const found = await realize(result.suspect, context);
        if (found === "unknown") return undefined;
        if (found !== "infeasible")
          return { verdict: "unsat", derivation: await before.derivationBack(found, context) };
        stages.push(
          removeTraces(before.system, [result.suspect], { budget: context.budget, limits: { clauses: MOST_CLAUSES } }),
        );
        context.log(`refinement: removed spurious trace ${round}`);
      }
    }
  }
  return undefined;
}

export const refinement: Engine = {
  name: "refinement",
  solve: async (system, context) =>
    (await refineByDifference(system, context)) ?? unknown("removing spurious traces gave no proof"),
};
