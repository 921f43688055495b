// One solve call as its lanes see it: they launch jobs here, and the first certified answer ends them all.
import { unique } from "../base/collections.ts";
import { RuledOut } from "../engines/ruled-out.ts";
import { isDecisive, type Invariants, type Job, type Notice, type Outcome, type Target } from "./job.ts";
import type { Progress, SolveOptions, Status } from "./options.ts";
import type { PartReport, Result } from "./result.ts";
import type { Request, Scheduler } from "./scheduler.ts";
import type { Selection } from "./selection.ts";
import { PrefixStore } from "./prefix-store.ts";

export interface Launch extends Omit<Request, "notify" | "admit"> {
  /** Who gets the credit, if not the job's own engine. */
  readonly engine?: string;
}

interface Claim {
  readonly outcome: Outcome;
  readonly engine: string;
  readonly method: string;
  readonly target: Target;
}

/** An uncertified verdict waits at least this long for a certified one, and as long again as it took. */
const SHORTEST_GRACE_MS = 1000;
const LONGEST_GRACE_MS = 30_000;
/** One that has no witness at all waits longer. */
const BARE_GRACE_MS = 5000;

export class Race {
  /** The latest invariants of each lane that has published some. */
  readonly invariants = new Map<string, Invariants>();
  readonly ruledOut = new RuledOut();
  readonly ended: Promise<void>;
  over = false;
  private readonly prefixes = new PrefixStore(name => this.selection.stage(name).optional === true);
  private readonly parts: PartReport[] = [];
  private readonly claims: Claim[] = [];
  /** The jobs that have a verdict, and are at work on its witness. */
  private readonly certifying = new Set<Job>();
  private readonly failures: string[] = [];
  private readonly pending = new Set<Promise<unknown>>();
  private readonly listeners: ((invariants: Invariants) => void)[] = [];
  private finish!: () => void;
  private grace: NodeJS.Timeout | undefined;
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
        if (isDecisive(outcome) && !this.over)
          this.consider({ outcome, engine, method: outcome.method ?? job.lane, target: job.target });
        return outcome;
      });
    this.pending.add(done);
    return done;
  }

  private record({ name, target }: Job, engine: string, { verdict, reason }: Outcome, seconds: number): void {
    if (!this.over) this.tell("log", name, `${verdict}${reason ? `: ${reason}` : ""}`);
    if (verdict === "unknown" && !this.over && (target.kind === "whole" || target.kind === "turns"))
      this.failures.push(`${engine}: ${reason}`);
    if (target.kind === "combination" && verdict !== "unknown") return;
    const part = target.kind === "atMost" ? `P<=${target.k}` : target.kind === "moreThan" ? `P>${target.k}` : "P";
    this.parts.push({ part, lane: name, engine, ...placeOf(target), verdict, reason: reason ?? null, seconds });
  }

  private hear(job: Job, notice: Notice): void {
    if (notice.kind === "log" || notice.kind === "warning") this.tell(notice.kind, job.name, notice.message);
    else if (notice.kind === "achieved") this.lastAchieved = notice.message;
    else if (notice.kind === "ruledOut") this.ruledOut.add(notice.dimension, notice.depth);
    else if (notice.kind === "verdict") {
      this.certifying.add(job);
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

  status(megabytes: number): Status {
    const lanes = unique(this.scheduler.running.map(job => job.lane));
    return { seconds: (performance.now() - this.began) / 1000, megabytes, lanes, achieved: this.achieved };
  }

  fail(reason: string): void {
    this.failures.push(reason);
  }

  tell(kind: Progress["kind"], lane: string | undefined, message: string): void {
    this.options.onProgress?.({ kind, lane, message, seconds: (performance.now() - this.began) / 1000 });
  }

  private consider(claim: Claim): void {
    this.claims.push(claim);
    if (claim.outcome.certified || this.options.certify === false) return this.end();
    if (this.options.requireCertificate) return;
    const { model, derivation } = claim.outcome;
    const wait = Math.min(
      LONGEST_GRACE_MS,
      Math.max((model ?? derivation) ? SHORTEST_GRACE_MS : BARE_GRACE_MS, performance.now() - this.began),
    );
    this.grace ??= setTimeout(() => this.provisional() && this.end(), wait);
  }

  /** The uncertified verdict, if it may be given: no other lane says the opposite. */
  private provisional(): Claim | undefined {
    if (this.options.requireCertificate || unique(this.claims.map(claim => claim.outcome.verdict)).length !== 1)
      return undefined;
    return this.claims.find(({ outcome }) => outcome.model ?? outcome.derivation) ?? this.claims[0];
  }

  /** `interruption` is why the lanes were stopped before they had finished. */
  end(interruption?: string): void {
    if (this.over) return;
    this.over = true;
    this.interruption = interruption;
    clearTimeout(this.grace);
    this.scheduler.close(interruption ?? "another lane decided");
    void Promise.all(this.pending).then(this.finish);
  }

  result(): Result {
    const common = { seconds: (performance.now() - this.began) / 1000, parts: this.parts };
    // A caller who aborts wants no verdict that it could not have had before.
    const claim =
      this.claims.find(({ outcome }) => outcome.certified) ??
      (this.options.signal?.aborted ? undefined : this.provisional());
    if (!claim) {
      return {
        ...common,
        verdict: "unknown",
        engine: null,
        method: null,
        checkedBy: null,
        decomposition: null,
        dimension: null,
        certified: false,
        reason: this.reasonUnknown(),
        certifySeconds: 0,
      };
    }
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
    const unproved = this.claims.map(
      ({ engine, outcome }) => `${engine} says ${outcome.verdict} without a certificate (${outcome.reason})`,
    );
    const late = [...this.certifying].map(
      job => `${job.lane} found a verdict, but it was not certified in time (--no-certify gives it at once)`,
    );
    const causes = this.interruption === undefined ? this.failures : [this.interruption];
    const said = unique([...causes, ...late, ...unproved, ...this.achieved]);
    return (
      said
        .filter(part => !said.some(other => other.startsWith(`${part}, nor`) || other.endsWith(`: ${part}`)))
        .join("; ") || "no lane could decide"
    );
  }
}

function placeOf(target: Target): Pick<PartReport, "decomposition" | "dimension"> {
  return "k" in target ? { decomposition: target.via, dimension: target.k } : { decomposition: "off", dimension: null };
}
