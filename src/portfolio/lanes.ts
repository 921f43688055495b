// Picks from the table of lanes what the options allow, and runs it.
import { cached } from "../base/collections.ts";
import type { Features } from "../horn/features.ts";
import { cooperate } from "./cooperation.ts";
import { keyOf, membersOf, type Job, type Team } from "./job.ts";
import { isStrategy } from "./options.ts";
import type { Launch, Race } from "./race.ts";
import type { Lane } from "./row.ts";
import {
  EFFORT_GROWTH,
  FAVOURITE_SHARE,
  FIRST_ATTEMPT_STEPS,
  GREATEST_EFFORT,
  MANY_JOBS,
  REQUESTED_SHARE,
  turnOf,
  type Turn,
} from "./schedule.ts";
import type { Quota } from "./scheduler.ts";
import type { Selection } from "./selection.ts";
import { Splitter, type Oracle } from "./split.ts";

export interface Circumstances {
  readonly features: Features;
  readonly jobs: number;
  readonly z3: "binary" | "wasm" | undefined;
  /** False where the system cannot pause a process. */
  readonly pausable?: boolean;
}

const SIMPLIFIED = ["simplify"];

function quota(turn: Turn = { share: REQUESTED_SHARE, after: 0 }): Quota {
  return { ...turn, pass: 0, milliseconds: 0 };
}

export class Lanes {
  private readonly selection: Selection;
  /** One job at a time, in a fixed order, so that the run repeats. */
  private readonly sequential: boolean;
  private readonly forced: boolean;
  private readonly splitters = new Map<string, Splitter>();

  constructor(
    private readonly race: Race,
    private readonly circumstances: Circumstances,
  ) {
    const { selection } = race;
    this.selection = selection;
    this.sequential = circumstances.jobs === 1 && !(selection.spacer && selection.native);
    this.forced = race.options.decompose === "direct" || race.options.decompose === "fta";
  }

  /** Settles when every lane has ended. */
  async run(): Promise<void> {
    const { race, selection, circumstances } = this;
    const { decompose, hints } = race.options;
    if (decompose === "direct" || decompose === "fta") {
      return this.splitter(SIMPLIFIED).run({ name: decompose, via: decompose, quota: quota() });
    }
    const requested = this.userJobs().map(({ job, engine }) => race.launch({ quota: quota(), job, engine }));
    if (this.sequential && hints) await requested[0];
    const quickSpacer = selection.spacer && circumstances.z3 === "binary";
    if (selection.native && circumstances.features.fitsMainThread && !quickSpacer && !race.options.lanes) {
      const job = {
        ...this.job("first-attempt", SIMPLIFIED, "native"),
        steps: FIRST_ATTEMPT_STEPS,
        sharesPrefixes: false,
      };
      await race.launch({ quota: quota(), job });
    }
    const lanes = this.withinMeans(selection.tables.lanes.filter(lane => this.allows(lane)));
    await (this.sequential ? this.runInOrder(lanes) : this.runAtOnce(lanes, requested));
    await Promise.all(requested);
  }

  private async runInOrder(lanes: readonly Lane[]): Promise<void> {
    const counted = lanes.filter(lane => this.selection.native && lane.engine !== undefined && !lane.strengthened);
    const jobs = counted.map(lane => ({ job: this.jobOf(lane), share: this.turnOf(lane).share }));
    if (jobs.length > 0) {
      await this.persist({
        quota: quota(),
        job: { ...this.job("polyhedra", [], {}), target: { kind: "turns", jobs } },
      });
    }
    for (const lane of lanes) if (!counted.includes(lane)) await this.runLane(lane, Promise.resolve());
  }

  private async runAtOnce(lanes: readonly Lane[], requested: readonly Promise<unknown>[]): Promise<void> {
    const publishing = lanes.filter(lane => !lane.strengthened).map(lane => this.runLane(lane, Promise.resolve()));
    const others = Promise.all([...requested, ...publishing]);
    await Promise.all([others, ...lanes.filter(lane => lane.strengthened).map(lane => this.runLane(lane, others))]);
  }

  /** What the user brought, hints first, each with the name that gets the credit. */
  private userJobs(): { job: Job; engine: string }[] {
    const { hints, engineCommands = [], engines = [] } = this.race.options;
    const given = (family: "command" | "plugin", index: number): Job => {
      const name = `${family}-${index + 1}`;
      return { name, lane: name, stages: [], engine: name, family, target: { kind: "whole" } };
    };
    const hinted: Job = { ...this.job("hints", SIMPLIFIED, {}), target: { kind: "hints" } };
    return [
      ...(hints ? [{ job: hinted, engine: "hints" }] : []),
      ...engineCommands.map((_, i) => ({ job: given("command", i), engine: "command" })),
      ...engines.map(({ name }, i) => ({ job: given("plugin", i), engine: name })),
    ];
  }

