// From Spacer's reply to a model: quickly, with predicates defined by their own clauses, or with a formula for each.
import { GaveUp } from "../../src/base/errors.ts";
import type { Model } from "../../src/horn/model.ts";
import type { ClauseSystem } from "../../src/horn/system.ts";
import type { EngineContext, FoundModel } from "../../src/reasoning/engine.ts";
import { within, type Context } from "../../src/smt/solver.ts";
import type { ModelText } from "./model-text.ts";
import { withoutOwnClauses, withoutQuantifiers, type Interpolator } from "./quantifiers.ts";

/** A model with more text than this holds copies of clauses, which are slower to read and to check than the clauses. */
const LONGEST_PLAIN = 3000;
/** After a longer search, Spacer's lemmas about predicates without recursion are worth having too. */
export const EASY_SECONDS = 1;

export interface Solution {
  readonly text: ModelText;
  /** Whether the text has only the predicates on cycles. */
  readonly partial: boolean;
  /** How long Spacer took. */
  readonly seconds: number;
}

/** The further runs of Spacer that a model may need. */
export interface Reruns {
  readonly interpolate: Interpolator;
  /** The whole reply to `get-model`. May throw GaveUp. */
  readonly wholeText: (context: EngineContext) => Promise<ModelText>;
}

export class SpacerModel {
  constructor(
    private readonly system: ClauseSystem,
    private readonly solution: Solution,
    private readonly reruns: Reruns,
    private readonly context: EngineContext,
  ) {}

  /** May be a guess. */
  async quick(): Promise<FoundModel> {
    const guess = this.guess();
    if (!guess) return { model: await this.explicit(this.context) };
    return { model: guess, explicit: (mended, later) => this.explicit(later, mended) };
  }

  private guess(): Model | undefined {
    const { text, partial, seconds } = this.solution;
    const { budget } = this.context;
    if (partial) return text.onCycles(budget);
    const isEasy = seconds <= EASY_SECONDS;
    if (text.quantified.size > 0) return (isEasy ? text.onCycles(budget) : undefined) ?? text.withoutExists(budget);
    return isEasy && text.reply.length > LONGEST_PLAIN ? text.onCycles(budget) : undefined;
  }

  /** Quantifiers stay where they cannot be removed in a few seconds. */
  async explicit(given: Context, guess?: Model): Promise<Model> {
    const { system, solution, reruns } = this;
    const { interpolate } = reruns;
    const context = { ...this.context, ...given };
    const { budget } = context;
    const around = async (model: Model | undefined, seconds: number): Promise<Model | undefined> =>
      model && within(context, { seconds }, part => withoutOwnClauses(system, model, interpolate, part));
    // Without its preprocessing, Spacer takes about ten times as long.
    const first = await around(guess, Math.min(0.5 + 15 * solution.seconds, budget.secondsLeft / 2));
    if (first) return first;
    const text = solution.partial ? await reruns.wholeText(context) : solution.text;
    const second = text.quantified.size > 0 && (await around(text.withoutExists(budget), 1 + 3 * solution.seconds));
    if (second) return second;
    const whole = text.whole(budget);
    if (!whole) throw new GaveUp("its model cannot be read");
    return withoutQuantifiers(system, whole, interpolate, 3 + 3 * solution.seconds, context);
  }
}
