// A job is a recipe in plain data. A thread applies it to the problem, solves, undoes it and checks the witness.
import type { Derivation } from "../horn/derivation.ts";
import type { Model } from "../horn/model.ts";
import type { Construction } from "../stages/dimension/decomposition.ts";
import type { Verdict } from "./result.ts";
import type { ModelTable, SystemTable } from "./transfer.ts";

/** Engines that share a thread, by name, each with its weight. */
export type Team = Readonly<Record<string, number>>;

/** Who gets the credit. Every native engine is `polyhedra` in the output. */
export type Family = "polyhedra" | "spacer" | "command" | "plugin";

/** What one job's first stages gave, for the other jobs that begin with the same ones. */
export interface SharedPrefix {
  readonly stages: readonly string[];
  /** Those of them that were not skipped. */
  readonly applied: readonly string[];
  readonly system: SystemTable;
  readonly linear: boolean;
  /** The names of the stages and engines that apply to the system. */
  readonly applicable: readonly string[];
}

/** A part's model: for each dimension, a formula for each predicate of the job's system. */
export type LevelTables = readonly ModelTable[];

/** What a job decides. The models in it were found by earlier jobs. */
export type Target =
  | { readonly kind: "whole" }
  /** The user's hints, as far as they are inductive. */
  | { readonly kind: "hints" }
  /** Several lanes' jobs, which take turns on one thread so that the run repeats. */
  | { readonly kind: "turns"; readonly jobs: readonly { readonly job: Job; readonly share: number }[] }
  /** With `shortcut`, its model is tried on the whole system too. */
  | {
      readonly kind: "atMost";
      readonly k: number;
      readonly via: Construction;
      readonly known?: LevelTables;
      readonly shortcut: boolean;
    }
  | { readonly kind: "moreThan"; readonly k: number; readonly via: Construction; readonly known?: LevelTables }
  /** Nothing is left to solve: the parts' models are to be joined. */
  | {
      readonly kind: "combination";
      readonly k: number;
      readonly via: Construction;
      readonly lower: LevelTables;
      readonly upper: LevelTables;
    };

export interface Job {
  /** For people, and for the name of its dump. */
  readonly name: string;
  /** The lane that it works for. */
  readonly lane: string;
  /** Names in the table of stages, in order. The job's system is what they make of the problem. */
  readonly stages: readonly string[];
  /** Names in the table of engines; or `command-N` or `plugin-N`, for the user's own. */
  readonly engine: string | Team;
  readonly family: Family;
  readonly target: Target;
  /** Spacer does without its own preprocessing, which is where its wrong witnesses come from. */
  readonly careful?: boolean;
  /** It does not apply to a linear system. */
  readonly nonLinear?: boolean;
  /** It does not apply if this stage was skipped. */
  readonly requires?: string;
  /** Whether it tells other jobs what its stages gave. */
  readonly sharesPrefixes?: boolean;
  /** The longest prefix of `stages` that another job has computed. */
  readonly prefix?: SharedPrefix;
  /** Invariants of the job's system, to be conjoined to its clauses. */
  readonly invariants?: readonly ModelTable[];
  /** The engine gives up after this many steps. */
  readonly steps?: number;
  /** The factor on the limits of its engines. Default: 1. */
  readonly effort?: number;
}

export interface Outcome<M = Model, D = Derivation> {
  /** About the job's target. */
  readonly verdict: Verdict;
  readonly reason?: string;
  /** A safe part's model. It is there exactly when a `sat` does not yet decide the problem. */
  readonly levels?: LevelTables;
  readonly model?: M;
  readonly derivation?: D;
  readonly certified?: boolean;
  readonly certifySeconds?: number;
  /** The engine's verdict, where its witness could not be checked. */
  readonly claim?: Exclude<Verdict, "unknown">;
  /** The engine's witness was checked, and was wrong beyond repair. */
  readonly refuted?: boolean;
  /** A stage or the engine does not apply to the system that reached it. */
  readonly inapplicable?: boolean;
  /** An engine stopped at a limit that more effort raises. */
  readonly exhausted?: boolean;
  /** The lane that decided, if the job ran several. */
  readonly method?: string;
  /** The k at which an engine decided by dimension. */
  readonly dimension?: number;
  /** Who checked the witness. */
  readonly checkedBy?: string;
}

/** Formulas for the system that the stages with this key give. */
export interface Invariants {
  readonly key: string;
  readonly table: ModelTable;
}

/** What a job tells while it runs. */
export type Notice =
  | { readonly kind: "log" | "warning"; readonly message: string }
  /** These two are for the reason of an `unknown`. */
  | { readonly kind: "achieved"; readonly message: string }
  | { readonly kind: "ruledOut"; readonly dimension: number; readonly depth: number }
  | ({ readonly kind: "invariants" } & Invariants)
  | { readonly kind: "prefix"; readonly prefix: SharedPrefix }
  /** It has a verdict on the problem, and only the witness is left to do. */
  | { readonly kind: "verdict"; readonly verdict: Verdict };

/** A job under way. */
export interface Task {
  /** Never rejects: a job that fails is `unknown`. */
  readonly outcome: Promise<Outcome>;
  pause(): void;
  resume(): void;
  /** With `evicted`, its memory is wanted back at once. */
  cancel(reason: string, evicted?: boolean): void;
  /** Passes on another job's invariants. */
  hint(invariants: Invariants): void;
  /** Whether it still waits for its thread to start. A job on the calling thread never does. */
  isLoading?(): boolean;
  /** About how much memory ending it would free. */
  megabytes(): number;
}

/** Where jobs run. */
export interface Host {
  /** A `local` job runs on the calling thread if it can, which saves the start of a worker. */
  start(job: Job, local: boolean, notify: (notice: Notice) => void): Task;
  /** How many jobs may run now. Other calls share the machine, and `wake` is called when the number changes. */
  cores(): number;
  wake: () => void;
  /** Set while it shares the machine and waits for a thread. Starting further lanes then would only slow that one. */
  readonly loading?: boolean;
  /** Sets memory aside for a job that is about to start. False if it would not fit. */
  takeRoom(job: Job): boolean;
  /** Whether memory is past the limit, and it falls to this call to end a job. */
  mustYield(): boolean;
  /** Resident, with workers and children. */
  megabytes(): number;
  /** The processor time that the process and its children have used. */
  processorSeconds(): number;
}

export function undecided(reason: string): Outcome<never, never> {
  return { verdict: "unknown", reason };
}

export function isDecisive(outcome: Outcome<unknown, unknown>): boolean {
  return outcome.verdict !== "unknown" && !outcome.levels;
}

export const INAPPLICABLE: Outcome<never, never> = { ...undecided("it does not apply"), inapplicable: true };

export function keyOf(stages: readonly string[]): string {
  return stages.join(" ");
}

export function membersOf(engine: string | Team): string[] {
  return typeof engine === "string" ? [engine] : Object.keys(engine);
}
