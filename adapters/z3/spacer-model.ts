// From Spacer's reply to a model: quickly, with predicates defined by their own clauses, or with a formula for each.
import { GaveUp } from "../../src/base/errors.ts";
import type { EngineContext } from "../../src/engines/engine.ts";
import type { Model } from "../../src/horn/model.ts";
import type { ClauseSystem } from "../../src/horn/system.ts";
import { ImplicitModel } from "../../src/reasoning/own-clauses.ts";
import { within, type Context } from "../../src/smt/solver.ts";
import type { ModelText } from "./model-text.ts";
import { withoutOwnClauses, withoutQuantifiers, type Interpolator } from "./quantifiers.ts";

/** A model with more text than this holds copies of clauses, which are slower to read and to check than the clauses. */
const LONGEST_PLAIN = 3000;
/** After a longer search, Spacer's lemmas about predicates without recursion are worth having too. */
const EASY_SECONDS = 1;

export class SpacerModel {
  /** `seconds` is how long Spacer took. */
  constructor(
    private readonly system: ClauseSystem,
    private readonly text: ModelText,
    private readonly seconds: number,
    private readonly interpolate: Interpolator,
    private readonly context: EngineContext,
  ) {}

  /** May be an ImplicitModel, which is a guess. */
  async quick(): Promise<Model> {
    const { text, context } = this;
    const isPlain = text.quantified.size === 0;
    const lean = (isPlain && text.reply.length < LONGEST_PLAIN) || this.seconds > EASY_SECONDS;
    const guess =
      (lean ? undefined : text.onCycles(context.budget)) ?? (isPlain ? undefined : text.withoutExists(context.budget));
    return guess ? new ImplicitModel(guess, (mended, later) => this.explicit(later, mended)) : this.explicit(context);
  }

  /** Quantifiers stay where they cannot be removed in a few seconds. */
  async explicit(given: Context, guess?: Model): Promise<Model> {
    const { system, text, interpolate } = this;
    const context = { ...this.context, ...given };
    const around = (model: Model | undefined, seconds: number): Promise<Model | undefined> =>
      within(context, { seconds }, async part => model && withoutOwnClauses(system, model, interpolate, part));
    // Without its preprocessing, Spacer takes about ten times as long.
    const found =
      (await around(guess, Math.min(0.5 + 15 * this.seconds, context.budget.secondsLeft / 2))) ??
      (text.quantified.size > 0 ? await around(text.withoutExists(context.budget), 1 + 3 * this.seconds) : undefined);
    if (found) return found;
    const whole = text.whole(context.budget);
    if (!whole) throw new GaveUp("its model cannot be read");
    return withoutQuantifiers(system, whole, interpolate, 3 + 3 * this.seconds, context);
  }
}
