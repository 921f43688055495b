import { Effort } from "./limits.ts";

/** Thrown by a poll. `budget` is the one that ran out, so a caller can tell its own limit from an outer one. */
export class OutOfBudget extends Error {
  constructor(
    readonly budget: Budget,
    reason: string,
  ) {
    super(reason);
  }
}

export interface Limits {
  readonly seconds?: number;
  /** One step is about a microsecond of work: a node visited, a row combined. Steps repeat exactly; time does not. */
  readonly steps?: number;
  /** Default: that of the budget which this one is part of. */
  readonly effort?: Effort;
}

/** What a budget knows of the world outside its computation. */
export interface Monitor {
  /** Milliseconds on a clock that stands still while the work is paused. */
  now(): number;
  /** The reason to stop, if there is one. It may block while the work is paused. */
  interruption(): string | undefined;
  /** For work that shares its thread: settles when it is this work's turn. */
  turn?(): Promise<void>;
}

const UNWATCHED: Monitor = { now: () => performance.now(), interruption: () => undefined };
const STEPS_BETWEEN_LOOKS = 2000;
const WAIT_POLL_MS = 10;
const BREATH_MS = 25;
let lastBreath = 0;

/** A limit on work. It is polled, because a busy loop never sees an AbortSignal. */
export class Budget {
  readonly effort: Effort;
  private used = 0;
  private untilLook = STEPS_BETWEEN_LOOKS;
  private cancellation: string | undefined;
  private readonly steps: number;
  private readonly deadline: number;

  constructor(
    limits: Limits = {},
    readonly monitor: Monitor = UNWATCHED,
    private readonly parent?: Budget,
  ) {
    this.effort = limits.effort ?? parent?.effort ?? new Effort();
    this.steps = limits.steps ?? Infinity;
    this.deadline = limits.seconds === undefined ? Infinity : monitor.now() + limits.seconds * 1000;
  }

  /** A part of this budget: its steps count here too, and it ends when this one does. */
  child(limits: Limits = {}): Budget {
    return new Budget(limits, this.monitor, this);
  }

  get stepsUsed(): number {
    return this.used;
  }

  get stepsLeft(): number {
    return Math.min(this.steps - this.used, this.parent?.stepsLeft ?? Infinity);
  }

  get secondsLeft(): number {
    return Math.min((this.deadline - this.monitor.now()) / 1000, this.parent?.secondsLeft ?? Infinity);
  }

  cancel(reason = "cancelled"): void {
    this.cancellation ??= reason;
  }

  /** Counts work, and throws OutOfBudget when it must stop. Cheap enough for inner loops. */
  tick(steps = 1): void {
    this.parent?.tick(steps);
    if ((this.used += steps) > this.steps) throw new OutOfBudget(this, "step limit reached");
    if ((this.untilLook -= steps) < 0) this.look();
  }

  /** Throws OutOfBudget if the work must stop now. The outermost budget that has ended is the one named. */
  check(): void {
    this.parent?.check();
    if (this.used > this.steps) throw new OutOfBudget(this, "step limit reached");
    this.look();
  }

  private look(): void {
    this.untilLook = STEPS_BETWEEN_LOOKS;
    const reason = this.cancellation ?? (this.parent ? undefined : this.monitor.interruption());
    if (reason !== undefined) throw new OutOfBudget(this, reason);
    if (this.deadline !== Infinity && this.monitor.now() > this.deadline) throw new OutOfBudget(this, "timeout");
  }

  /** Waits for another process or thread, but no longer than the budget lasts. */
  wait<T>(promise: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      const timer = setInterval(() => {
        try {
          this.check();
        } catch (error) {
          clearInterval(timer);
          reject(error);
        }
      }, WAIT_POLL_MS);
      promise.finally(() => clearInterval(timer)).then(resolve, reject);
    });
  }

  /** Now and then gives the event loop a turn, so that signals and messages arrive, and engines that share the thread run. */
  async breathe(): Promise<void> {
    await this.monitor.turn?.();
    if (performance.now() - lastBreath > BREATH_MS) {
      await new Promise(resolve => setImmediate(resolve));
      lastBreath = performance.now();
    }
    this.check();
  }

  /** Runs `work` on a part of this budget. Gives undefined if that part runs out; an outer limit still throws. */
  attempt<T>(limits: Limits, work: (budget: Budget) => T): T | undefined {
    const part = this.child(limits);
    try {
      return work(part);
    } catch (error) {
      return part.absorb(error);
    }
  }

  async attemptAsync<T>(limits: Limits, work: (budget: Budget) => Promise<T>): Promise<T | undefined> {
    const part = this.child(limits);
    try {
      return await work(part);
    } catch (error) {
      return part.absorb(error);
    }
  }

  private absorb(error: unknown): undefined {
    if (error instanceof OutOfBudget && error.budget === this) return undefined;
    throw error;
  }
}
