// Proves a system of states and steps by the least of its state that suffices. Each attempt keeps a cone of arguments,
// turns its records and mappings into numbers, and asks another engine.
import { featuresOf } from "../horn/features.ts";
import type { ClauseSystem } from "../horn/system.ts";
import { unknown, type Answer, type Engine, type EngineContext } from "../reasoning/engine.ts";
import { logicOf } from "../reasoning/logic.ts";
import { compose, unchanged, type Transformed } from "../reasoning/stage.ts";
import { inLogic } from "../smt/solver.ts";
import { withChangingTotals } from "../stages/arrays/summands.ts";
import { flatten } from "../stages/records/flatten.ts";
import { prune } from "../stages/simplify/simplify.ts";
import { toQueriedCells } from "../stages/unfold/cells.ts";
import { coneOf, sizeOf, toCone, wholeCone } from "../stages/unfold/cone.ts";
import { apart } from "./attempt.ts";

/** With `totals`, the sums of mappings are among the numbers. It never answers `unsat`. */
export function byCones(engine: Engine, { totals }: { totals: boolean }): Engine["solve"] {
  return async (system, context) => {
    const { budget } = context;
    const cones = [coneOf(system, "data", budget), coneOf(system, "control", budget), wholeCone(system)];
    for (const [i, cone] of cones.entries()) {
      if (i > 0 && sizeOf(cone) === sizeOf(cones[i - 1])) continue;
      const sliced = toCone(system, cone, budget);
      const answer = await prove(sliced.system, totals, engine, context);
      context.log(`${sizeOf(cone)} arguments in ${sliced.system.clauses.length} clauses: ${answer.verdict}`);
      if (answer.verdict === "sat" && answer.model) return { verdict: "sat", model: sliced.modelBack(answer.model) };
    }
    return unknown("no invariant of the numbers in the state was found");
  };
}

async function prove(system: ClauseSystem, totals: boolean, engine: Engine, context: EngineContext): Promise<Answer> {
  const { budget } = context;
  const stages: Transformed[] = [unchanged(system)];
  const last = (): ClauseSystem => stages.at(-1)!.system;
  if (totals) stages.push(withChangingTotals(last(), budget));
  if (featuresOf(last()).datatypes) stages.push(flatten(last(), budget));
  stages.push(prune(last(), budget));
  if (featuresOf(last()).arrays) {
    stages.push(toQueriedCells(last(), budget));
    stages.push(prune(last(), budget));
  }
  if (engine.applies?.(last()) === false) return unknown("the engine does not apply");
  const answer = await engine.solve(last(), inLogic(apart(context), logicOf(last())));
  if (answer.verdict !== "sat" || !answer.model) return answer;
  return { verdict: "sat", model: await compose(stages).modelBack(answer.model, context) };
}
