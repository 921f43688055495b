// Shares the cores among jobs by stride scheduling (Waldspurger and Weihl, 1995). A job that must make room is paused
// and not restarted, so Spacer keeps its lemmas. No share is zero, so no lane starves, with or without a timeout.
import { messageOf } from "../base/errors.ts";
import {
  INAPPLICABLE,
  undecided,
  type Host,
  type Invariants,
  type Job,
  type Notice,
  type Outcome,
  type Task,
} from "./job.ts";
import { shareAt, type Turn } from "./schedule.ts";

/** A lane's claim on the cores, which its jobs divide among them. */
export interface Quota extends Turn {
  /** The time that it has had, in milliseconds divided by its share. */
  pass: number;
  /** The time that it has had. */
  milliseconds: number;
}

/** The job to start, or the one whose work it needs first, or `skip` if it does not apply. */
export type Admission = Job | { readonly waitsFor: Job } | "skip";

export interface Request {
  readonly quota: Quota;
  readonly job: Job;
  readonly local?: boolean;
  /** It cannot be paused, so it keeps its core. */
  readonly pinned?: boolean;
  /** It gives up once it has had this many seconds on a core. The allowance may change while it runs. */
  readonly allowance?: () => number;
  readonly signal?: AbortSignal;
  /** Asked when a core is free for it. */
  readonly admit?: () => Admission;
  readonly notify: (notice: Notice) => void;
}

export interface Finished {
  readonly outcome: Outcome;
  /** On a core. Undefined if it never started. */
  readonly seconds?: number;
}

interface Entry {
  readonly request: Request;
  readonly finish: (finished: Finished) => void;
  /** Set once it is admitted. */
  job?: Job;
  task?: Task;
  running: boolean;
  /** Others wait for its stages, so the time is not its own. */
  awaited?: boolean;
  /** Once it has a verdict, it keeps its core until it has had this many milliseconds. */
  favoured: number;
  /** Until it has had this many, no further lane starts. */
  closing?: number;
  pass: number;
  milliseconds: number;
}

/** Slices start short, so that every lane sees an easy problem soon, and grow with the run, so that switching costs little. */
const SHORTEST_SLICE_MS = 40;
const LONGEST_SLICE_MS = 1000;
const SLICES_PER_RUN = 40;
/** The first verdict is the likeliest to end the run. Later ones must leave the other lanes some room. */
const FAVOUR_MS = { first: 10_000, later: 2500 };
const CLOSING_MS = 400;

function isUrgent(entry: Entry): boolean {
  return entry.request.pinned === true || entry.milliseconds < entry.favoured;
}

export class Scheduler {
  private readonly entries = new Set<Entry>();
  private charged = performance.now();
  /** The milliseconds in which it has had a core. Delays and slices count from it. */
  private age = 0;
  private cores = 0;
  /** The pass of the last job that got a core. A newcomer starts there, neither ahead nor behind. */
  private front = 0;
  private timer: NodeJS.Timeout | undefined;
  private soon = false;
  private closure: string | undefined;
  private readonly hints: Invariants[] = [];

  constructor(private readonly host: Host) {
    host.wake = () => this.reschedule();
  }

  /** For how long it has had a core. */
  get seconds(): number {
    return this.age / 1000;
  }

  /** Whether a job of this lane has yet to end. */
  has(lane: string): boolean {
    return [...this.entries].some(entry => entry.request.job.lane === lane);
  }

  /** The jobs that have a core. */
  get running(): Job[] {
    return [...this.entries].filter(entry => entry.running).map(entry => entry.request.job);
  }

  run(request: Request): Promise<Finished> {
    if (this.closure !== undefined || request.signal?.aborted)
      return Promise.resolve({ outcome: undecided(this.closure ?? "cancelled") });
    return new Promise(finish => {
      const entry: Entry = { request, finish, running: false, favoured: 0, pass: request.quota.pass, milliseconds: 0 };
      this.entries.add(entry);
      request.signal?.addEventListener("abort", () => this.stop(entry, "cancelled"), { once: true });
      this.reschedule();
    });
  }

  /** Gives invariants to every job but their source, now and later. */
  broadcast(invariants: Invariants, source: Job): void {
    this.hints.push(invariants);
    for (const { task, request } of this.entries) if (request.job !== source) task?.hint(invariants);
  }

  /** Ends the job that holds the most memory. Gives its name, or undefined if none has started. */
  evict(reason: string): string | undefined {
    const started = [...this.entries].flatMap(entry => (entry.task ? [{ entry, size: entry.task.megabytes() }] : []));
    const largest = started.sort((a, b) => b.size - a.size)[0]?.entry;
    if (largest) this.stop(largest, reason, true);
    return largest?.request.job.name;
  }

  close(reason: string): void {
    this.closure ??= reason;
    clearTimeout(this.timer);
    for (const entry of this.entries) this.stop(entry, reason);
  }

  private stop(entry: Entry, reason: string, evicted = false): void {
    if (!this.entries.has(entry)) return;
    entry.task?.cancel(reason, evicted);
    this.retire(entry, undecided(reason));
  }

