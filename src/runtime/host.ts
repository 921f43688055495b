// Runs one call's jobs: on workers, and on the calling thread those that must answer an easy problem at once.
import { THIS_THREAD, childrenOf, setPaused } from "../../adapters/process/children.ts";
import { processorSeconds, residentMegabytes } from "../../adapters/process/resources.ts";
import type { Z3 } from "../../adapters/z3/locate.ts";
import { Budget } from "../base/budget.ts";
import { OUT_OF_ADDRESS_SPACE, outOfMemory } from "../base/endings.ts";
import { GaveUp } from "../base/errors.ts";
import { featuresOf } from "../horn/features.ts";
import type { Problem } from "../horn/system.ts";
import { execute, type Environment } from "../portfolio/execute.ts";
import {
  undecided,
  type Host,
  type Invariants,
  type Job,
  type Notice,
  type Outcome,
  type Task,
} from "../portfolio/job.ts";
import type { Settings, SolveOptions } from "../portfolio/options.ts";
import { Codec, packProblem, type ModelTable, type ProblemTable } from "../portfolio/transfer.ts";
import { capacity, type Claimant } from "./capacity.ts";
import { sharedCells } from "./control.ts";
import { environmentFor } from "./environment.ts";
import { startOnWorker } from "./pool.ts";

/** About what each takes once it has worked for a second on a small problem. */
const MEGABYTES = { thread: 60, binary: 30, wasm: 140 };
const MEGABYTES_PER_TERM = 0.0005;
/** A job that holds the calling thread for longer moves to a worker, since other calls and the scheduler wait for their timers. */
const LONGEST_BLOCKING_MS = { crowded: 150, alone: 500 };
const HEARTBEAT_MS = 25;
/** Spacer gets our encoding of the problem, and makes a proof, so it may need more than z3 would on the input. */
const SPACER_GENEROSITY = 2;
const MOVED = "it moves to a worker";

let calls = 0;
/** Pausing a local job stops all of this thread's children, so only one job at a time may have some. */
let localTaken = false;

export class ThreadHost implements Host, Claimant {
  readonly jobs: number;
  readonly memory: number;
  wake = (): void => undefined;
  private readonly call = calls++;
  private readonly decided = sharedCells(1);
  private readonly settings: Settings;
  readonly environment: Environment;
  private readonly tasks = new Set<Task>();
  private starting = 0;
  private tables: { problem: ProblemTable; hints?: ModelTable; codec: Codec } | undefined;

  /** `deadline` is on the clock of `performance.now()`. Call `close` in a `finally`. */
  constructor(
    private readonly problem: Problem,
    private readonly options: SolveOptions & { jobs: number; memory: number },
    private readonly z3: Z3 | undefined,
    private readonly deadline: number,
  ) {
    this.jobs = options.jobs;
    this.memory = options.memory;
    const { parameters, resourceLimit } = options;
    this.settings = {
      ...options,
      hints: undefined,
      engines: undefined,
      signal: undefined,
      onProgress: undefined,
      onStatus: undefined,
      deadline: Date.now() + deadline - performance.now(),
      parameters:
        resourceLimit === undefined
          ? parameters
          : { ...parameters, rlimit: `${Math.min(SPACER_GENEROSITY * resourceLimit, 2 ** 32 - 1)}` },
    } as Settings;
    const { hints, engines: plugins } = options;
    this.environment = environmentFor({
      problem,
      settings: this.settings,
      z3,
      hints,
      plugins,
      codec: () => this.packed().codec,
    });
    capacity.join(this);
  }

  close(): void {
    capacity.leave(this);
  }

  cores(): number {
    return capacity.coresOf(this);
  }

  megabytes(): number {
    return capacity.megabytes();
  }

  processorSeconds(): number {
    return processorSeconds();
  }

  holding(): number {
    return [...this.tasks].reduce((sum, task) => sum + task.megabytes(), 0);
  }

  mustYield(): boolean {
    return capacity.mustYield(this);
  }

  takeRoom(job: Job): boolean {
    // One job may always start, since it may be all that is needed.
    if (!capacity.idle && !capacity.fits(this.sizeOf(job), this.memory)) return false;
    capacity.reserve(this.sizeOf(job));
    this.starting++;
    return true;
  }

  get busy(): boolean {
    return this.starting + this.tasks.size > 0;
  }

  get loading(): boolean {
    return capacity.crowded && [...this.tasks].some(task => task.isLoading?.());
  }

  private sizeOf({ family }: Job): number {
    const z3 = family === "spacer" ? MEGABYTES[this.z3!.kind] : 0;
    return MEGABYTES.thread + featuresOf(this.problem).size * MEGABYTES_PER_TERM + z3;
  }

