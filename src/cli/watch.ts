import { getHeapStatistics } from "node:v8";
import { Budget, OutOfBudget, type Monitor } from "../base/budget.ts";
import { LONGEST_TIMER_MS, PROCESSOR_TIMEOUT, abortReason, outOfMemory } from "../base/endings.ts";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", ...(process.platform === "win32" ? [] : ["SIGXCPU"])];
const BREATH_MS = 25;
const MEMORY_POLL_MS = 20;
const PROCESSOR_POLL_MS = 100;
/** V8 aborts the process when its heap is full, so we stop before that. */
const USABLE_HEAP = 0.8;

/**
 * The limit that V8 reports includes its nursery, where nothing can stay, and whose size differs between versions.
 * A limit that was set is known exactly. One that V8 chose is many times the nursery.
 */
function oldGenerationBytes(reported: number): number {
  const flags = `${process.env.NODE_OPTIONS ?? ""} ${process.execArgv.join(" ")}`;
  const set = [...flags.matchAll(/--max[-_]old[-_]space[-_]size=(\d+)/g)].at(-1);
  return set && Number(set[1]) > 0 ? Math.min(reported, Number(set[1]) * 2 ** 20) : reported * 0.85;
}

export const TIMEOUT = "timeout";

/** What ends a whole run early: its timeout, which counts from the start of the process, a signal, or processor time or memory used up by reading. */
export class Watch implements Monitor {
  /** For work on this thread. */
  readonly budget: Budget = new Budget({}, this);
  private readonly stopper = new AbortController();
  private readonly deadline: number;
  private readonly interrupt = (name: string): void =>
    this.stopper.abort(name === "SIGXCPU" ? PROCESSOR_TIMEOUT : `interrupted by ${name}`);
  private lastBreath = 0;
  private lastMemoryPoll = 0;
  private nextProcessorPoll = 0;

  constructor(
    seconds = Infinity,
    private readonly megabytes = Infinity,
    private readonly processorSecondsLeft: () => number | undefined = () => undefined,
  ) {
    this.deadline = seconds * 1000;
    for (const name of SIGNALS) process.on(name, this.interrupt);
  }

  /** Lets signals end the process at once. For long work that never breathes, and has nothing to say when stopped. */
  releaseSignals(): void {
    for (const name of SIGNALS) process.off(name, this.interrupt);
  }

  /** Aborted by a signal to the process. */
  get signal(): AbortSignal {
    return this.stopper.signal;
  }

  get secondsLeft(): number {
    return Math.max(0, this.deadline - this.now()) / 1000;
  }

  now(): number {
    return performance.now();
  }

  /** Why no more work may start, if that is so. */
  get ended(): string | undefined {
    return this.signal.aborted ? abortReason(this.signal) : this.secondsLeft === 0 ? TIMEOUT : undefined;
  }

  interruption(): string | undefined {
    if (this.ended !== undefined || this.now() - this.lastMemoryPoll < MEMORY_POLL_MS) return this.ended;
    this.lastMemoryPoll = this.now();
    if (this.now() >= this.nextProcessorPoll) {
      const left = this.processorSecondsLeft();
      if (left === 0) return PROCESSOR_TIMEOUT;
      this.nextProcessorPoll = left === undefined ? Infinity : this.now() + PROCESSOR_POLL_MS;
    }
    if (this.megabytes < Infinity && process.memoryUsage.rss() > this.megabytes * 2 ** 20)
      return outOfMemory(this.megabytes);
    const heap = getHeapStatistics();
    return heap.used_heap_size > oldGenerationBytes(heap.heap_size_limit) * USABLE_HEAP
      ? "out of memory (NODE_OPTIONS=--max-old-space-size=MB raises the limit)"
      : undefined;
  }

  /** Whether the event loop is due a turn. Signals are heard only then. */
  get breathless(): boolean {
    return this.now() - this.lastBreath > BREATH_MS;
  }

  async breathe(): Promise<void> {
    // An immediate that is set while the loop polls runs before it polls again, so it takes two.
    await new Promise(resolve => setImmediate(() => setImmediate(resolve)));
    this.lastBreath = this.now();
  }

  /** Waits for input without polling. Throws OutOfBudget if the run ends first. */
  wait<T>(promise: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      const stop = (): void => reject(new OutOfBudget(this.budget, this.ended ?? TIMEOUT));
      const timer = this.secondsLeft * 1000 < LONGEST_TIMER_MS ? setTimeout(stop, this.secondsLeft * 1000) : undefined;
      this.signal.addEventListener("abort", stop);
      if (this.signal.aborted) stop();
      promise.then(resolve, reject).finally(() => {
        clearTimeout(timer);
        this.signal.removeEventListener("abort", stop);
      });
    });
  }
}
