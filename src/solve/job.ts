// A job is a recipe in plain data. A thread applies it to the problem, solves, undoes it and checks the witness.
import type { Derivation } from "../horn/derivation.ts";
import type { Model } from "../horn/model.ts";
import type { NativeMethod } from "../analysis/engine.ts";
import type { Verdict } from "./result.ts";
import type { ModelTable } from "./transfer.ts";

export type Construction = "direct" | "fta";

export type Method =
  /** A `careful` Spacer does without its own preprocessing, which is where its wrong witnesses come from. */
  | { readonly engine: "spacer"; readonly parameters: Readonly<Record<string, string>>; readonly careful?: boolean }
  | { readonly engine: "polyhedra"; readonly methods: readonly NativeMethod[] }
  | { readonly engine: "command"; readonly command: string }
  /** One of the caller's own engines, by position. */
  | { readonly engine: "plugin"; readonly index: number };

/** A part's model: for each dimension, a formula for each predicate of the simplified system. */
export type LevelTables = readonly ModelTable[];

/** What a job decides. The models in it were found by earlier jobs. */
export type Target =
  | { readonly kind: "whole" }
  /** The user's hints, as far as they are inductive. */
  | { readonly kind: "hints" }
  | { readonly kind: "induction" }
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
  readonly method: Method;
  readonly target: Target;
  readonly simplify: boolean;
  /** Invariants of the simplified system, to be conjoined to its clauses. */
  readonly invariants?: readonly ModelTable[];
  /** The engine gives up after this many steps. */
  readonly steps?: number;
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
  /** The engine's witness was checked, and was wrong beyond repair. */
  readonly refuted?: boolean;
}

/** What a job tells while it runs. */
export type Notice =
  | { readonly kind: "log" | "warning"; readonly message: string }
  /** What has been ruled out so far, for the reason of an `unknown`. */
  | { readonly kind: "achieved"; readonly message: string }
  | { readonly kind: "invariants"; readonly table: ModelTable }
  /** The simplified system has a clause with several body atoms, or has none. */
  | { readonly kind: "shape"; readonly linear: boolean }
  /** It has a verdict on the problem, and only the witness is left to do. */
  | { readonly kind: "verdict" };

/** A job under way. */
export interface Task {
  /** Never rejects: a job that fails is `unknown`. */
  readonly outcome: Promise<Outcome>;
  pause(): void;
  resume(): void;
  cancel(reason: string): void;
  /** Passes on another job's invariants of the simplified system. */
  hint(table: ModelTable): void;
  /** About how much memory ending it would free. */
  megabytes(): number;
}

/** Where jobs run. */
export interface Host {
  /** A `local` job runs on the calling thread if it can, which saves the start of a worker. */
  start(job: Job, local: boolean, notify: (notice: Notice) => void): Task;
  /** Resident, with workers and children. */
  megabytes(): number;
}

export function undecided(reason: string): Outcome<never, never> {
  return { verdict: "unknown", reason };
}

export function isDecisive(outcome: Outcome<unknown, unknown>): boolean {
  return outcome.verdict !== "unknown" && !outcome.levels;
}