  start(job: Job, local: boolean, notify: (notice: Notice) => void): Task {
    this.starting--;
    const here = local && !localTaken && !capacity.crowded;
    const task =
      job.family === "plugin"
        ? this.startHere(job, notify)
        : here
          ? this.startMovable(job, notify)
          : this.startAway(job, notify);
    this.tasks.add(task);
    const forget = (): void => void this.tasks.delete(task);
    task.outcome.then(forget, forget);
    return task;
  }

  private startAway(job: Job, notify: (notice: Notice) => void): Task {
    if (!capacity.hasAddressSpace) throw new GaveUp(OUT_OF_ADDRESS_SPACE);
    const { problem, hints, codec } = this.packed();
    const order = { call: this.call, problem, hints, settings: this.settings, z3: this.z3, job, decided: this.decided };
    let reserved = job.family === "spacer";
    // A native engine asks for Z3 only when it meets a hard query, and can do without.
    const refusal = (): string | undefined => {
      const size = MEGABYTES[this.z3?.kind ?? "binary"];
      if (!reserved && !capacity.fits(size, this.memory)) return outOfMemory(this.memory);
      if (!reserved) capacity.reserve(size);
      reserved = false;
      return undefined;
    };
    const task = startOnWorker(order, notify, job.family === "command" ? () => undefined : refusal);
    const outcome = task.outcome.then(({ model, derivation, ...rest }): Outcome => ({
      ...rest,
      model: model && codec.unpackModel(this.problem, model),
      derivation: derivation && codec.unpackDerivation(this.problem, derivation),
    }));
    return { ...task, outcome };
  }

  private budget(more: () => string | undefined = () => undefined): Budget {
    const interruption = (): string | undefined => {
      if (performance.now() > this.deadline) return "timeout";
      return Atomics.load(this.decided, 0) ? "another lane decided" : more();
    };
    return new Budget({}, { now: () => performance.now(), interruption });
  }

  private packed(): NonNullable<ThreadHost["tables"]> {
    if (this.tables) return this.tables;
    const { table, sorts } = packProblem(this.problem, this.budget());
    const codec = new Codec(sorts, this.problem);
    const hints = this.options.hints && codec.packModel(this.problem, this.options.hints);
    return (this.tables = { problem: table, codec, hints });
  }

  /** On the calling thread, with its children, for as long as that keeps no other call or lane waiting. */
  private startMovable(job: Job, notify: (notice: Notice) => void): Task {
    const began = performance.now();
    let heartbeat = began;
    let moving = false;
    let state: "running" | "paused" | "cancelled" = "running";
    const timer = setInterval(() => (heartbeat = performance.now()), HEARTBEAT_MS);
    const local = this.startHere(job, notify, () => {
      // A job that moves starts again, so the longer it has run, the longer it may block.
      const { crowded, alone } = LONGEST_BLOCKING_MS;
      moving ||= performance.now() - heartbeat > (capacity.crowded ? crowded : alone + 2 * (heartbeat - began));
      return moving ? MOVED : undefined;
    });
    localTaken = true;
    let moved: Task | undefined;
    const outcome = local.outcome.then(result => {
      clearInterval(timer);
      setPaused(THIS_THREAD, false);
      localTaken = false;
      if (!moving || result.certified || state === "cancelled") return result;
      moved = this.startAway(job, notify);
      if (state === "paused") moved.pause();
      return moved.outcome;
    });
    return {
      outcome: outcome.catch((error: Error) => undecided(error.message)),
      pause() {
        state = "paused";
        if (moved) moved.pause();
        else setPaused(THIS_THREAD, true);
      },
      resume() {
        state = "running";
        if (moved) moved.resume();
        else setPaused(THIS_THREAD, false);
      },
      cancel(reason, evicted) {
        state = "cancelled";
        (moved ?? local).cancel(reason, evicted);
        if (!moved) setPaused(THIS_THREAD, false);
      },
      hint: invariants => (moved ?? local).hint(invariants),
      isLoading: () => moved?.isLoading?.() ?? false,
      megabytes: () =>
        moved?.megabytes() ?? childrenOf(THIS_THREAD).reduce((sum, pid) => sum + residentMegabytes(pid), 0),
    };
  }

  private startHere(job: Job, notify: (notice: Notice) => void, interruption?: () => string | undefined): Task {
    const budget = this.budget(interruption);
    const received: Invariants[] = [];
    return {
      outcome: execute(job, this.environment, budget, { notify, received: () => received }),
      pause: () => undefined,
      resume: () => undefined,
      cancel: reason => budget.cancel(reason),
      hint: invariants => void received.push(invariants),
      megabytes: () => 0,
    };
  }
}
