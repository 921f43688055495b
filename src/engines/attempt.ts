import { GaveUp } from "../base/errors.ts";
import { unknown, type Answer, type Engine, type EngineContext } from "../reasoning/engine.ts";
import type { ClauseSystem } from "../horn/system.ts";
import { within } from "../smt/solver.ts";
import type { Levels, Part } from "../stages/dimension/levels.ts";

/** The context for a derived system, whose invariants and progress mean nothing to the other lanes. */
export function apart(context: EngineContext): EngineContext {
  return { ...context, publish: () => {}, hints: () => [], achieved: undefined, ruledOut: undefined };
}

/** Runs an engine on a derived system. */
export async function attempt(
  engine: Engine,
  system: ClauseSystem,
  context: EngineContext,
  seconds?: number,
): Promise<Answer> {
  if (system.clauses.length === 0) return { verdict: "sat", model: new Map() };
  try {
    return (await within(apart(context), { seconds }, part => engine.solve(system, part))) ?? unknown("timeout");
  } catch (error) {
    if (error instanceof GaveUp) return unknown(error.message);
    throw error;
  }
}

/** The levels of a safe part, or else the answer for the whole. */
export async function attemptPart(
  engine: Engine,
  part: Part,
  context: EngineContext,
  seconds?: number,
): Promise<{ levels: Levels } | Answer> {
  const answer = await attempt(engine, part.system, context, seconds);
  if (answer.verdict === "sat" && answer.model) return { levels: await part.levelsBack(answer.model, context) };
  if (answer.verdict === "unsat" && answer.derivation)
    return { verdict: "unsat", derivation: await part.derivationBack(answer.derivation, context) };
  return unknown(answer.reason ?? "a part was decided without a witness");
}
