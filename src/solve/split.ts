// The verification loop: P is safe exactly when P≤k and P>k both are. For k = 0, 1, … the engines race on each part.
import { cached, unique } from "../base/collections.ts";
import type { Construction, LevelTables, Method, Target } from "./job.ts";
import type { Race } from "./race.ts";
import { sliceAt } from "./schedule.ts";
import type { Account } from "./scheduler.ts";

export interface SplitOptions {
  readonly methods: readonly Method[];
  /** Those of `methods` that get P>k. */
  readonly upperMethods: readonly Method[];
  readonly simplify: boolean;
  /** The user asked for this decomposition, so the answer must come from the two parts alone. */
  readonly forced: boolean;
  /** One job after another, limited by steps where the engine counts them, so that a run repeats. */
  readonly sequential: boolean;
}

interface Proof {
  readonly levels: LevelTables;
  readonly engine: string;
}

/** The parts grow with k, and no problem has been seen to gain from going further. */
const DEFAULT_MAX_DIMENSION = 8;
/** The difference is stronger with a model of P≤k, which usually comes within this time. */
const PATIENCE_MS = 400;
const STEPS_PER_SECOND = 1_000_000;

/** Both constructions share one of these, so that each P≤k is proved once. */
export class Splitter {
  private readonly lower = new Map<number, Promise<Proof | undefined>>();
  /** The levels whose P>k is safe. Their P≤k is all that is left, and has no time limit. */
  private readonly lastLevels = new Set<number>();
  /** The model of the highest P≤k proved. */
  private known: LevelTables | undefined;

  constructor(
    private readonly race: Race,
    private readonly options: SplitOptions,
  ) {}

  async run(via: Construction, account: Account): Promise<void> {
    const { race, options } = this;
    const last = race.options.maxDimension ?? DEFAULT_MAX_DIMENSION;
    for (let k = 0; k <= last; k++) {
      if (this.stopped) return;
      if (k === last && options.forced) this.lastLevels.add(k);
      const lower = cached(this.lower, k, () => this.proveLower(k, via, account));
      if (options.sequential) await lower;
      else if (via === "fta")
        await Promise.race([lower, new Promise(resolve => setTimeout(resolve, PATIENCE_MS).unref())]);
      const upper = await this.prove({ kind: "moreThan", k, via, known: this.known }, account, k === last);
      if (upper) this.lastLevels.add(k);
      const proof = (await lower) ?? (upper && (await this.proveLower(k, via, account)));
      if (!upper || !proof) continue;
      const target: Target = { kind: "combination", k, via, lower: proof.levels, upper: upper.levels };
      const job = { name: `${via}-${k}-combination`, method: options.methods[0], target, simplify: options.simplify };
      await race.launch({ account, job, engine: unique([proof.engine, upper.engine]).join("+") });
      return;
    }
    if (!this.stopped) race.fail(`${via}: the parts were not both proved for any k up to ${last}`);
  }

  private get stopped(): boolean {
    return this.race.over || (!this.options.forced && this.race.linear.signal.aborted);
  }

  private async proveLower(k: number, via: Construction, account: Account): Promise<Proof | undefined> {
    const proof = await this.prove(
      { kind: "atMost", k, via, known: this.known, shortcut: !this.options.forced },
      account,
      false,
    );
    if (proof && proof.levels.length > (this.known?.length ?? 0)) {
      this.known = proof.levels;
      this.race.achieve("dimension", `no counterexample up to dimension ${k}`);
    }
    return proof;
  }

  /** The first engine to prove the part stops the others. A counterexample ends the whole race by itself. */
  private async prove(
    target: Extract<Target, { kind: "atMost" | "moreThan" }>,
    account: Account,
    unlimited: boolean,
  ): Promise<Proof | undefined> {
    const { race, options } = this;
    const { k, via } = target;
    const seconds = (): number =>
      unlimited || (target.kind === "atMost" && this.lastLevels.has(k)) ? Infinity : sliceAt(k);
    const contest = new AbortController();
    const abandon = (): void => contest.abort();
    if (this.stopped) return undefined;
    if (!options.forced) race.linear.signal.addEventListener("abort", abandon);
    const proofs: Proof[] = [];
    await Promise.all(
      (target.kind === "atMost" ? options.methods : options.upperMethods).map(async method => {
        const counted = options.sequential && method.engine === "polyhedra";
        const name = `${target.kind === "atMost" ? "at-most" : `${via}-more-than`}-${k}-${method.engine}`;
        const job = {
          name,
          method,
          target,
          simplify: options.simplify,
          steps: counted ? seconds() * STEPS_PER_SECOND : undefined,
        };
        const { levels } = await race.launch({
          account,
          job,
          signal: contest.signal,
          allowance: counted ? undefined : seconds,
        });
        if (!levels) return;
        proofs.push({ levels, engine: method.engine });
        abandon();
      }),
    );
    race.linear.signal.removeEventListener("abort", abandon);
    return proofs[0];
  }
}
