// Carries out one job, on whichever thread.
import { OutOfBudget, type Budget } from "../base/budget.ts";
import { GaveUp, Spurious, messageOf, unlessGivenUp } from "../base/errors.ts";
import { featuresOf } from "../horn/features.ts";
import { conjoinModels, type Model } from "../horn/model.ts";
import { isLinear, type ClauseSystem, type Problem } from "../horn/system.ts";
import type { Prover } from "../kernel/prover.ts";
import { unknown, type Answer, type Engine, type EngineContext } from "../reasoning/engine.ts";
import { interleave } from "../reasoning/interleave.ts";
import { logicOf } from "../reasoning/logic.ts";
import type { AnswerContext } from "../reasoning/own-clauses.ts";
import { strengthen } from "../reasoning/strengthen.ts";
import { conjunctions, houdini, inductivePart, provesQueries } from "../reasoning/weaken/houdini.ts";
import { inLogic, within, type Context } from "../smt/solver.ts";
import { TRUE, type Term } from "../terms/term.ts";
import { conjuncts, isQuantifier, subterms } from "../terms/walk.ts";
import { certificateSeconds } from "./certification.ts";
import { certify, mayAdmitFalseDerivations } from "./certify.ts";
import {
  INAPPLICABLE,
  isDecisive,
  keyOf,
  undecided,
  type Invariants,
  type Job,
  type Notice,
  type Outcome,
  type SharedPrefix,
  type Target,
} from "./job.ts";
import type { Settings } from "./options.ts";
import { Pipeline } from "./pipeline.ts";
import type { Prefixes } from "./prefixes.ts";
import { printingSeconds } from "./presentation.ts";
import type { Verdict } from "./result.ts";
import type { Selection } from "./selection.ts";
import type { Codec, ModelTable } from "./transfer.ts";

const CROSSING = { size: 10_000, steps: 300_000 };

/** What a thread has for its jobs on one problem. */
export interface Environment {
  readonly problem: Problem;
  readonly settings: Settings;
  readonly selection: Selection;
  readonly prefixes: Prefixes;
  /** The user's, over the problem's predicates. */
  readonly hints?: Model;
  codec(): Codec;
  readonly solver: Context["solver"];
  /** The checker's. */
  readonly provers: readonly Prover[];
  /** `onVerdict` is called if the engine knows its verdict before it has the witness. */
  engine(job: Job, onVerdict?: (verdict: "sat" | "unsat") => void): Engine;
  dump(name: string, system: ClauseSystem): void;
}

export interface Channel {
  notify(notice: Notice): void;
  /** All the invariants that other jobs have sent so far. */
  received(): readonly Invariants[];
}

/** Never throws. */
export async function execute(job: Job, environment: Environment, budget: Budget, channel: Channel): Promise<Outcome> {
  const context: EngineContext = {
    budget,
    solver: environment.solver,
    seed: environment.settings.seed ?? 0,
    disabled: environment.selection.disabled,
    log: message => channel.notify({ kind: "log", message }),
    publish: () => undefined,
    hints: () => [],
  };
  try {
    return await run(job, environment, context, channel);
  } catch (error) {
    return error instanceof OutOfBudget ? undecided(error.message) : failure(error, channel);
  }
}

function failure(error: unknown, channel: Channel): Outcome {
  if (error instanceof GaveUp) return undecided(error.message);
  const trace = error instanceof Error ? error.stack : undefined;
  channel.notify({ kind: "warning", message: `failed: ${messageOf(error)}` });
  if (trace && process.env.STRAHLER_DEBUG) channel.notify({ kind: "warning", message: trace });
  return undecided(`failed: ${messageOf(error)}`);
}

async function run(job: Job, environment: Environment, context: EngineContext, channel: Channel): Promise<Outcome> {
  if (job.target.kind === "turns") return takeTurns(job.target, environment, context, channel);
  const share = (prefix: SharedPrefix): void => channel.notify({ kind: "prefix", prefix });
  const pipeline = await environment.prefixes.pipelineOf(job, context, share);
  if (!pipeline || (job.nonLinear && isLinear(pipeline.system))) return INAPPLICABLE;
  if (job.requires && !pipeline.stages.some(stage => stage.name === job.requires)) return INAPPLICABLE;
  return new Execution(job, environment, pipeline, context, channel).run();
}

