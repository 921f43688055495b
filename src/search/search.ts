// All the methods in one thread: each gets its share of the steps, and can be resumed where it stopped.
import { GaveUp } from "../base/errors.ts";
import { unknown, type Answer, type EngineContext } from "../engine/engine.ts";
import { isLinear, type ClauseSystem } from "../horn/system.ts";
import { Bounded } from "./bounded.ts";
import { BackwardClosure, Closure } from "./closure.ts";
import { Forward } from "./forward.ts";
import { Induction, canInduct } from "./induction.ts";
import type { Method } from "./method.ts";
import { canProject } from "./projection.ts";
import { Shortcuts } from "./shortcuts.ts";
import { TopDown } from "./tabling.ts";
import { ByDimension, Unrolling, grammarOf } from "./unroll.ts";

const FIRST_ALLOWANCE = 20_000;
const ROUND_STEPS = 200_000;

interface Recipe {
  /** Made at its first turn, so that an easy problem pays for one method only. */
  readonly start: () => Method | undefined;
  readonly share: number;
  /** Whether it can find a model, and so is of use even when there is no counterexample. */
  readonly proves?: boolean;
}

interface Runner extends Recipe {
  method?: Method;
  spent: number;
  /** The steps that one unit of its work may take. It doubles when a unit is cut short. */
  allowance: number;
}

export class Search {
  private runners: Runner[];
  /** For each bound on dimension, the depth up to which no counterexample exists. */
  private readonly depths = new Map<number, number>();
  /** Steps that earlier rounds took beyond what they were given. */
  private debt = 0;

  constructor(
    system: ClauseSystem,
    private readonly context: EngineContext,
  ) {
    const closure = (): Method | undefined => (canProject(system) ? new Closure(system, context) : undefined);
    const plan: Recipe[] = isLinear(system)
      ? [
          { share: 4, start: () => new Bounded(system, false, context) },
          { share: 1, start: () => new Forward(system, context.seed) },
          { share: 2, start: () => (canInduct(system) ? new Induction(system, context) : undefined), proves: true },
          { share: 2, start: closure, proves: true },
          {
            share: 1,
            start: () => (canProject(system) ? new BackwardClosure(system, context) : undefined),
            proves: true,
          },
          { share: 1, start: () => new Bounded(system, true, context) },
        ]
      : [
          { share: 3, start: () => new TopDown(system, context.seed) },
          { share: 3, start: () => new ByDimension(system, context) },
          { share: 3, start: () => new Unrolling(grammarOf(system), Infinity, new Shortcuts(), context) },
          { share: 1, start: () => new Forward(system, context.seed) },
          { share: 1, start: closure, proves: true },
        ];
    this.runners = plan.map(recipe => ({ ...recipe, spent: 0, allowance: FIRST_ALLOWANCE }));
  }

  /** Whether further rounds can find nothing. */
  get exhausted(): boolean {
    return this.runners.length === 0;
  }

  /** Such as "no counterexample up to dimension 2, depth 14". Undefined while nothing is ruled out. */
  get ruledOut(): string | undefined {
    const known = [...this.depths].filter(([, depth]) => depth > 0).sort(([a], [b]) => (a < b ? -1 : 1));
    const best = known.filter(([, depth], i) => known.slice(i + 1).every(([, other]) => other < depth));
    const phrases = best.map(([dimension, depth]) =>
      [dimension < Infinity && `dimension ${dimension}`, depth < Infinity && `depth ${depth}`]
        .filter(Boolean)
        .join(", "),
    );
    if (phrases.length === 0) return undefined;
    return phrases[0] === ""
      ? "no counterexample exists, but no model was found"
      : `no counterexample up to ${phrases.join(", nor up to ")}`;
  }

  /**
   * Works for about `steps` steps. A solver query that needs more may overrun, and later rounds are shorter for it.
   * Throws OutOfBudget when the context's own budget ends. After an answer the search is exhausted.
   */
  async round(steps: number): Promise<Answer | undefined> {
    const { budget } = this.context;
    for (this.debt -= steps; this.debt < 0 && !this.exhausted;) {
      await budget.breathe();
      const runner = this.runners.reduce((best, each) =>
        each.spent / each.share < best.spent / best.share ? each : best,
      );
      const before = budget.stepsUsed;
      const answer = await this.turn(runner);
      const used = budget.stepsUsed - before + 1;
      runner.spent += used;
      this.debt += used;
      if (answer) {
        this.close();
        return answer;
      }
    }
    return undefined;
  }

  /** Frees the solvers. Call it in a `finally`. */
  close(): void {
    this.drop(() => true);
  }

  private async turn(runner: Runner): Promise<Answer | undefined> {
    const { context } = this;
    const method = (runner.method ??= runner.start());
    let ended = method?.ended;
    if (method && ended === undefined) {
      try {
        const done = await context.budget.attemptAsync({ steps: runner.allowance }, async budget => ({
          answer: await method.advance({ ...context, budget }),
        }));
        if (done?.answer) return done.answer;
        if (!done) runner.allowance *= 2;
        ended = method.ended;
      } catch (error) {
        if (!(error instanceof GaveUp)) throw error;
        ended = error.message;
      }
    }
    for (const [dimension, depth] of method?.depths ?? [])
      this.depths.set(dimension, Math.max(depth, this.depths.get(dimension) ?? 0));
    if (method && ended !== undefined) context.log(`${method.name} stops: ${ended}`);
    if (!method || ended !== undefined) this.drop(each => each === runner);
    if (this.depths.get(Infinity) === Infinity) this.drop(each => !each.proves);
    return undefined;
  }

  private drop(isDone: (runner: Runner) => boolean): void {
    for (const runner of this.runners.filter(isDone)) runner.method?.close();
    this.runners = this.runners.filter(each => !isDone(each));
  }
}

export async function search(system: ClauseSystem, context: EngineContext): Promise<Answer> {
  const searching = new Search(system, context);
  try {
    while (!searching.exhausted) {
      const answer = await searching.round(ROUND_STEPS);
      if (answer) return answer;
    }
    return unknown(searching.ruledOut ?? "the search found no counterexample");
  } finally {
    searching.close();
  }
}
