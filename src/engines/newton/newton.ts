// Solves a system one dimension at a time, each level a linear system over the summaries of those below.
import { conjoinModels, type Model } from "../../horn/model.ts";
import { isLinear, type ClauseSystem } from "../../horn/system.ts";
import { inductivePart, provesQueries } from "../../reasoning/weaken/houdini.ts";
import { within, type Context } from "../../smt/solver.ts";
import { answerBack, unknown, type Answer, type Engine, type EngineContext } from "../../reasoning/engine.ts";
import { interleave } from "../../reasoning/interleave.ts";
import { apart, attempt } from "../attempt.ts";
import { extrapolate } from "./extrapolate.ts";
import { focus } from "./focus.ts";
import { Summaries } from "./summaries.ts";

const FIRST_LEVEL_STEPS = 60_000;
/** A level that does not settle gives the next one this many times its steps. */
const GROWTH = 2;
const LAST_LEVEL = 64;
/** Most systems that settle do so before the focused run starts. */
const FOCUS_AFTER_STEPS = 30_000;
/** What an engine that counts no steps, such as Spacer, gets in place of them. */
const STEPS_PER_SECOND = 500_000;

export interface LinearEngine {
  readonly engine: Engine;
  readonly countsSteps: boolean;
}

/** The linear engines get the levels that do not settle, in this order. */
export function byNewton(linearEngines: readonly LinearEngine[]): Engine {
  const solve = async (system: ClauseSystem, context: EngineContext): Promise<Answer> => {
    const whole = (own: EngineContext): Promise<Answer | undefined> => climb(system, linearEngines, own);
    const focused = async (own: EngineContext): Promise<Answer | undefined> => {
      const stage = usesPolyhedra(own) ? await focus(system, own) : undefined;
      const answer = stage && (await climb(stage.system, linearEngines, apart(own)));
      return answer && answerBack(stage, answer, own);
    };
    const tasks = [
      { name: "all facts", share: 1, run: whole },
      { name: "the facts that the query needs", share: 1, handicap: FOCUS_AFTER_STEPS, run: focused },
    ];
    return (await interleave(tasks, context)) ?? unknown("the summaries keep growing");
  };
  return { name: "newton", solve };
}

function usesPolyhedra({ disabled }: EngineContext): boolean {
  return !disabled?.has("polyhedra");
}

async function climb(
  system: ClauseSystem,
  linearEngines: readonly LinearEngine[],
  context: EngineContext,
): Promise<Answer | undefined> {
  const summaries = new Summaries(system, context);
  try {
    for (let steps = FIRST_LEVEL_STEPS; summaries.level < LAST_LEVEL;) {
      const progress = await summaries.advance(steps);
      const dimension = summaries.level;
      if (typeof progress === "object") return { ...progress, dimension };
      if (progress === "stuck") return undefined;
      context.log(`the summary of level ${dimension} is ${progress}`);
      if (progress === "settled" && isLinear(system)) return { verdict: "sat", model: summaries.summary, dimension };
      if (progress === "settled" && !summaries.grew)
        return { verdict: "sat", model: summaries.summary, dimension: Math.max(0, dimension - 1) };
      if (summaries.isExact) context.ruledOut?.(dimension, Infinity);
      const model =
        usesPolyhedra(context) && (await proof(system, context, steps, part => extrapolate(system, summaries, part)));
      if (model) return { verdict: "sat", model, dimension };
      if (progress === "settled") continue;
      for (const linear of isLinear(system) ? [] : linearEngines) {
        const answer = await solveNextLevel(system, summaries, linear, steps, context);
        if (answer) return answer;
      }
      steps *= GROWTH;
    }
    return undefined;
  } finally {
    summaries.close();
  }
}

/** A counterexample of the level is one of the system. A model of the level is a guess at one. */
async function solveNextLevel(
  system: ClauseSystem,
  summaries: Summaries,
  { engine, countsSteps }: LinearEngine,
  steps: number,
  context: EngineContext,
): Promise<Answer | undefined> {
  const limits = countsSteps ? { steps } : { seconds: steps / STEPS_PER_SECOND };
  const answer = await within(context, limits, part => attempt(engine, summaries.linearSystem(), part));
  const dimension = summaries.level + 1;
  if (answer?.verdict === "unsat" && answer.derivation)
    return { verdict: "unsat", derivation: await summaries.derivationBack(answer.derivation), dimension };
  if (answer?.verdict !== "sat" || !answer.model) return undefined;
  const guess = conjoinModels(answer.model, summaries.complete);
  // If only one recursion was left, the level is the whole of it, and its model needs no check here.
  if (summaries.isLastLevel) return { verdict: "sat", model: guess, dimension };
  const model = await proof(system, context, steps, part => inductivePart(system, guess, part));
  return model && { verdict: "sat", model, dimension };
}

/** The invariants that `find` gives within `steps`, if they exclude the queries. */
function proof(
  system: ClauseSystem,
  context: Context,
  steps: number,
  find: (context: Context) => Promise<Model | undefined>,
): Promise<Model | undefined> {
  return within(context, { steps }, async part => {
    const invariants = await find(part);
    return invariants && (await provesQueries(system, invariants, part)) ? invariants : undefined;
  });
}