async function takeTurns(
  { jobs }: Extract<Target, { kind: "turns" }>,
  environment: Environment,
  context: EngineContext,
  outer: Channel,
): Promise<Outcome> {
  const published = [...outer.received()];
  const channel: Channel = {
    notify: notice => (notice.kind === "invariants" ? void published.push(notice) : outer.notify(notice)),
    received: () => published,
  };
  const reasons = new Set<string>();
  const tasks = jobs.map(({ job, share }) => ({
    name: job.name,
    share,
    async run(own: EngineContext): Promise<Outcome | undefined> {
      const outcome = await run(job, environment, own, channel).catch((error: unknown) => {
        if (error instanceof OutOfBudget) throw error;
        return failure(error, channel);
      });
      if (isDecisive(outcome)) return { ...outcome, method: job.lane };
      if (outcome.refuted) channel.notify({ kind: "warning", message: `${job.name} dropped, since ${outcome.reason}` });
      if (!outcome.inapplicable) reasons.add(outcome.claim ? `${job.lane}: ${outcome.reason}` : outcome.reason!);
      return undefined;
    },
  }));
  return (await interleave(tasks, context)) ?? undecided([...reasons].join("; ") || "no engine applies");
}

/** Two lanes work on the same system if the stages that applied are the same. */
function systemKey({ stages }: Pipeline): string {
  return keyOf(stages.map(stage => stage.name));
}

function isPlain(formula: Term): boolean {
  return !subterms([formula]).some(term => isQuantifier(term) || term.op === "call");
}

/** One job on the system that its stages gave. */
export class Execution {
  private readonly hints: Model[] = [];
  private readonly own = new Set<ModelTable>();
  private received = 0;
  private published: Model | undefined;
  /** From then on the time goes into the witness. */
  private verdictAt: number | undefined;
  private readonly startedAt: number;

  constructor(
    readonly job: Job,
    readonly environment: Environment,
    readonly pipeline: Pipeline,
    readonly context: EngineContext,
    private readonly channel: Channel,
  ) {
    this.startedAt = context.budget.monitor.now();
  }

  async run(): Promise<Outcome> {
    const { target } = this.job;
    if (target.kind === "hints") return this.tryHints();
    if (target.kind === "whole" || target.kind === "turns") return this.solveWhole();
    const { combineParts, solvePart } = await import("./parts.ts");
    return target.kind === "combination" ? combineParts(target, this) : solvePart(target, this);
  }

  unpack(tables: readonly ModelTable[]): Model[] {
    return tables.map(table => this.environment.codec().unpackModel(this.pipeline.system, table));
  }

  pack(model: Model): ModelTable {
    return this.environment.codec().packModel(this.pipeline.system, model);
  }

  /** A job that is limited by steps must repeat, and the user's own engines get the problem as it is. */
  private get cooperates(): boolean {
    const { steps, stages } = this.job;
    const { disabled } = this.environment.selection;
    return steps === undefined && !disabled.has("cooperation") && (stages.length > 0 || disabled.has("simplify"));
  }

  publish(invariants: Model, pipeline = this.pipeline): void {
    if (!this.cooperates || [...invariants.values()].every(formula => formula === TRUE)) return;
    const table = this.environment.codec().packModel(pipeline.system, invariants);
    this.own.add(table);
    this.published = invariants;
    this.channel.notify({ kind: "invariants", key: systemKey(pipeline), table });
  }

  /** What other jobs have found on the systems that this one's was made from becomes a hint. */
  private async carryForward(context: Context): Promise<void> {
    const names = this.pipeline.stages.map(stage => stage.name);
    for (const count of names.keys()) {
      const earlier = this.channel.received().filter(({ key }) => key === keyOf(names.slice(0, count)));
      if (earlier.length === 0) continue;
      const { start, rest } = await this.pipeline.cut(count, context);
      for (const { table } of earlier) {
        const hint = await rest.forward(this.environment.codec().unpackModel(start.system, table), context);
        if ([...hint.values()].some(formula => formula !== TRUE)) this.hints.push(hint);
      }
    }
  }

  /** A job that gives up leaves its invariants on the simplified system, where most lanes work. */
  private async carryBack(context: Context): Promise<void> {
    const { published, pipeline } = this;
    const [first, second] = pipeline.stages;
    if (!published || !second || first.name !== "simplify" || !pipeline.preserves("sat")) return;
    const { start, rest } = await pipeline.cut(1, context);
    const back = await rest.wayBack.modelBack(published, context);
    // A way back promises nothing for what is no model, so the result is checked.
    const candidates = new Map([...back].map(([each, formula]) => [each, conjuncts(formula).filter(isPlain)]));
    this.publish(conjunctions(await houdini(start.system, candidates, context)), start);
  }

  /** Invariants cross between pipelines only where it is cheap for this thread to repeat the stages. */
  private async cross(carry: (context: Context) => Promise<void>): Promise<void> {
    if (this.cooperates && featuresOf(this.environment.problem).size <= CROSSING.size)
      await unlessGivenUp(within(this.context, { steps: CROSSING.steps }, carry));
  }

  private readHints(): readonly Model[] {
    const fresh = this.cooperates ? this.channel.received().slice(this.received) : [];
    this.received += fresh.length;
    const relevant = fresh.filter(({ key, table }) => key === systemKey(this.pipeline) && !this.own.has(table));
    this.hints.push(...this.unpack(relevant.map(({ table }) => table)));
    return this.hints;
  }

