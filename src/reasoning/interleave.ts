// The one scheduler for work that shares a thread. Each task is written as if it ran alone, and is suspended where it
// asks a solver or calls `budget.breathe()`. Turns are counted in steps, so a run does not depend on timing.
import { Budget } from "../base/budget.ts";
import { GaveUp } from "../base/errors.ts";
import type { Context, SatResult, Solver } from "../smt/solver.ts";
import type { Term } from "../terms/term.ts";

export interface Interleaved<C, T> {
  readonly name: string;
  /** Its share of the steps. */
  readonly share: number;
  /** It starts once the others have had this many steps for each unit of their shares. */
  readonly handicap?: number;
  /** Gives undefined, or throws GaveUp, when it has nothing more to try. */
  run(context: C): Promise<T | undefined>;
  /** Asked between turns. It is ended once this is false. */
  wanted?(): boolean;
}

type LoggingContext = Context & { readonly log: (message: string) => void };

/** Turns start short, so that an easy problem is seen by all, and grow with the run. */
const SHORTEST_TURN_STEPS = 5000;
const LONGEST_TURN_STEPS = 50_000;
const TURNS_PER_RUN = 100;
/** A query that takes longer is asked again in a later turn, with twice as many. */
const FIRST_QUERY_STEPS = 60_000;

/** The first result that a task gives. The others are ended, and have freed their solvers when this settles. */
export async function interleave<C extends LoggingContext, T>(
  tasks: readonly Interleaved<C, T>[],
  context: C,
): Promise<T | undefined> {
  const all = tasks.map(task => new Coroutine(task, context));
  const start = context.budget.stepsUsed;
  try {
    for (let live = all; live.length > 0; live = live.filter(each => !each.ended)) {
      await context.budget.breathe();
      const next = live.reduce((a, b) => (b.pass < a.pass ? b : a));
      const steps = (context.budget.stepsUsed - start) / TURNS_PER_RUN;
      const result = await next.resume(Math.min(LONGEST_TURN_STEPS, Math.max(SHORTEST_TURN_STEPS, steps)));
      if (result !== undefined) return result;
      for (const each of live) if (each.task.wanted?.() === false) await each.close();
    }
    return undefined;
  } finally {
    for (const each of all) await each.close();
  }
}

class Coroutine<C extends LoggingContext, T> {
  ended = false;
  private readonly budget: Budget;
  /** The count of steps at which its turn is over. */
  private granted = 0;
  private running = false;
  /** Its clock stands still while it is suspended, so that its own time limits mean what they say. */
  private idleMilliseconds = 0;
  private started = false;
  private wake = (): void => undefined;
  private endTurn: (result: T | undefined) => void = () => undefined;
  private fail: (error: unknown) => void = () => undefined;

  constructor(
    readonly task: Interleaved<C, T>,
    private readonly outer: C,
  ) {
    const { monitor } = outer.budget;
    const own = {
      now: () => monitor.now() - this.idleMilliseconds,
      interruption: () => monitor.interruption(),
      turn: () => this.awaitTurn(),
    };
    this.budget = new Budget({}, own, outer.budget);
  }

  get pass(): number {
    return (this.task.handicap ?? 0) + this.budget.stepsUsed / this.task.share;
  }

  resume(steps: number): Promise<T | undefined> {
    this.granted = this.budget.stepsUsed + steps;
    this.running = true;
    return new Promise((resolve, reject) => {
      this.endTurn = resolve;
      this.fail = reject;
      if (this.started) this.wake();
      else void this.run();
    });
  }

  /** Lets the task unwind, so that its `finally` blocks run. */
  async close(): Promise<void> {
    this.budget.cancel();
    if (this.started && !this.ended) await this.resume(Infinity).catch(() => undefined);
    this.ended = true;
  }

  private async run(): Promise<void> {
    const { outer, task } = this;
    this.started = true;
    try {
      const result = await task.run({
        ...outer,
        budget: this.budget,
        solver: (...how) => this.gated(outer.solver(...how)),
      });
      this.ended = true;
      this.endTurn(result);
    } catch (error) {
      this.ended = true;
      if (!(error instanceof GaveUp)) return this.fail(error);
      outer.log(`${task.name}: ${error.message}`);
      this.endTurn(undefined);
    }
  }

  private async awaitTurn(): Promise<void> {
    // Counts as a step, so that work which only waits for Z3 still gives up the thread.
    this.budget.tick();
    if (!this.running || this.budget.stepsUsed < this.granted) return;
    this.budget.check();
    const { monitor } = this.outer.budget;
    const suspended = monitor.now();
    this.running = false;
    await new Promise<void>(resolve => {
      this.wake = resolve;
      this.endTurn(undefined);
    });
    this.idleMilliseconds += monitor.now() - suspended;
    this.budget.check();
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

  private async check(solver: Solver, assumptions: readonly Term[], budget: Budget): Promise<SatResult> {
    for (let steps = FIRST_QUERY_STEPS; ; steps *= 2) {
      await this.awaitTurn();
      const result = await budget.attemptAsync({ steps }, part => solver.check(assumptions, part));
      if (result) return result;
    }
  }
}
