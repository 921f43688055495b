// Jobs on worker threads. A paused job keeps its thread, so there are more threads than cores; idle ones stay warm.
import { MessageChannel, receiveMessageOnPort } from "node:worker_threads";
import type { Piscina } from "piscina";
import { residentMegabytes, usableMegabytes } from "../../adapters/process/resources.ts";
import { childrenOf, setPaused } from "../../adapters/process/children.ts";
import { runErrand, type Errand } from "../../adapters/process/relay.ts";
import { messageOf } from "../base/errors.ts";
import { distFile } from "../base/package.ts";
import { undecided, type Notice, type Task } from "../portfolio/job.ts";
import { whileLoading } from "./compiler.ts";
import {
  HEAP_MEGABYTES,
  ORDER,
  PAUSE,
  RUN,
  STOP,
  sharedCells,
  type PackedOutcome,
  type Report,
  type WorkOrder,
} from "./control.ts";

export interface WorkerTask extends Omit<Task, "outcome"> {
  readonly outcome: Promise<PackedOutcome>;
}

const MOST_THREADS = 256;
const IDLE_MS = 30_000;
/** A job that has not stopped by itself in this time loses its thread. */
const STOP_MS = 250;
/** Polyhedra and clause learning make much short-lived garbage, and the default nursery is small. */
const NURSERY_MEGABYTES = 48;
/** By default each thread maps 512 MB for compiled code, and six of them pass a common `ulimit -v`. */
const CODE_MEGABYTES = 48;

let pool: Promise<Piscina> | undefined;
/** For each running job: why the thread may not have another child, if it is the job's thread and that is so. */
const refusals = new Set<(thread: number) => string | undefined>();

async function openPool(): Promise<Piscina> {
  const { Piscina } = await import("piscina");
  const opened = new Piscina({
    filename: distFile("worker.cjs"),
    minThreads: 0,
    maxThreads: MOST_THREADS,
    idleTimeout: IDLE_MS,
    // A worker that blocks between tasks would not hear from its idle children.
    atomics: "disabled",
    recordTiming: false,
    execArgv: [],
    resourceLimits: {
      maxOldGenerationSizeMb: usableMegabytes(),
      maxYoungGenerationSizeMb: NURSERY_MEGABYTES,
      codeRangeSizeMb: CODE_MEGABYTES,
    },
  });
  const refusal = (thread: number): string | undefined =>
    [...refusals].map(ask => ask(thread)).find(reason => reason !== undefined);
  opened.on("message", (errand: Errand) => runErrand(errand, refusal));
  // A worker's failure reaches its task. Without a listener, one between tasks would end the process.
  return opened.on("error", () => undefined);
}

export async function closePool(): Promise<void> {
  const closing = pool;
  pool = undefined;
  await (await closing)?.destroy();
}

export function startOnWorker(
  order: Omit<WorkOrder, "control" | "port">,
  notify: (notice: Notice) => void,
  refuseChild: () => string | undefined,
): WorkerTask {
  const control = sharedCells(2);
  const { port1: port, port2: remote } = new MessageChannel();
  const termination = new AbortController();
  const started = whileLoading();
  let thread: number | undefined;
  let ended = false;
  let deadline: NodeJS.Timeout | undefined;
  const command = (value: number): void => {
    Atomics.store(control, ORDER, value);
    Atomics.notify(control, ORDER);
    if (thread !== undefined && !ended) setPaused(thread, value === PAUSE);
  };
  const hear = (report: Report): void => {
    if (report.kind !== "started") return notify(report);
    started();
    thread = report.thread;
    command(Atomics.load(control, ORDER));
  };
  const drain = (): void => {
    for (let next = receiveMessageOnPort(port); next; next = receiveMessageOnPort(port)) hear(next.message as Report);
  };
  const refusal = (asking: number): string | undefined => {
    drain();
    return asking === thread ? refuseChild() : undefined;
  };
  refusals.add(refusal);
  port.on("message", hear);
  const outcome = (pool ??= openPool())
    .then((opened): Promise<PackedOutcome> =>
      opened.run({ ...order, control, port: remote }, { transferList: [remote] as never, signal: termination.signal }),
    )
    .catch((error: unknown) => undecided(`its thread failed: ${messageOf(error)}`))
    .finally(() => {
      drain();
      started();
      // The thread's idle Z3 processes serve its next job.
      if (Atomics.load(control, ORDER) === PAUSE) command(RUN);
      refusals.delete(refusal);
      ended = true;
      clearTimeout(deadline);
      port.close();
    });
  return {
    outcome,
    isLoading: () => thread === undefined && !ended,
    pause() {
      drain();
      command(PAUSE);
    },
    resume() {
      drain();
      command(RUN);
    },
    cancel(_, evicted) {
      if (ended) return;
      drain();
      command(STOP);
      // Only the end of its thread gives a heap back at once.
      if (evicted) termination.abort();
      else deadline = setTimeout(() => termination.abort(), STOP_MS);
    },
    hint: invariants => port.postMessage(invariants),
    megabytes: () =>
      (thread === undefined ? [] : childrenOf(thread)).reduce(
        (sum, pid) => sum + residentMegabytes(pid),
        Atomics.load(control, HEAP_MEGABYTES),
      ),
  };
}
