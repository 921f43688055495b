// Where the shape of the clauses bounds the dimension, engines for linear clauses get the whole problem.
import { featuresOf } from "../../horn/features.ts";
import { GOAL, type ClauseSystem } from "../../horn/system.ts";
import { linearForm } from "../../stages/dimension/linear-part.ts";
import { dimensionCeilings } from "../../stages/dimension/shape.ts";
import { simplify } from "../../stages/simplify/simplify.ts";
import { compose } from "../../stages/stage.ts";
import { answerBack, type Answer, type Engine, type EngineContext } from "../engine.ts";
import { attempt } from "./attempt.ts";

export function hasBoundedShape(system: ClauseSystem): boolean {
  const { linear, linearArithmetic, small } = featuresOf(system);
  return !linear && linearArithmetic && small && (dimensionCeilings(system).get(GOAL) ?? Infinity) < Infinity;
}

export function byLinearForm(engine: Engine): Engine {
  const solve = async (system: ClauseSystem, context: EngineContext): Promise<Answer> => {
    const dimension = dimensionCeilings(system, context.budget).get(GOAL)!;
    const linear = linearForm(system, dimension, context.budget);
    const stage = compose([linear, simplify(linear.system, context.budget, { merge: "inlined" })]);
    const answer = await answerBack(stage, await attempt(engine, stage.system, context), context);
    return answer.verdict === "unknown" ? answer : { ...answer, dimension };
  };
  return { name: "linear", applies: hasBoundedShape, solve };
}