  private allows(lane: Lane): boolean {
    const { selection } = this;
    const { features } = this.circumstances;
    if (this.race.options.lanes?.includes(lane.name) === false) return false;
    if (lane.when?.(features) === false) return false;
    if (lane.besideParameters && !Object.keys(this.race.options.parameters ?? {}).some(isStrategy)) return false;
    if (!selection.allowsAll(lane.needs) || !selection.stages(lane.stages)) return false;
    return lane.split
      ? selection.allowsAll([lane.split, "decomposition"])
      : membersOf(selection.team(lane.engine!)).length > 0;
  }

  private turnOf(lane: Lane): Turn {
    const turn = turnOf(lane, this.circumstances.features, this.circumstances.jobs);
    return lane.name === this.race.options.favourite
      ? { share: Math.max(turn.share, FAVOURITE_SHARE), after: 0 }
      : turn;
  }

  private usesSpacer({ engine }: Lane): boolean {
    return engine === undefined ? this.selection.spacer : this.oracle(engine).family === "spacer";
  }

  /** A Spacer that cannot be paused keeps its core, so only as many run as leave one for the native lanes. */
  private withinMeans(lanes: readonly Lane[]): readonly Lane[] {
    const { pausable = true, jobs } = this.circumstances;
    if (pausable || this.sequential) return lanes;
    const spacers = lanes.filter(lane => this.usesSpacer(lane) && !lane.split).slice(0, Math.max(1, jobs - 1));
    return lanes.filter(lane => !this.usesSpacer(lane) || spacers.includes(lane));
  }

  private oracle(choice: string | Team): Oracle {
    const engine = this.selection.team(choice);
    return { engine, family: this.selection.familyOf(engine) };
  }

  private job(name: string, stages: readonly string[], choice: string | Team): Job {
    const common = { name, lane: name, stages: this.selection.stages(stages)!, sharesPrefixes: !this.sequential };
    return { ...common, ...this.oracle(choice), target: { kind: "whole" } };
  }

  private jobOf({ name, stages, engine, requires }: Lane): Job {
    return { ...this.job(name, stages, engine!), requires };
  }

  /** Both constructions behind the same stages share one. */
  private splitter(names: readonly string[]): Splitter {
    return cached(this.splitters, keyOf(names), () => {
      const { forced, sequential } = this;
      const oracles = [this.oracle("native"), this.oracle("spacer")].filter(
        ({ engine }) => membersOf(engine).length > 0,
      );
      // P>k is about as hard for the native engines as P, which they have lanes for. It is Spacer that gains from the split.
      const upperOracles = forced || this.circumstances.jobs >= MANY_JOBS ? oracles : oracles.slice(-1);
      return new Splitter(this.race, {
        stages: this.selection.stages(names)!,
        oracles,
        upperOracles,
        forced,
        sequential,
      });
    });
  }

  private runLane(lane: Lane, others: Promise<unknown>): Promise<unknown> {
    const { jobs, features } = this.circumstances;
    const own = quota(this.turnOf(lane));
    if (lane.split) return this.splitter(lane.stages).run({ name: lane.name, via: lane.split, quota: own });
    const job = this.jobOf(lane);
    if (lane.strengthened) return cooperate(this.race, job, own, others);
    const pinned = this.circumstances.pausable === false && jobs > 1 && job.family === "spacer";
    const local = lane.name === "spacer" && features.fitsMainThread;
    const members = membersOf(job.engine);
    if (jobs < MANY_JOBS || members.length === 1) return this.persist({ quota: own, job, pinned, local });
    // The members keep one quota, so that they take further cores only where some are free.
    const alone = (member: string): Job => ({ ...job, name: `${job.name}-${member}`, engine: { [member]: 1 } });
    return Promise.all(members.map(member => this.persist({ quota: own, job: alone(member) })));
  }

  /** Runs the job again with more effort, for as long as it stops at a limit that effort raises. */
  private async persist(launch: Launch): Promise<void> {
    for (let effort = 1; effort <= GREATEST_EFFORT; effort *= EFFORT_GROWTH) {
      const { exhausted } = await this.race.launch({ ...launch, job: { ...launch.job, effort } });
      if (!exhausted || this.race.over) return;
    }
  }
}
