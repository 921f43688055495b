// What the scheduler and a worker share. A busy thread reads no messages, so orders go through shared memory.
import type { MessagePort } from "node:worker_threads";
import type { Z3 } from "../../adapters/z3/locate.ts";
import type { Job, Notice, Outcome } from "../portfolio/job.ts";
import type { Settings } from "../portfolio/options.ts";
import type { DerivationTable, ModelTable, ProblemTable } from "../portfolio/transfer.ts";

/** The cells of a job's control block. */
export const ORDER = 0;
export const HEAP_MEGABYTES = 1;

export const RUN = 0;
export const PAUSE = 1;
export const STOP = 2;

export function sharedCells(count: number): Int32Array {
  return new Int32Array(new SharedArrayBuffer(count * Int32Array.BYTES_PER_ELEMENT));
}

export interface WorkOrder {
  /** Numbers the solve call, so that a worker unpacks its problem once. */
  readonly call: number;
  readonly problem: ProblemTable;
  readonly hints?: ModelTable;
  readonly settings: Settings;
  readonly z3: Z3 | undefined;
  readonly job: Job;
  readonly control: Int32Array;
  /** Set by the first job with a certified answer, for the calling thread to see even while it is busy. */
  readonly decided: Int32Array;
  /** Invariants come in by it, and reports go out. */
  readonly port: MessagePort;
}

export type Report = Notice | { readonly kind: "started"; readonly thread: number };

export type PackedOutcome = Outcome<ModelTable, DerivationTable>;
