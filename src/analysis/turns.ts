// Lets a long computation run in turns. It is written as if it ran alone, and has a `yield` wherever it may wait.
import { GaveUp } from "../base/errors.ts";
import type { Answer, EngineContext } from "../engine/engine.ts";

/** A method that can stop when its steps are used up, and go on later. */
export interface Resumable {
  readonly exhausted: boolean;
  round(steps: number): Promise<Answer | undefined>;
  /** Frees its solvers. */
  close(): void | Promise<void>;
}

export type Work = AsyncGenerator<void, Answer | undefined>;

export class Turns implements Resumable {
  exhausted = false;
  /** Steps that it may still take. A turn that ran over is paid back from the next ones. */
  private credit = 0;

  constructor(private readonly name: string, private readonly work: Work, private readonly context: EngineContext) {}

  async round(steps: number): Promise<Answer | undefined> {
    const { budget } = this.context;
    try {
      for (this.credit += steps; this.credit > 0;) {
        const before = budget.stepsUsed;
        const next = await this.work.next();
        this.credit -= budget.stepsUsed - before + 1;
        this.exhausted = next.done === true;
        if (next.done) return next.value;
      }
    } catch (error) {
      if (!(error instanceof GaveUp)) throw error;
      this.context.log(`${this.name}: ${error.message}`);
      this.exhausted = true;
    }
    return undefined;
  }

  async close(): Promise<void> {
    await this.work.return(undefined);
  }
}
