// Induction on dimension, which Kafle, Gallagher and Ganty leave open. A model of the instrumented system is one: its
// invariants have the dimension as a parameter. We guess it from the models for the first few dimensions, and where the
// guesses fall short an engine looks for the rest. Projecting the dimension away gives a model of P.
import { unknown, type Answer, type Engine, type EngineContext } from "../../reasoning/engine.ts";
import { conjunctions, houdini, provesQueries } from "../../reasoning/weaken/houdini.ts";
import { strengthen } from "../../reasoning/strengthen.ts";
import { compose } from "../../reasoning/stage.ts";
import type { Model } from "../../horn/model.ts";
import type { ClauseSystem } from "../../horn/system.ts";
import { within } from "../../smt/solver.ts";
import { attempt, attemptPart } from "../attempt.ts";
import { byBound } from "./bound.ts";
import type { BuildOptions } from "../../stages/dimension/copies.ts";
import { lowerPart } from "../../stages/dimension/decomposition.ts";
import { generalize } from "./generalize.ts";
import { dimensionParameter, instrument, type Instrumented } from "../../stages/dimension/instrument.ts";
import { formulaOf, type Levels } from "../../stages/dimension/levels.ts";

export interface InductionOptions extends Pick<BuildOptions, "limits"> {
  /** For each question on the way. The last, on the instrumented system, has all the time that is left. */
  readonly seconds?: number;
}

const SAMPLED_DIMENSIONS = [1, 2, 3];
const SECONDS_A_QUESTION = 1;

/** Law: the result satisfies every instrumented clause but the queries. */
export async function inductiveGeneralization(
  { system, predicates }: Instrumented,
  levels: Levels,
  context: EngineContext,
): Promise<Model> {
  const candidates = new Map(
    [...predicates].map(([source, predicate]) => [
      predicate,
      generalize(
        levels.map(level => formulaOf(level, source)),
        dimensionParameter(predicate),
      ),
    ]),
  );
  return conjunctions(await houdini(system, candidates, context));
}

/** Tries in turn to generalise over dimension, to bound it, and to solve the instrumented system with `engine`. */
export function byInduction(engine: Engine, { seconds = SECONDS_A_QUESTION, limits }: InductionOptions = {}): Engine {
  const solve = async (system: ClauseSystem, context: EngineContext): Promise<Answer> => {
    const { budget } = context;
    const instrumented = instrument(system, { budget });
    let invariants = await inductiveGeneralization(instrumented, [], context);
    for (const k of SAMPLED_DIMENSIONS) {
      const lower = await attemptPart(engine, lowerPart(system, k, { budget, limits }), context, seconds);
      if (!("levels" in lower)) {
        if (lower.verdict === "unsat") return { ...lower, dimension: k };
        break;
      }
      const found = await within(context, { seconds }, part =>
        inductiveGeneralization(instrumented, lower.levels, part),
      );
      if (!found) break;
      invariants = found;
      if (await provesQueries(instrumented.system, invariants, context)) {
        context.log(`the models up to dimension ${k} generalise to all`);
        return { verdict: "sat", model: await instrumented.modelBack(invariants, context), dimension: k };
      }
    }

    const bounded = await attempt(byBound(engine, { seconds: seconds / 2, limits }), system, context, 3 * seconds);
    if (bounded.verdict !== "unknown") return bounded;

    const stage = compose([instrumented, strengthen(instrumented.system, invariants)]);
    const answer = await attempt(engine, stage.system, context);
    if (answer.verdict === "sat" && answer.model)
      return { verdict: "sat", model: await stage.modelBack(answer.model, context) };
    if (answer.verdict === "unsat" && answer.derivation)
      return { verdict: "unsat", derivation: await stage.derivationBack(answer.derivation, context) };
    return unknown(answer.reason ?? "the instrumented system was decided without a witness");
  };
  return { name: engine.name, solve };
}
