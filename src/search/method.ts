import { unknown, type Answer } from "../engine/engine.ts";
import type { Context } from "../smt/solver.ts";

/** A way of searching that works in small units, so that several can share one thread. */
export interface Method {
  readonly name: string;
  /** Why it can do no more, once that is so. */
  readonly ended: string | undefined;
  /** For bounds on dimension, the depth up to which it has ruled out every counterexample. Either may be Infinity. */
  readonly depths?: ReadonlyMap<number, number>;
  /** Does one unit of work. If the budget ends first, the method stays sound and may be asked again. */
  advance(context: Context): Promise<Answer | undefined>;
  close(): void;
}

/** Runs one method alone, until it answers or ends. */
export async function runMethod(method: Method, context: Context): Promise<Answer> {
  try {
    while (method.ended === undefined) {
      await context.budget.breathe();
      const answer = await method.advance(context);
      if (answer) return answer;
    }
    return unknown(method.ended);
  } finally {
    method.close();
  }
}