  async ask(engine: Engine, system: ClauseSystem, context: EngineContext): Promise<Answer> {
    this.environment.dump(this.job.name, system);
    const answer = await within(context, { steps: this.job.steps }, part =>
      engine.solve(system, inLogic(part, logicOf(system))),
    );
    return answer ?? unknown("out of steps");
  }

  private async solveWhole(): Promise<Outcome> {
    const { job, environment } = this;
    let { pipeline } = this;
    const engine = environment.engine(job, verdict => pipeline.preserves(verdict) && this.announceVerdict(verdict));
    if (engine.applies?.(pipeline.system) === false) return INAPPLICABLE;
    if (environment.hints) this.hints.push(await pipeline.forward(environment.hints, this.context));
    await this.cross(part => this.carryForward(part));
    if (job.invariants) {
      const checked = await inductivePart(
        pipeline.system,
        this.unpack(job.invariants).reduce(conjoinModels),
        this.context,
      );
      pipeline = pipeline.with({ transformed: strengthen(pipeline.system, checked) });
    }
    let context: EngineContext & AnswerContext = {
      ...this.context,
      takesImplicitModel: true,
      verdictSuffices: verdict => this.standsUnchecked(verdict, pipeline),
      publish: model => this.publish(model),
      hints: () => this.readHints(),
      // What holds of an under-approximation says nothing about the input.
      achieved: message => pipeline.preserves("sat") && this.channel.notify({ kind: "achieved", message }),
      ruledOut: (dimension, depth) =>
        pipeline.preserves("sat") && this.channel.notify({ kind: "ruledOut", dimension, depth }),
    };
    for (;;) {
      try {
        const answer = await this.ask(engine, pipeline.system, context);
        if (answer.verdict === "unknown") await this.cross(part => this.carryBack(part));
        return await this.conclude(answer, pipeline);
      } catch (error) {
        if (!(error instanceof Spurious)) throw error;
        const refined = await pipeline.refine(error, this.context);
        if (!refined) return undecided(`its witness is spurious: ${error.message}`);
        context.log(`refining, since ${error.message}`);
        pipeline = refined;
        // The refined system is this job's alone, so no invariants go in or out.
        context = this.context;
      }
    }
  }

  /** On the problem as read, since simplification may drop what an earlier model speaks of. */
  private async tryHints(): Promise<Outcome> {
    const { problem, hints = new Map() } = this.environment;
    const invariants = await inductivePart(problem, hints, this.context);
    if (await provesQueries(problem, invariants, this.context)) {
      return this.conclude({ verdict: "sat", model: invariants }, Pipeline.of(problem));
    }
    this.publish(await this.pipeline.forward(invariants, this.context));
    return undecided("the hints do not exclude the query");
  }

  /** Under `--no-certify`, unless the verdict may be spurious or rest on an unspecified value. */
  private standsUnchecked(verdict: "sat" | "unsat", pipeline: Pipeline): boolean {
    const { problem, settings } = this.environment;
    return settings.certify === false && pipeline.preserves(verdict) && !mayAdmitFalseDerivations(problem);
  }

  private announceVerdict(verdict: Verdict): number {
    if (this.verdictAt === undefined) this.channel.notify({ kind: "verdict", verdict });
    return (this.verdictAt ??= this.context.budget.monitor.now());
  }

  /** From an answer on the pipeline's system to a checked one on the problem. Throws Spurious if a way back does. */
  async conclude(answer: Answer, pipeline = this.pipeline): Promise<Outcome> {
    if (answer.verdict === "unknown") return undecided(answer.reason);
    const { problem, settings, provers } = this.environment;
    const { monitor } = this.context.budget;
    const preserved = pipeline.preserves(answer.verdict);
    const began = preserved ? this.announceVerdict(answer.verdict) : monitor.now();
    const secondsLeft = (): number => ((settings.deadline ?? Infinity) - Date.now()) / 1000;
    const secondsSearched = (began - this.startedAt) / 1000;
    const shown = settings.witness !== false;
    const seconds =
      settings.certificateTimeout ??
      Math.max(
        certificateSeconds(problem.clauses.length, secondsSearched, secondsLeft()),
        shown && preserved && answer.verdict === "sat" ? printingSeconds(settings, secondsLeft()) : 0,
      );
    const task = {
      problem,
      stage: pipeline.wayBack,
      preserved,
      seconds,
      provers,
      unchecked: this.standsUnchecked(answer.verdict, pipeline),
      shown,
      secondsLeft,
      needsWitness: this.job.family === "spacer",
    };
    const outcome = await certify(answer, task, this.context);
    return { ...outcome, dimension: answer.dimension, certifySeconds: (monitor.now() - began) / 1000 };
  }
}
