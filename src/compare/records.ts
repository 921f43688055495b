// What a comparison knows. These records are saved as they are, so a change to one is a change of the file format.
import type { RunLimits } from "./runner.ts";

export const OUTCOMES = ["sat", "unsat", "unknown", "timeout", "memout", "error"] as const;
export type RunStatus = (typeof OUTCOMES)[number];
export type Decision = "sat" | "unsat";
/** `error` marks input that a solver must refuse. */
export type Expected = Decision | "error";

export interface SolverRecord {
  readonly name: string;
  /** With its placeholders, and without the paths that differ between installations. */
  readonly command: string;
  readonly version: string | null;
}

export interface TaskRecord {
  /** The path of the problem, from the folder that holds all the paths given. */
  readonly name: string;
  readonly expected: Expected | null;
  readonly track: string | null;
  /** Why no solver is given the task. In an entry, null takes an earlier reason back, and none leaves it. */
  readonly leftOut?: string | null;
}

export interface RunRecord {
  readonly task: string;
  readonly solver: string;
  /** Of the problem's bytes, so that a result is never credited to an edited file. */
  readonly sha256: string;
  readonly outcome: RunStatus;
  /** What the solver said when it gave no answer. */
  readonly detail: string | null;
  readonly wall: number;
  readonly cpu: number;
  readonly megabytes: number | null;
  /** Only Strahler says this. Readers ignore fields that they do not know, so adding one needs no new version. */
  readonly decided?: Decided;
}

export interface Decided {
  readonly method: string | null;
  readonly dimension: number | null;
  readonly certified: boolean;
}

/** Opens the line of standard error on which `--say-method` puts a Decided, as JSON. */
export const DECIDED_PREFIX = "strahler: decided ";

/** Stands for the run that looks for a witness when no solver has a valid one. No solver can have this name. */
export const ARBITER = "(arbiter)";

/** What became of one solver's witness for its answer. */
export interface Evidence {
  readonly solver: string;
  readonly answer: Decision;
  readonly status: "valid" | "invalid" | "unknown" | "missing";
  readonly reason: string | null;
  /** The saved witness, from the output folder. */
  readonly file: string | null;
}

export interface Settlement {
  readonly task: string;
  /** The answer that a valid witness proves. */
  readonly proved: Decision | null;
  readonly evidence: readonly Evidence[];
}

export type Entry =
  | ({ readonly type: "solver" } & SolverRecord)
  | ({ readonly type: "task" } & TaskRecord)
  | ({ readonly type: "run" } & RunRecord)
  | ({ readonly type: "settlement" } & Settlement);

export interface Header {
  readonly format: "strahler-compare";
  readonly version: number;
  readonly limits: RunLimits;
  readonly machine: string;
  /** ISO 8601. */
  readonly started: string;
}

export function isAnswer(outcome: string | null | undefined): outcome is Decision {
  return outcome === "sat" || outcome === "unsat";
}