  private retire(entry: Entry, outcome: Outcome): void {
    if (!this.entries.has(entry)) return;
    this.charge();
    this.entries.delete(entry);
    entry.request.quota.pass = entry.pass;
    entry.finish({ outcome, seconds: entry.task && entry.milliseconds / 1000 });
    this.reschedule();
  }

  /** After the lanes have reacted, so that a job's successor can take its core. */
  private reschedule(): void {
    if (this.soon || this.closure !== undefined) return;
    this.soon = true;
    setImmediate(() => {
      this.soon = false;
      this.dispatch();
    });
  }

  private shareOf(quota: Quota): number {
    return shareAt(quota, quota.milliseconds, this.age);
  }

  private charge(): void {
    const now = performance.now();
    const elapsed = this.host.loading ? 0 : now - this.charged;
    this.charged = now;
    if (this.cores > 0) this.age += elapsed;
    const all = [...this.entries];
    for (const entry of all.filter(each => each.running)) {
      const { quota } = entry.request;
      entry.milliseconds += elapsed;
      if (entry.awaited) continue;
      entry.pass += (elapsed * all.filter(other => other.request.quota === quota).length) / this.shareOf(quota);
      quota.milliseconds += elapsed;
    }
  }

  private dispatch(): void {
    clearTimeout(this.timer);
    if (this.closure !== undefined || this.entries.size === 0) return;
    this.charge();
    for (const entry of this.entries) {
      if (entry.favoured === 0 && entry.milliseconds >= 1000 * (entry.request.allowance?.() ?? Infinity))
        this.stop(entry, "its time slice ended");
    }
    this.cores = this.host.cores();
    const { age } = this;
    const slice = Math.min(LONGEST_SLICE_MS, Math.max(SHORTEST_SLICE_MS, age / SLICES_PER_RUN));
    const all = [...this.entries].sort((a, b) => a.request.quota.after - b.request.quota.after);
    // A delay only spares an easy problem. When nothing else is left to do, the next lane need not wait.
    const due = Math.max(age, all[0]?.request.quota.after ?? 0);
    // Most witnesses are done sooner than a worker starts, and starting one would slow them.
    const closing = all.some(entry => entry.milliseconds < (entry.closing ?? 0));
    const ready = all.filter(entry => entry.task !== undefined || (entry.request.quota.after <= due && !closing));
    for (const entry of ready)
      entry.pass = Math.max(entry.pass, this.front - slice / this.shareOf(entry.request.quota));
    ready.sort((a, b) => Number(isUrgent(b)) - Number(isUrgent(a)) || a.pass - b.pass);
    const chosen: Entry[] = [];
    for (const entry of ready) entry.awaited = false;
    for (const entry of ready) {
      const runner = chosen.length < this.cores ? this.runnerFor(entry) : undefined;
      if (runner && !chosen.includes(runner)) chosen.push(runner);
    }
    for (const entry of chosen) if (!isUrgent(entry) && !entry.awaited) this.front = Math.max(this.front, entry.pass);
    for (const entry of ready) if (!chosen.includes(entry)) this.pause(entry);
    for (const entry of chosen) this.proceed(entry);
    const next = all.find(entry => !ready.includes(entry))?.request.quota.after ?? Infinity;
    this.timer = setTimeout(() => this.dispatch(), next > age ? Math.min(slice, next - age) : slice);
  }

  /** The entry itself if it can run; or the one that it waits for, which then gets its turn. */
  private runnerFor(entry: Entry): Entry | undefined {
    if (entry.task) return entry;
    const admitted = entry.job ?? entry.request.admit?.() ?? entry.request.job;
    if (admitted === "skip") return void this.retire(entry, INAPPLICABLE);
    if ("waitsFor" in admitted) {
      const owner = [...this.entries].find(other => other.task && other.request.job === admitted.waitsFor);
      if (owner) owner.awaited = true;
      return owner;
    }
    entry.job = admitted;
    return this.host.takeRoom(admitted) ? entry : undefined;
  }

  private pause(entry: Entry): void {
    if (entry.running) entry.task!.pause();
    entry.running = false;
  }

  private proceed(entry: Entry): void {
    if (entry.running) return;
    entry.running = true;
    if (entry.task) return entry.task.resume();
    const { local = false, notify } = entry.request;
    const hear = (notice: Notice): void => {
      if (notice.kind === "verdict" && entry.favoured === 0) {
        this.charge();
        const isFirst = ![...this.entries].some(isUrgent);
        entry.favoured = entry.milliseconds + (isFirst ? FAVOUR_MS.first : FAVOUR_MS.later);
        entry.closing = entry.milliseconds + CLOSING_MS;
        if (!entry.running) this.reschedule();
      }
      if (this.entries.has(entry)) notify(notice);
      if (notice.kind === "prefix") this.reschedule();
    };
    try {
      entry.task = this.host.start(entry.job!, local, hear);
    } catch (error) {
      return this.retire(entry, undecided(messageOf(error)));
    }
    for (const invariants of this.hints) entry.task.hint(invariants);
    void entry.task.outcome.then(
      outcome => this.retire(entry, outcome),
      error => this.retire(entry, undecided(messageOf(error))),
    );
  }
}
