// Carries out one job, on whichever thread.
import { OutOfBudget, type Budget } from "../base/budget.ts";
import { cached } from "../base/collections.ts";
import { GaveUp, messageOf } from "../base/errors.ts";
import { DEFAULT_LIMITS } from "../base/limits.ts";
import { candidateModel, combineModels, lowerPart, upperPart } from "../dimension/decomposition.ts";
import { byInduction } from "../dimension/induction.ts";
import { unknown, type Answer, type Engine, type EngineContext } from "../engine/engine.ts";
import { inductivePart, provesQueries } from "../engine/houdini.ts";
import { strengthen } from "../engine/strengthen.ts";
import { compose, unchanged, type Transformed } from "../engine/transformed.ts";
import { conjoinModels, type Model } from "../horn/model.ts";
import { isLinear, type ClauseSystem, type Problem } from "../horn/system.ts";
import { simplify, type Simplified } from "../simplify/simplify.ts";
import { within, type Solver } from "../smt/solver.ts";
import { TRUE } from "../terms/term.ts";
import { breaksClause, certify } from "./certify.ts";
import { undecided, type Job, type LevelTables, type Method, type Notice, type Outcome, type Target } from "./job.ts";
import type { Settings } from "./options.ts";
import { withoutQuantifiers } from "./presentation.ts";
import type { Courier, ModelTable } from "./transfer.ts";

/** What a thread has for its jobs on one problem. */
export interface Workbench {
  readonly problem: Problem;
  readonly settings: Settings;
  /** The user's, over the problem's predicates. */
  readonly hints?: Model;
  courier(): Courier;
  solver(): Solver;
  /** `onVerdict` is called if the engine knows its verdict before it has the witness. */
  engine(method: Method, onVerdict: () => void): Engine;
  dump(name: string, system: ClauseSystem): void;
}

export interface Channel {
  notify(notice: Notice): void;
  /** All the invariants that other jobs have sent so far. */
  received(): readonly ModelTable[];
}

/** And one more for each thousand clauses. */
const CERTIFICATE_SECONDS = 10;
/** In the portfolio a larger part would take its lane's time just to be built. */
const MOST_CLAUSES_UNASKED = 20_000;
const SHORTCUT_STEPS = 500_000;
/** The clauses of a loop stay apart: predicate abstraction explores them more evenly than the cases of one clause. */
const SIMPLIFICATION = { merge: "inlined" } as const;

const simplified = new WeakMap<Problem, Simplified>();

/** Never throws. */
export async function execute(job: Job, bench: Workbench, budget: Budget, channel: Channel): Promise<Outcome> {
  try {
    const base = job.simplify
      ? cached(simplified, bench.problem, () => simplify(bench.problem, budget, SIMPLIFICATION))
      : { ...unchanged(bench.problem), forward: (model: Model) => model };
    if (job.simplify) channel.notify({ kind: "shape", linear: isLinear(base.system) });
    return await new Execution(job, bench, base, budget, channel).run();
  } catch (error) {
    if (error instanceof OutOfBudget || error instanceof GaveUp) return undecided(error.message);
    const trace = error instanceof Error ? error.stack : undefined;
    channel.notify({ kind: "warning", message: `failed: ${messageOf(error)}` });
    if (trace && process.env.STRAHLER_DEBUG) channel.notify({ kind: "warning", message: trace });
    return undecided(`failed: ${messageOf(error)}`);
  }
}

class Execution {
  private readonly context: EngineContext;
  private readonly hints: Model[];
  private tablesRead = 0;
  /** From then on the time goes into the witness. */
  private verdictAt: number | undefined;

  constructor(
    private readonly job: Job,
    private readonly bench: Workbench,
    private readonly base: Simplified,
    budget: Budget,
    private readonly channel: Channel,
  ) {
    this.hints = bench.hints ? [base.forward(bench.hints)] : [];
    this.context = {
      budget,
      solver: () => bench.solver(),
      seed: bench.settings.seed ?? 0,
      log: message => channel.notify({ kind: "log", message }),
      publish: () => undefined,
      hints: () => [],
    };
  }

  async run(): Promise<Outcome> {
    const { target } = this.job;
    switch (target.kind) {
      case "whole":
        return this.solveWhole();
      case "hints":
        return this.tryHints();
      case "induction": {
        const engine = byInduction(this.bench.engine(this.job.method, () => undefined));
        return this.conclude(await this.ask(engine, this.base.system, this.context), this.base);
      }
      case "combination":
        return this.conclude(
          {
            verdict: "sat",
            model: combineModels(this.base.system, this.unpack(target.lower), this.unpack(target.upper)),
          },
          this.base,
        );
      default:
        return this.solvePart(target);
    }
  }

  private unpack(tables: LevelTables): Model[] {
    return tables.map(table => this.bench.courier().unpackModel(this.base.system, table));
  }

  private pack(model: Model): ModelTable {
    return this.bench.courier().packModel(this.base.system, model);
  }

