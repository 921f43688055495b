// Runs one call's jobs: on workers, and on the calling thread those that must answer an easy problem at once.
import { watchChildren } from "../../adapters/process/children.ts";
import { residentMegabytes } from "../../adapters/process/resources.ts";
import { signalTree } from "../../adapters/process/tree.ts";
import type { Z3 } from "../../adapters/z3/locate.ts";
import { Budget } from "../base/budget.ts";
import type { Problem } from "../horn/system.ts";
import { execute, type Environment } from "../portfolio/execute.ts";
import type { Host, Invariants, Job, Notice, Outcome, Task } from "../portfolio/job.ts";
import type { Settings, SolveOptions } from "../portfolio/options.ts";
import { Codec, packProblem, type ModelTable, type ProblemTable } from "../portfolio/transfer.ts";
import { sharedCells } from "./control.ts";
import { startOnWorker } from "./pool.ts";
import { environmentFor } from "./environment.ts";

let calls = 0;
/** Pausing a local job stops all of this thread's children, so only one job at a time may have some. */
let localTaken = false;

export class ThreadHost implements Host {
  private readonly call = calls++;
  private readonly decided = sharedCells(1);
  private readonly settings: Settings;
  private readonly environment: Environment;
  private tables: { problem: ProblemTable; hints?: ModelTable; codec: Codec } | undefined;

  /** `deadline` is on the clock of `performance.now()`. */
  constructor(
    private readonly problem: Problem,
    private readonly options: SolveOptions,
    private readonly z3: Z3 | undefined,
    private readonly deadline: number,
  ) {
    this.settings = {
      ...options,
      hints: undefined,
      engines: undefined,
      signal: undefined,
      onProgress: undefined,
    } as Settings;
    this.environment = environmentFor({
      problem,
      settings: this.settings,
      z3,
      hints: options.hints,
      plugins: options.engines,
      codec: () => this.packed().codec,
    });
  }

  megabytes(): number {
    return residentMegabytes(process.pid);
  }

  start(job: Job, local: boolean, notify: (notice: Notice) => void): Task {
    if (job.family === "plugin") return this.startHere(job, notify, false);
    if (local && !localTaken) return this.startHere(job, notify, true);
    const { problem, hints, codec } = this.packed();
    const task = startOnWorker(
      { call: this.call, problem, hints, settings: this.settings, z3: this.z3, job, decided: this.decided },
      notify,
    );
    const outcome = task.outcome.then(({ model, derivation, ...rest }): Outcome => ({
      ...rest,
      model: model && codec.unpackModel(this.problem, model),
      derivation: derivation && codec.unpackDerivation(this.problem, derivation),
    }));
    return { ...task, outcome };
  }

  private budget(): Budget {
    const interruption = (): string | undefined =>
      performance.now() > this.deadline
        ? "timeout"
        : Atomics.load(this.decided, 0)
          ? "another lane decided"
          : undefined;
    return new Budget({}, { now: () => performance.now(), interruption });
  }

  private packed(): NonNullable<ThreadHost["tables"]> {
    if (this.tables) return this.tables;
    const { table, sorts } = packProblem(this.problem, this.budget());
    const codec = new Codec(sorts);
    return (this.tables = {
      problem: table,
      codec,
      hints: this.options.hints && codec.packModel(this.problem, this.options.hints),
    });
  }

  private startHere(job: Job, notify: (notice: Notice) => void, ownsChildren: boolean): Task {
    const budget = this.budget();
    const received: Invariants[] = [];
    let children: readonly number[] = [];
    let paused = false;
    const signal = (): void => children.forEach(pid => signalTree(pid, paused ? "SIGSTOP" : "SIGCONT"));
    const setPaused = (value: boolean): void => {
      if (paused === value) return;
      paused = value;
      signal();
    };
    localTaken ||= ownsChildren;
    const unwatch = ownsChildren
      ? watchChildren(pids => {
          children = pids;
          if (paused) signal();
        })
      : undefined;
    const outcome = execute(job, this.environment, budget, { notify, received: () => received }).finally(() => {
      setPaused(false);
      unwatch?.();
      if (ownsChildren) localTaken = false;
    });
    return {
      outcome,
      pause: () => setPaused(true),
      resume: () => setPaused(false),
      cancel(reason) {
        budget.cancel(reason);
        setPaused(false);
      },
      hint: invariants => void received.push(invariants),
      megabytes: () => children.reduce((sum, pid) => sum + residentMegabytes(pid), 0),
    };
  }
}
