// One solve call as its lanes see it: they launch jobs here, and the first certified answer ends them all.
import { unique } from "../base/collections.ts";
import { RuledOut } from "../engines/ruled-out.ts";
import { isDecisive, type Invariants, type Job, type Notice, type Outcome, type Target } from "./job.ts";
import type { Progress, SolveOptions } from "./options.ts";
import { PrefixStore } from "./prefix-store.ts";
import { unknownResult, type PartReport, type Result, type Verdict } from "./result.ts";
import type { Request, Scheduler } from "./scheduler.ts";
import type { Selection } from "./selection.ts";

export interface Launch extends Omit<Request, "notify" | "admit"> {
  /** Who gets the credit, if not the job's own engine. */
  readonly engine?: string;
}

interface Decision {
  readonly outcome: Outcome;
  readonly engine: string;
  readonly method: string;
  readonly target: Target;
}

export class Race {
  /** The latest invariants of each lane that has published some. */
  readonly invariants = new Map<string, Invariants>();
  readonly ruledOut = new RuledOut();
  readonly ended: Promise<void>;
  over = false;
  private readonly prefixes = new PrefixStore(name => this.selection.stage(name).optional === true);
  private readonly parts: PartReport[] = [];
  private decision: Decision | undefined;
  /** The verdicts that lanes could not prove. */
  private readonly unproved: string[] = [];
  /** The jobs that have a verdict, and are at work on its witness. */
  private readonly certifying = new Map<Job, Verdict>();
  private readonly failures: string[] = [];
  private readonly pending = new Set<Promise<unknown>>();
  private readonly listeners: ((invariants: Invariants) => void)[] = [];
  private finish!: () => void;

  private thrown: { readonly error: unknown } | undefined;
  private interruption: string | undefined;
  private lastAchieved: string | undefined;

  constructor(
    readonly scheduler: Scheduler,
    readonly options: SolveOptions,
    readonly selection: Selection,
    private readonly began: number,
  ) {
    this.ended = new Promise(resolve => (this.finish = resolve));
  }

  /** Runs a job, and Spacer once more without its preprocessing if its witness was wrong. */
  async launch(launch: Launch): Promise<Outcome> {
    const { job } = launch;
    const outcome = await this.attempt(launch);
    if (!outcome.refuted) return outcome;
    const repeat = job.family === "spacer" && !job.careful && job.target.kind !== "combination";
    this.tell(
      repeat ? "log" : "warning",
      job.name,
      repeat ? `${outcome.reason}; trying again without preprocessing` : `dropped, since ${outcome.reason}`,
    );
    return repeat ? this.launch({ ...launch, job: { ...job, careful: true } }) : outcome;
  }

  private attempt(launch: Launch): Promise<Outcome> {
    const { job, engine = job.family } = launch;
    const done = this.scheduler
      .run({ ...launch, admit: () => this.prefixes.admit(job), notify: notice => this.hear(job, notice) })
      .then(({ outcome, seconds }) => {
        this.pending.delete(done);
        this.prefixes.release(job);
        if (!this.over) this.certifying.delete(job);
        if (seconds !== undefined && !outcome.inapplicable) this.record(job, engine, outcome, seconds);
        if (isDecisive(outcome) && !this.over) {
          this.decision = { outcome, engine, method: outcome.method ?? job.lane, target: job.target };
          this.end();
        }
        return outcome;
      });
    this.pending.add(done);
    return done;
  }

  private record(
    { name, lane, target }: Job,
    engine: string,
    { verdict, reason, claim }: Outcome,
    seconds: number,
  ): void {
    if (!this.over) this.tell("log", name, `${verdict}${reason ? `: ${reason}` : ""}`);
    if (claim) this.unproved.push(`${lane} says ${claim}, but ${reason} (--no-certify gives it unchecked)`);
    else if (verdict === "unknown" && !this.over && (target.kind === "whole" || target.kind === "turns"))
      this.failures.push(`${engine === "polyhedra" ? lane : engine}: ${reason}`);
    if (target.kind === "combination" && verdict !== "unknown") return;
    const part = target.kind === "atMost" ? `P<=${target.k}` : target.kind === "moreThan" ? `P>${target.k}` : "P";
    this.parts.push({ part, lane: name, engine, ...placeOf(target), verdict, reason: reason ?? null, seconds });
  }

