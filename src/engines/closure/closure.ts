// The derivable facts as a union of cubes, from the facts or from the queries.
import type { ClauseSystem } from "../../horn/system.ts";
import { Closure } from "../../reasoning/cubes/closure.ts";
import { answerBack, type Answer, type EngineContext } from "../../reasoning/engine.ts";
import { reverse } from "../../stages/reverse.ts";

export async function forwardClosure(system: ClauseSystem, context: EngineContext): Promise<Answer> {
  const closure = new Closure(system, context);
  try {
    return await closure.saturate(context);
  } finally {
    closure.close();
  }
}

/** For a linear system. The complement of this closure is the greatest model. */
export async function backwardClosure(system: ClauseSystem, context: EngineContext): Promise<Answer> {
  const reversed = reverse(system);
  return answerBack(reversed, await forwardClosure(reversed.system, context), context);
}
