// The rows of the tables of engines and of lanes. A stage's row is the Stage itself.
import type { Engine } from "../reasoning/engine.ts";
import type { Features } from "../horn/features.ts";
import type { ClauseSystem } from "../horn/system.ts";
import type { Construction } from "../stages/dimension/decomposition.ts";
import type { Stage } from "../reasoning/stage.ts";
import type { Team } from "./job.ts";

/** What an engine may be built from. */
export interface Toolbox {
  /** Rows of the table, less the disabled ones. */
  engine(choice: string | Team): Engine;
  /** All the native engines that have a weight, as one. Undefined under `--engine spacer`. */
  readonly native: (() => Engine) | undefined;
  /** Undefined without Z3, and under `--engine polyhedra`. */
  readonly spacer: ((parameters?: Readonly<Record<string, string>>) => Engine) | undefined;
}

export interface EngineRow {
  readonly name: string;
  /** One line, for `--help`. */
  readonly about: string;
  /** What it solves with; `native` by default. `either` takes Spacer or the native engines, as the options allow. */
  readonly uses?: "native" | "spacer" | "either";
  /** `--disable` of any of these removes it, as that of its own name does. */
  readonly needs?: readonly string[];
  /**
   * Its weight among the native engines where they share one thread, as on a part. Unless it has `ownLane`, it then also
   * runs in the lane `search`.
   */
  readonly weight?: number;
  readonly ownLane?: boolean;
  /** It never answers `sat`. */
  readonly refutesOnly?: boolean;
  /** Default: everywhere. Must be quick. */
  applies?(system: ClauseSystem): boolean;
  /** Loads its code. */
  make(toolbox: Toolbox): Promise<Pick<Engine, "solve">>;
}

export interface Lane {
  readonly name: string;
  readonly stages: readonly string[];
  /**
   * An engine's name, or several that share the thread. `native` stands for all that have a weight, and `search` for
   * those of them that have no lane of their own. A lane that splits has none: all allowed engines race on the parts.
   */
  readonly engine?: string | Team;
  /** An optional stage without which the lane would only repeat another. */
  readonly requires?: string;
  /** Decompose by dimension, in this way. The lane's name ends with it. */
  readonly split?: Construction;
  /** The engine gets the clauses strengthened by other lanes' invariants, and restarts when there are better ones. */
  readonly strengthened?: boolean;
  /** It runs only when the user's parameters pick a strategy for the lane `spacer`. */
  readonly besideParameters?: boolean;
  /** `--disable` of any of these removes it. */
  readonly needs?: readonly string[];
  /** Asked of the input, so that no thread starts in vain. Stages and engines say for themselves where they apply. */
  readonly when?: (input: Features) => boolean;
}

export interface Rows {
  readonly stages: readonly Stage[];
  readonly engines: readonly EngineRow[];
  readonly lanes: readonly Lane[];
}
