// Picks from the schedule what the options allow, and runs it.
import type { NativeMethod } from "../analysis/engine.ts";
import { cooperate } from "./cooperation.ts";
import type { Features } from "./features.ts";
import type { Job, Method } from "./job.ts";
import type { SolveOptions, Technique } from "./options.ts";
import type { Race } from "./race.ts";
import { FIRST_ATTEMPT_STEPS, GUEST_SHARE, MANY_JOBS, SCHEDULE, delayOf, shareOf, type Lane } from "./schedule.ts";
import type { Account } from "./scheduler.ts";
import { Splitter } from "./split.ts";

export interface Circumstances {
  readonly features: Features;
  readonly jobs: number;
  readonly z3: "binary" | "wasm" | undefined;
}

const NATIVE_METHODS: readonly NativeMethod[] = ["analysis", "search", "abstraction", "refinement"];

function account(share: number, after = 0): Account {
  return { share, after, pass: 0 };
}

export class Lanes {
  private readonly options: SolveOptions;
  private readonly disabled: ReadonlySet<Technique>;
  private readonly spacer: boolean;
  private readonly native: readonly NativeMethod[];
  /** One job at a time, in a fixed order, so that the run repeats. */
  private readonly sequential: boolean;
  private readonly splitter: Splitter;

  constructor(
    private readonly race: Race,
    private readonly circumstances: Circumstances,
  ) {
    const { engine = "portfolio", decompose = "auto", disable } = (this.options = race.options);
    this.disabled = new Set(disable);
    this.spacer = engine !== "polyhedra" && circumstances.z3 !== undefined;
    this.native =
      engine === "spacer" ? [] : NATIVE_METHODS.filter(method => method === "analysis" || !this.disabled.has(method));
    this.sequential = circumstances.jobs === 1 && !(this.spacer && this.native.length > 0);
    const methods: Method[] = [];
    if (this.native.length > 0) methods.push(this.allNative);
    if (this.spacer) methods.push(this.spacerWith({}));
    const forced = decompose === "direct" || decompose === "fta";
    // P>k is about as hard for the native engine as P, which it has lanes for. It is Spacer that gains from the split.
    const upperMethods = forced || circumstances.jobs >= MANY_JOBS ? methods : methods.slice(-1);
    this.splitter = new Splitter(race, {
      methods,
      upperMethods,
      simplify: !this.disabled.has("simplify"),
      forced,
      sequential: this.sequential,
    });
  }

  private get allNative(): Method {
    return { engine: "polyhedra", methods: this.native };
  }

  /** Settles when every lane has ended. */
  async run(): Promise<void> {
    const { race, options, circumstances } = this;
    const { decompose = "auto" } = options;
    if (decompose === "direct" || decompose === "fta") return this.splitter.run(decompose, account(GUEST_SHARE));
    const guests = this.guests().map(job =>
      race.launch({ account: account(GUEST_SHARE), job, engine: this.creditFor(job) }),
    );
    if (this.sequential) await Promise.all(guests.slice(0, options.hints ? 1 : 0));
    if (this.native.length > 0 && circumstances.features.small && !(this.spacer && circumstances.z3 === "binary")) {
      await race.launch({
        account: account(GUEST_SHARE),
        job: { ...this.job("first-attempt", this.allNative), steps: FIRST_ATTEMPT_STEPS },
        local: true,
      });
    }
    const lanes = SCHEDULE.filter(lane => this.allows(lane));
    if (this.sequential) {
      if (this.native.length > 0)
        await race.launch({ account: account(GUEST_SHARE), job: this.job("polyhedra", this.allNative) });
      for (const lane of lanes) if (lane.plan.kind !== "native") await this.runLane(lane, Promise.resolve());
    } else {
      const listens = (lane: Lane): boolean => lane.plan.kind === "cooperation";
      const others = Promise.all([
        ...guests,
        ...lanes.filter(lane => !listens(lane)).map(lane => this.runLane(lane, Promise.resolve())),
      ]);
      await Promise.all([others, ...lanes.filter(listens).map(lane => this.runLane(lane, others))]);
    }
    await Promise.all(guests);
  }

  /** What the user brought: hints first, then engines. */
  private guests(): Job[] {
    const { hints, engineCommands = [], engines = [] } = this.options;
    const asGiven = (name: string, method: Method): Job => ({ ...this.job(name, method), simplify: false });
    return [
      ...(hints
        ? [{ ...this.job("hints", { engine: "polyhedra", methods: [] }), target: { kind: "hints" } } as const]
        : []),
      ...engineCommands.map((command, i) => asGiven(`command-${i + 1}`, { engine: "command", command })),
      ...engines.map((_, index) => asGiven(`plugin-${index + 1}`, { engine: "plugin", index })),
    ];
  }

  private creditFor({ method, target }: Job): string {
    return method.engine === "plugin"
      ? this.options.engines![method.index].name
      : target.kind === "hints"
        ? "hints"
        : method.engine;
  }

  private allows(lane: Lane): boolean {
    const { features, jobs } = this.circumstances;
    const { plan, needs = [], when } = lane;
    if (
      shareOf(lane, jobs) === 0 ||
      needs.some(technique => this.disabled.has(technique)) ||
      when?.(features) === false
    )
      return false;
    if (plan.kind === "native") return plan.methods.some(method => this.native.includes(method));
    if (plan.kind === "spacer" || plan.kind === "cooperation") return this.spacer;
    return this.options.decompose !== "off";
  }

  private job(name: string, method: Method): Job {
    return { name, method, target: { kind: "whole" }, simplify: !this.disabled.has("simplify") };
  }

  /** The user's parameters have the last word. */
  private spacerWith(parameters: Readonly<Record<string, string>>): Method {
    return { engine: "spacer", parameters: { ...parameters, ...this.options.parameters } };
  }

  private async runLane(lane: Lane, others: Promise<unknown>): Promise<unknown> {
    const { race, circumstances } = this;
    const { name, plan } = lane;
    const own = account(shareOf(lane, circumstances.jobs), delayOf(lane, circumstances.jobs, circumstances.features));
    switch (plan.kind) {
      case "spacer": {
        const job = this.job(name, this.spacerWith(plan.parameters));
        return race.launch({
          account: own,
          job: { ...job, simplify: job.simplify && plan.simplify },
          local: lane.after === 0 && circumstances.features.small,
        });
      }
      case "cooperation":
        return cooperate(race, this.job(name, this.spacerWith(plan.parameters)), own, others);
      case "native":
        return race.launch({
          account: own,
          job: this.job(name, {
            engine: "polyhedra",
            methods: plan.methods.filter(method => this.native.includes(method)),
          }),
        });
      case "split":
        return this.splitter.run(plan.via, own);
      default: {
        const method: Method = this.spacer ? this.spacerWith({}) : this.allNative;
        return race.launch({
          account: own,
          job: { ...this.job(name, method), target: { kind: plan.kind } },
          signal: race.linear.signal,
        });
      }
    }
  }
}