  /** Invariants travel between jobs over the simplified system, so a job on another system has no part in that. */
  private get cooperates(): boolean {
    const { disable = [] } = this.bench.settings;
    return (
      this.job.steps === undefined &&
      !disable.includes("cooperation") &&
      (this.job.simplify || disable.includes("simplify"))
    );
  }

  private publish(invariants: Model): void {
    if (this.cooperates && [...invariants.values()].some(formula => formula !== TRUE))
      this.channel.notify({ kind: "invariants", table: this.pack(invariants) });
  }

  private readHints(): readonly Model[] {
    const tables = this.cooperates ? this.channel.received() : [];
    this.hints.push(...this.unpack(tables.slice(this.tablesRead)));
    this.tablesRead = tables.length;
    return this.hints;
  }

  private async ask(engine: Engine, system: ClauseSystem, context: EngineContext): Promise<Answer> {
    this.bench.dump(this.job.name, system);
    return (
      (await within(context, { steps: this.job.steps }, part => engine.solve(system, part))) ?? unknown("out of steps")
    );
  }

  private async solveWhole(): Promise<Outcome> {
    const { invariants, method } = this.job;
    const stages: Transformed[] = [this.base];
    if (invariants) {
      const checked = await inductivePart(
        this.base.system,
        this.unpack(invariants).reduce(conjoinModels),
        this.context,
      );
      stages.push(strengthen(this.base.system, checked));
    }
    const stage = compose(stages);
    const engine = this.bench.engine(method, () => this.announceVerdict());
    return this.conclude(
      await this.ask(engine, stage.system, {
        ...this.context,
        publish: model => this.publish(model),
        hints: () => this.readHints(),
        achieved: message => this.channel.notify({ kind: "achieved", message }),
      }),
      stage,
    );
  }

  /** On the problem as read, since simplification may drop what an earlier model speaks of. */
  private async tryHints(): Promise<Outcome> {
    const { problem, hints = new Map() } = this.bench;
    const invariants = await inductivePart(problem, hints, this.context);
    if (await provesQueries(problem, invariants, this.context))
      return this.conclude({ verdict: "sat", model: invariants }, unchanged(problem));
    this.publish(this.base.forward(invariants));
    return undecided("the hints do not exclude the query");
  }

  private async solvePart(target: Extract<Target, { kind: "atMost" | "moreThan" }>): Promise<Outcome> {
    const { base, context } = this;
    const { decompose = "auto", limits } = this.bench.settings;
    const clauses = limits?.clauses ?? (decompose === "auto" ? MOST_CLAUSES_UNASKED : DEFAULT_LIMITS.clauses);
    const options = { known: target.known && this.unpack(target.known), budget: context.budget, limits: { clauses } };
    const part =
      target.kind === "atMost"
        ? lowerPart(base.system, target.k, options)
        : upperPart(base.system, target.k, target.via, options);
    const answer: Answer =
      part.system.clauses.length === 0
        ? { verdict: "sat", model: new Map() }
        : await this.ask(
            this.bench.engine(this.job.method, () => undefined),
            part.system,
            context,
          );
    if (answer.verdict === "unsat")
      return this.conclude(
        { ...answer, derivation: answer.derivation && (await part.derivationBack(answer.derivation, context)) },
        base,
      );
    if (answer.verdict === "unknown") return undecided(answer.reason);
    const model = answer.model && (await withoutQuantifiers(answer.model, context));
    // Later parts assume this model, so a wrong one must stop here.
    if (!model || (await breaksClause(model, part.system, context)))
      return { ...undecided("its model is wrong or missing"), refuted: true };
    const levels = await part.levelsBack(model, context);
    const whole =
      target.kind === "atMost" && target.shortcut
        ? await this.generalise(candidateModel(base.system, levels))
        : undefined;
    return whole?.certified ? whole : { verdict: "sat", levels: levels.map(level => this.pack(level)) };
  }

  /** What holds up to dimension k often holds at every dimension. */
  private async generalise(candidate: Model): Promise<Outcome | undefined> {
    const { system } = this.base;
    const model = await within(this.context, { steps: SHORTCUT_STEPS, seconds: 1 }, async part => {
      const invariants = await inductivePart(system, candidate, part);
      if (await provesQueries(system, invariants, part)) return invariants;
      this.publish(invariants);
      return undefined;
    });
    return model && this.conclude({ verdict: "sat", model }, this.base);
  }

  private announceVerdict(): number {
    if (this.verdictAt === undefined) this.channel.notify({ kind: "verdict" });
    return (this.verdictAt ??= this.context.budget.monitor.now());
  }

  private async conclude(answer: Answer, stage: Transformed): Promise<Outcome> {
    if (answer.verdict === "unknown") return undecided(answer.reason);
    const began = this.announceVerdict();
    const { problem, settings } = this.bench;
    const { engine } = this.job.method;
    const { monitor } = this.context.budget;
    const task = {
      problem,
      stage,
      seconds: settings.certificateTimeout ?? CERTIFICATE_SECONDS + Math.floor(problem.clauses.length / 1000),
      trusted: engine !== "spacer",
    };
    return { ...(await certify(answer, task, this.context)), certifySeconds: (monitor.now() - began) / 1000 };
  }
}
