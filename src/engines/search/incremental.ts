import type { Context } from "../../smt/solver.ts";
import { unknown, type Answer, type EngineContext } from "../engine.ts";

/** The state of a search that advances in small units. */
export interface IncrementalSearch {
  readonly name: string;
  /** Why it can do no more, once that is so. */
  readonly ended: string | undefined;
  /** For bounds on dimension, the depth up to which it has ruled out every counterexample. Either may be Infinity. */
  readonly depths?: ReadonlyMap<number, number>;
  /** Does one unit of work. If the budget ends first, the search stays sound and may be asked again. */
  advance(context: Context): Promise<Answer | undefined>;
  close(): void;
}

/** A unit that takes longer is cut short, so that it cannot hold a shared thread, and gets twice as many next time. */
const FIRST_UNIT_STEPS = 20_000;

/** Advances the search until it answers or ends. */
export async function runSearch(
  search: IncrementalSearch,
  context: Context & Pick<EngineContext, "ruledOut">,
): Promise<Answer> {
  try {
    for (let steps = FIRST_UNIT_STEPS; search.ended === undefined;) {
      await context.budget.breathe();
      const unit = await context.budget.attemptAsync({ steps }, async budget => ({
        answer: await search.advance({ ...context, budget }),
      }));
      if (unit?.answer) return unit.answer;
      if (!unit) steps *= 2;
      for (const [dimension, depth] of search.depths ?? []) context.ruledOut?.(dimension, depth);
    }
    return unknown(search.ended);
  } finally {
    search.close();
  }
}
