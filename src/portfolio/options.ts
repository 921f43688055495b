import { UsageError } from "../base/errors.ts";
import type { SizeLimits } from "../base/limits.ts";
import type { Engine } from "../reasoning/engine.ts";
import type { Model } from "../horn/model.ts";
import { LANE_NAMES, TECHNIQUES } from "./tables.ts";

/** `native` is another name for `polyhedra`. */
export const ENGINE_CHOICES = ["portfolio", "polyhedra", "native", "spacer"] as const;
export const DECOMPOSITIONS = ["auto", "direct", "fta", "off"] as const;

/** A name that `--disable` takes: a key of TECHNIQUES. */
export type Technique = string;

/** The options that are plain data, and so can travel to a worker. */
export interface Settings {
  readonly engine?: (typeof ENGINE_CHOICES)[number];
  readonly decompose?: (typeof DECOMPOSITIONS)[number];
  readonly maxDimension?: number;
  /** Seconds, for the whole call. */
  readonly timeout?: number;
  /** Seconds of processor time that the process and its children may use from the start of the call. */
  readonly cpuTimeout?: number;
  /** Megabytes resident, workers and children included. */
  readonly memory?: number;
  readonly jobs?: number;
  /** A path, `wasm` or `none`. Default: STRAHLER_Z3, else `z3` on PATH, else `wasm`. */
  readonly z3?: string;
  readonly seed?: number;
  /** States the default: a verdict whose witness was not checked is `unknown`. */
  readonly requireCertificate?: boolean;
  /** With false, an engine's verdict on the input is given at once, uncertified. */
  readonly certify?: boolean;
  /** With false, nobody will read the witness, so no time goes into its looks. It is checked all the same. */
  readonly witness?: boolean;
  /** Judge each query, in `Result.queries`. */
  readonly eachQuery?: boolean;
  /** After `unknown`, spend 0.3 s, or up to 3 s that are left, on `Result.invariants` and `Result.provedQueries`. */
  readonly keepInvariants?: boolean;
  /** z3's `rlimit`: a limit on work, at least as generous as z3's own. */
  readonly resourceLimit?: number;
  /** Set by `solve` for its jobs: when the timeout falls, on the clock of `Date.now()`. */
  readonly deadline?: number;
  /** Seconds for taking one witness back to the input and checking it. */
  readonly certificateTimeout?: number;
  /** Z3 parameters such as `fp.spacer.global`. Those on the adapter's allow-list reach Spacer. */
  readonly parameters?: Readonly<Record<string, string>>;
  /** Command lines of other Horn solvers, each raced as a lane. */
  readonly engineCommands?: readonly string[];
  readonly disable?: readonly Technique[];
  /** Run only these lanes of the table. */
  readonly lanes?: readonly string[];
  /** The lane that decided a similar problem. It starts at once, with a large share. */
  readonly favourite?: string;
  /** A folder that gets the clauses that each lane was given. */
  readonly dump?: string;
  readonly limits?: Partial<SizeLimits>;
}

export interface Progress {
  readonly kind: "log" | "warning";
  /** Since the call began. */
  readonly seconds: number;
  readonly lane?: string;
  readonly message: string;
}

/** How a run stands. */
export interface Status {
  readonly seconds: number;
  /** Resident, with workers and children. */
  readonly megabytes: number;
  /** The lanes that have a core. */
  readonly lanes: readonly string[];
  /** What has been ruled out, such as "no counterexample up to depth 12". */
  readonly achieved: readonly string[];
}

export interface SolveOptions extends Settings {
  /** Candidate invariants, matched to the problem's predicates by name. Wrong ones do no harm. */
  readonly hints?: Model;
  /** Further engines, each raced on the calling thread. Their witnesses are checked like any other. */
  readonly engines?: readonly Engine[];
  /** Aborting gives `unknown`, with the signal's reason if that is a string. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (event: Progress) => void;
  /** Called four times a second. */
  readonly onStatus?: (status: Status) => void;
}

/** The command line checks its own flags. This is for callers of the API, whose types may not have been checked. */
export function validate(settings: Settings): void {
  const demand = (name: keyof Settings, kind: string, holds: (value: never) => boolean): void => {
    if (settings[name] !== undefined && !holds(settings[name] as never))
      throw new UsageError(`${name} must be ${kind}`);
  };
  const whole =
    (least: number) =>
    (value: number): boolean =>
      Number.isInteger(value) && value >= least;
  demand("engine", `one of ${ENGINE_CHOICES.join(", ")}`, value => ENGINE_CHOICES.includes(value));
  demand("decompose", `one of ${DECOMPOSITIONS.join(", ")}`, value => DECOMPOSITIONS.includes(value));
  if (settings.certify === false && settings.requireCertificate)
    throw new UsageError("certify: false contradicts requireCertificate");
  demand("resourceLimit", "a whole number, at least 1", whole(1));
  demand("jobs", "a whole number, at least 1", whole(1));
  for (const name of ["maxDimension", "seed"] as const) demand(name, "a whole number, at least 0", whole(0));
  for (const name of ["timeout", "cpuTimeout", "memory", "certificateTimeout"] as const)
    demand(name, "a number, at least 0", value => typeof value === "number" && value >= 0);
  demand(
    "disable",
    `a list of ${Object.keys(TECHNIQUES).join(", ")}`,
    (value: string[]) => Array.isArray(value) && value.every(name => Object.hasOwn(TECHNIQUES, name)),
  );
  demand(
    "lanes",
    `a list of ${LANE_NAMES.join(", ")}`,
    (value: string[]) => Array.isArray(value) && value.every(name => LANE_NAMES.includes(name)),
  );
}

/** Whether the Z3 parameter is one of Spacer's own search, in any of the spellings that Z3 takes. */
export function isStrategy(parameter: string): boolean {
  return /^:?(fp|fixedpoint)\.spacer\./i.test(parameter);
}
