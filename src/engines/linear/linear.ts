// Where the shape of the clauses bounds the dimension, engines for linear clauses get the whole problem.
import { GOAL, type ClauseSystem } from "../../horn/system.ts";
import { answerBack, type Answer, type Engine, type EngineContext } from "../../reasoning/engine.ts";
import { compose } from "../../reasoning/stage.ts";
import { linearForm } from "../../stages/dimension/linear-part.ts";
import { dimensionCeilings } from "../../stages/dimension/shape.ts";
import { simplify } from "../../stages/simplify/simplify.ts";
import { attempt } from "../attempt.ts";

export function byLinearForm(engine: Engine): Engine {
  const solve = async (system: ClauseSystem, context: EngineContext): Promise<Answer> => {
    const dimension = dimensionCeilings(system, context.budget).get(GOAL)!;
    const linear = linearForm(system, dimension, context.budget);
    const stage = compose([linear, simplify(linear.system, context.budget, { merge: "inlined" })]);
    const answer = await answerBack(stage, await attempt(engine, stage.system, context), context);
    return answer.verdict === "unknown" ? answer : { ...answer, dimension };
  };
  return { name: "linear", solve };
}
