// The entry of a worker thread: one job at a time.
import { getHeapStatistics } from "node:v8";
import { parentPort, receiveMessageOnPort, threadId } from "node:worker_threads";
import { delegateChildren } from "../../adapters/process/spawn.ts";
import { Budget, type Monitor } from "../base/budget.ts";
import { Effort } from "../base/limits.ts";
import { execute, type Environment } from "../portfolio/execute.ts";
import type { Invariants } from "../portfolio/job.ts";
import { Codec, unpackProblem } from "../portfolio/transfer.ts";
import { forgetTerms } from "../terms/term.ts";
import { HEAP_MEGABYTES, ORDER, PAUSE, STOP, type PackedOutcome, type Report, type WorkOrder } from "./control.ts";
import { environmentFor } from "./environment.ts";

const HEAP_REPORT_MS = 100;

let current: { call: number; environment: Environment } | undefined;

delegateChildren(errand => parentPort!.postMessage(errand, [errand.port]));

function environmentOf(order: WorkOrder): Environment {
  if (current?.call === order.call) return current.environment;
  current = undefined;
  forgetTerms();
  const { problem, sorts } = unpackProblem(order.problem, new Budget());
  const codec = new Codec(sorts, problem);
  const hints = order.hints && codec.unpackModel(problem, order.hints);
  current = {
    call: order.call,
    environment: environmentFor({ problem, settings: order.settings, z3: order.z3, hints, codec: () => codec }),
  };
  return current.environment;
}

function monitorOf(control: Int32Array): Monitor {
  let paused = 0;
  let reported = 0;
  return {
    now: () => performance.now() - paused,
    interruption() {
      const before = performance.now();
      if (before - reported > HEAP_REPORT_MS) {
        reported = before;
        const heap = getHeapStatistics();
        Atomics.store(control, HEAP_MEGABYTES, (heap.total_heap_size + heap.external_memory) / 2 ** 20);
      }
      if (Atomics.load(control, ORDER) === PAUSE) {
        while (Atomics.load(control, ORDER) === PAUSE) Atomics.wait(control, ORDER, PAUSE);
        paused += performance.now() - before;
      }
      return Atomics.load(control, ORDER) === STOP ? "cancelled" : undefined;
    },
  };
}

export default async function work(order: WorkOrder): Promise<PackedOutcome> {
  const { port } = order;
  const report = (message: Report): void => port.postMessage(message);
  report({ kind: "started", thread: threadId });
  const tables: Invariants[] = [];
  const received = (): readonly Invariants[] => {
    for (let next = receiveMessageOnPort(port); next; next = receiveMessageOnPort(port))
      tables.push(next.message as Invariants);
    return tables;
  };
  const environment = environmentOf(order);
  const effort = new Effort(order.job.effort);
  const budget = new Budget({ effort }, monitorOf(order.control));
  const { model, derivation, ...rest } = await execute(order.job, environment, budget, { notify: report, received });
  const packed = {
    ...rest,
    exhausted: effort.exhausted,
    model: model && environment.codec().packModel(environment.problem, model),
    derivation: derivation && environment.codec().packDerivation(environment.problem, derivation),
  };
  if (rest.certified) Atomics.store(order.decided, 0, 1);
  return packed;
}
