// The verification loop: P is safe exactly when P≤k and P>k both are. For k = 0, 1, … the engines race on each part.
import { cached, unique } from "../base/collections.ts";
import type { Construction } from "../stages/dimension/decomposition.ts";
import type { Job, LevelTables, Target } from "./job.ts";
import type { Race } from "./race.ts";
import { sliceAt } from "./schedule.ts";
import type { Quota } from "./scheduler.ts";

export type Oracle = Pick<Job, "engine" | "family">;

export interface SplitOptions {
  readonly stages: readonly string[];
  readonly oracles: readonly Oracle[];
  /** Those of `oracles` that get P>k. */
  readonly upperOracles: readonly Oracle[];
  /** The user asked for this decomposition, so the answer must come from the two parts alone. */
  readonly forced: boolean;
  /** One job after another, limited by steps where the engine counts them, so that a run repeats. */
  readonly sequential: boolean;
}

export interface SplitLane {
  /** Ends with `via`. */
  readonly name: string;
  readonly via: Construction;
  readonly quota: Quota;
}

interface Proof {
  readonly levels: LevelTables;
  readonly engine: string;
}

/** The parts grow with k, and no problem has been seen to gain from going further. */
const DEFAULT_MAX_DIMENSION = 8;
/** P>k is stronger with a model of P≤k, which usually comes within this time. */
const PATIENCE_MS = 400;
const STEPS_PER_SECOND = 1_000_000;

/** Both constructions share one of these, so that each P≤k is proved once. */
export class Splitter {
  private readonly lower = new Map<number, Promise<Proof | undefined>>();
  /** The levels whose P>k is safe. Their P≤k is all that is left, and has no time limit. */
  private readonly lastLevels = new Set<number>();
  /** The model of the highest P≤k proved. */
  private known: LevelTables | undefined;
  /** The stages do not apply, or give a linear system, which has nothing to split. */
  private inapplicable = false;

  constructor(
    private readonly race: Race,
    private readonly options: SplitOptions,
  ) {}

  async run(lane: SplitLane): Promise<void> {
    const { race, options } = this;
    const { via } = lane;
    const last = race.options.maxDimension ?? DEFAULT_MAX_DIMENSION;
    for (let k = 0; k <= last; k++) {
      if (this.stopped) return;
      if (k === last && options.forced) this.lastLevels.add(k);
      const lower = cached(this.lower, k, () => this.proveLower(k, lane));
      if (options.sequential) await lower;
      else await Promise.race([lower, new Promise(resolve => setTimeout(resolve, PATIENCE_MS).unref())]);
      const upper = await this.prove({ kind: "moreThan", k, via, known: this.known }, lane, k === last);
      if (upper) this.lastLevels.add(k);
      const proof = (await lower) ?? (upper && (await this.proveLower(k, lane)));
      if (!upper || !proof) continue;
      const target: Target = { kind: "combination", k, via, lower: proof.levels, upper: upper.levels };
      const job = this.job(`${lane.name}-${k}-combination`, lane, options.oracles[0], target);
      await race.launch({ quota: lane.quota, job, engine: unique([proof.engine, upper.engine]).join("+") });
      return;
    }
    if (!this.stopped) race.fail(`${via}: the parts were not both proved for any k up to ${last}`);
  }

  private get stopped(): boolean {
    return this.race.over || this.inapplicable;
  }

  private job(name: string, lane: SplitLane, oracle: Oracle, target: Target): Job {
    const { stages, forced, sequential } = this.options;
    return { name, lane: lane.name, stages, ...oracle, target, nonLinear: !forced, sharesPrefixes: !sequential };
  }

  private async proveLower(k: number, lane: SplitLane): Promise<Proof | undefined> {
    const proof = await this.prove(
      { kind: "atMost", k, via: lane.via, known: this.known, shortcut: !this.options.forced },
      lane,
      false,
    );
    if (proof && proof.levels.length > (this.known?.length ?? 0)) {
      this.known = proof.levels;
      this.race.ruledOut.add(k, Infinity);
    }
    return proof;
  }

  /** The first engine to prove the part stops the others. A counterexample ends the whole race by itself. */
  private async prove(
    target: Extract<Target, { kind: "atMost" | "moreThan" }>,
    lane: SplitLane,
    unlimited: boolean,
  ): Promise<Proof | undefined> {
    const { race, options } = this;
    const { k, via } = target;
    const seconds = (): number =>
      unlimited || (target.kind === "atMost" && this.lastLevels.has(k)) ? Infinity : sliceAt(k);
    const contest = new AbortController();
    if (this.stopped) return undefined;
    const proofs: Proof[] = [];
    const attempt = async (oracle: Oracle): Promise<void> => {
      const counted = options.sequential && oracle.family === "polyhedra";
      const behind = lane.name.slice(0, -via.length);
      const name = `${behind}${target.kind === "atMost" ? "at-most" : `${via}-more-than`}-${k}-${oracle.family}`;
      const job = {
        ...this.job(name, lane, oracle, target),
        steps: counted ? seconds() * STEPS_PER_SECOND : undefined,
      };
      const allowance = counted ? undefined : seconds;
      const { levels, inapplicable } = await race.launch({ quota: lane.quota, job, signal: contest.signal, allowance });
      if (inapplicable) this.inapplicable = true;
      if (levels) proofs.push({ levels, engine: oracle.family });
      if (levels || inapplicable) contest.abort();
    };
    await Promise.all((target.kind === "atMost" ? options.oracles : options.upperOracles).map(attempt));
    return proofs[0];
  }
}