  private hear(job: Job, notice: Notice): void {
    if (notice.kind === "log" || notice.kind === "warning") this.tell(notice.kind, job.name, notice.message);
    else if (notice.kind === "achieved") this.lastAchieved = notice.message;
    else if (notice.kind === "ruledOut") this.ruledOut.add(notice.dimension, notice.depth);
    else if (notice.kind === "verdict") {
      this.certifying.set(job, notice.verdict);
      this.tell("log", job.name, "has a verdict");
    } else if (notice.kind === "prefix") this.prefixes.add(notice.prefix);
    else if (notice.kind === "invariants") {
      this.invariants.set(job.name, notice);
      this.scheduler.broadcast(notice, job);
      for (const listener of this.listeners) listener(notice);
    }
  }

  onInvariants(listener: (invariants: Invariants) => void): void {
    this.listeners.push(listener);
  }

  private get achieved(): string[] {
    return [this.lastAchieved, this.ruledOut.describe()].filter(message => message !== undefined);
  }

  get isCertifying(): boolean {
    return this.certifying.size > 0;
  }

  tellStatus(megabytes: number): void {
    const lanes = unique(this.scheduler.running.map(job => job.lane));
    const status = { seconds: (performance.now() - this.began) / 1000, megabytes, lanes, achieved: this.achieved };
    this.callBack(() => this.options.onStatus?.(status));
  }

  /** The caller's code runs from our timers, where a throw would end the process. It ends the call instead. */
  private callBack(callback: () => unknown): void {
    const fail = (error: unknown): void => {
      this.thrown ??= { error };
      this.end("a callback failed");
    };
    if (this.thrown) return;
    try {
      Promise.resolve(callback()).catch(fail);
    } catch (error) {
      fail(error);
    }
  }

  fail(reason: string): void {
    this.failures.push(reason);
  }

  tell(kind: Progress["kind"], lane: string | undefined, message: string): void {
    const seconds = (performance.now() - this.began) / 1000;
    this.callBack(() => this.options.onProgress?.({ kind, lane, message, seconds }));
  }

  /** `interruption` is why the lanes were stopped before they had finished. */
  end(interruption?: string): void {
    if (this.over) return;
    this.over = true;
    this.interruption = interruption;

    this.scheduler.close(interruption ?? "another lane decided");
    void Promise.all(this.pending).then(this.finish);
  }

  /** Throws what a callback threw. */
  result(): Result {
    if (this.thrown) throw this.thrown.error;
    const common = { seconds: (performance.now() - this.began) / 1000, parts: this.parts };
    const claim = this.decision;
    if (!claim) return { ...unknownResult(this.reasonUnknown()), ...common };
    const { verdict, certified = false, reason = null, certifySeconds = 0, model, derivation } = claim.outcome;
    return {
      ...common,
      verdict,
      engine: claim.engine,
      method: claim.method,
      checkedBy: claim.outcome.checkedBy ?? null,
      decomposition: placeOf(claim.target).decomposition,
      dimension: placeOf(claim.target).dimension ?? claim.outcome.dimension ?? null,
      certified,
      reason,
      certifySeconds,
      model,
      derivation,
    };
  }

  private reasonUnknown(): string {
    const late = [...this.certifying].map(
      ([job, verdict]) =>
        `${job.lane} says ${verdict}, but its witness was not checked in time (--no-certify gives it unchecked)`,
    );
    const causes = this.interruption === undefined ? this.failures : [this.interruption];
    const said = unique([
      ...causes,
      ...late,
      ...this.unproved,
      this.lastAchieved ?? "",
      this.ruledOut.describe() ?? "",
    ]);
    return said.filter(part => part !== "").join("; ") || "no lane could decide";
  }
}

function placeOf(target: Target): Pick<PartReport, "decomposition" | "dimension"> {
  return "k" in target ? { decomposition: target.via, dimension: target.k } : { decomposition: "off", dimension: null };
}
