// Lets a long computation run in turns. It is written as if it ran alone, and is suspended where it asks the solver.
import type { Budget } from "../base/budget.ts";
import { GaveUp } from "../base/errors.ts";
import type { Answer, EngineContext } from "../engine/engine.ts";
import type { Outcome, Solver } from "../smt/solver.ts";
import type { Term } from "../terms/term.ts";

/** A method that can stop when its steps are used up, and go on later. */
export interface Resumable {
  readonly exhausted: boolean;
  round(steps: number): Promise<Answer | undefined>;
  /** Frees its solvers. */
  close(): void | Promise<void>;
}

/** Undefined means that it has nothing more to try. */
export type Work = (context: EngineContext) => Promise<Answer | undefined>;

/** A query that takes longer is asked again in a later turn, with twice as many. */
const FIRST_QUERY_STEPS = 60_000;

export class Turns implements Resumable {
  exhausted = false;
  private readonly budget: Budget;
  /** The steps that it has been given. A turn that ran over is paid back from the next ones. */
  private granted = 0;
  private ending: Promise<Answer | undefined> | undefined;
  private wake = (): void => undefined;
  private suspend = (): void => undefined;

  constructor(
    private readonly name: string,
    private readonly work: Work,
    private readonly outer: EngineContext,
  ) {
    this.budget = outer.budget.child();
  }

  get spent(): number {
    return this.budget.stepsUsed;
  }

  async round(steps: number): Promise<Answer | undefined> {
    if ((this.granted += steps) <= this.spent) return undefined;
    const suspended = new Promise<undefined>(resolve => (this.suspend = () => resolve(undefined)));
    this.wake();
    return Promise.race([(this.ending ??= this.run()), suspended]);
  }

  async close(): Promise<void> {
    this.budget.cancel();
    this.wake();
    await this.ending?.catch(() => undefined);
  }

  private async run(): Promise<Answer | undefined> {
    try {
      return await this.work({ ...this.outer, budget: this.budget, solver: () => this.gated(this.outer.solver()) });
    } catch (error) {
      if (!(error instanceof GaveUp)) throw error;
      this.outer.log(`${this.name}: ${error.message}`);
      return undefined;
    } finally {
      this.exhausted = true;
    }
  }

  private gated(solver: Solver): Solver {
    return {
      assert: formula => solver.assert(formula),
      push: () => solver.push(),
      pop: () => solver.pop(),
      close: () => solver.close(),
      check: (assumptions, budget) => this.check(solver, assumptions, budget),
    };
  }

  private async check(solver: Solver, assumptions: readonly Term[], budget: Budget): Promise<Outcome> {
    for (let steps = FIRST_QUERY_STEPS; ; steps *= 2) {
      if (this.spent >= this.granted) {
        budget.check();
        await new Promise<void>(resolve => {
          this.wake = resolve;
          this.suspend();
        });
        budget.check();
      }
      const outcome = await budget.attemptAsync({ steps }, part => solver.check(assumptions, part));
      if (outcome) return outcome;
    }
  }
}
