// The cores and the memory of this process, which all calls share.
import { addressSpaceLeft, residentMegabytes, usableCores } from "../../adapters/process/resources.ts";

/** One call's claim. */
export interface Claimant {
  /** The cores that it would use alone. */
  readonly jobs: number;
  /** Its limit on the whole process. */
  readonly memory: number;
  /** Whether it has started a job that has not ended. */
  readonly busy: boolean;
  /** Whether it waits for a thread to start. That time is not part of its turn. */
  readonly loading: boolean;
  /** What its jobs hold, in megabytes. */
  holding(): number;
  /** Called when its number of cores has changed. */
  wake(): void;
}

interface Standing {
  cores: number;
  /** The milliseconds of a core that it has had. */
  served: number;
  /** The milliseconds that are added to its first turn. Set when it first gets a core. */
  grace?: number;
}

const REVIEW_MS = 100;
/** A call keeps its place for this long, and then for twice as long each time, so that short calls finish in one go. */
const FIRST_TURN_MS = 500;
/**
 * A call that loses its place keeps its threads, so the next one starts cold ones and is slower still. To end that, each
 * call that has outlasted its first turn lengthens the first turn of the next, up to this much.
 */
const LONGEST_GRACE_MS = 3500;
const MEASURE_MS = 50;
/** By then a new thread or process shows in the resident size. */
const GROWTH_MS = 1500;
const MAPPING_MS = 300;

/** Under `ulimit -v`: what a thread maps when it starts, and what must stay free, since V8 aborts when a heap cannot grow. */
const ADDRESS_MEGABYTES = { thread: 150, toStart: 500, toGoOn: 200 };

function turnsOf({ served, grace = 0 }: Standing): number {
  return Math.floor(Math.log2(1 + Math.max(0, served - grace) / FIRST_TURN_MS));
}

export class Capacity {
  /** In order of arrival. */
  private readonly calls = new Map<Claimant, Standing>();
  private cores: number | undefined;
  private reviewed = 0;
  private timer: NodeJS.Timeout | undefined;
  private measured = { at: -Infinity, megabytes: 0 };
  private promised: { at: number; megabytes: number }[] = [];

  constructor(
    private readonly machineCores: () => number = usableCores,
    private readonly measure: () => number = () => residentMegabytes(process.pid),
    private readonly addressSpace: () => number = addressSpaceLeft,
  ) {}

  get crowded(): boolean {
    return this.calls.size > 1;
  }

  get idle(): boolean {
    return [...this.calls.keys()].every(call => !call.busy);
  }

  join(call: Claimant): void {
    this.calls.set(call, { cores: 0, served: 0 });
    this.review();
  }

  leave(call: Claimant): void {
    this.calls.delete(call);
    if (this.calls.size === 0) this.promised = [];
    this.review();
  }

  coresOf(call: Claimant): number {
    return this.calls.get(call)?.cores ?? 0;
  }

  /** Resident, with workers and children. */
  megabytes(): number {
    const now = performance.now();
    if (now - this.measured.at > MEASURE_MS) this.measured = { at: now, megabytes: this.measure() };
    return this.measured.megabytes;
  }

  /** Whether something of this size may start, beside what has just started and has yet to grow. */
  fits(megabytes: number, limit: number): boolean {
    const now = performance.now();
    this.promised = this.promised.filter(({ at }) => now - at < GROWTH_MS);
    const growth = this.promised.reduce((sum, each) => sum + each.megabytes * (1 - (now - each.at) / GROWTH_MS), 0);
    const mapped =
      ADDRESS_MEGABYTES.toStart +
      ADDRESS_MEGABYTES.thread * this.promised.filter(({ at }) => now - at < MAPPING_MS).length;
    return this.megabytes() + growth + megabytes <= limit && this.addressSpace() >= mapped;
  }

  get hasAddressSpace(): boolean {
    return this.addressSpace() >= ADDRESS_MEGABYTES.toGoOn + ADDRESS_MEGABYTES.thread;
  }

  reserve(megabytes: number): void {
    this.promised.push({ at: performance.now(), megabytes });
  }

  /** Of the calls whose limit is passed, the one that holds most gives way. */
  mustYield(call: Claimant): boolean {
    const isCramped = this.addressSpace() < ADDRESS_MEGABYTES.toGoOn;
    const over = [...this.calls.keys()].filter(each => isCramped || this.megabytes() > each.memory);
    if (over.length <= 1) return over[0] === call;
    const sizes = over.map(each => each.holding());
    return over[sizes.indexOf(Math.max(...sizes))] === call;
  }

  /** Deals the cores out one by one, first to the calls that have had least. */
  private review(): void {
    clearTimeout(this.timer);
    const now = performance.now();
    for (const [call, standing] of this.calls) {
      if (!call.loading) standing.served += standing.cores * (now - this.reviewed);
    }
    this.reviewed = now;
    const queue = [...this.calls].sort(([, a], [, b]) => turnsOf(a) - turnsOf(b));
    const overdue = queue.filter(([, standing]) => turnsOf(standing) > 0).length;
    const dealt = queue.map(() => 0);
    const mostWanted = queue.reduce((most, [call]) => Math.max(most, call.jobs), 0);
    let left = this.crowded ? Math.max(mostWanted, (this.cores ??= this.machineCores())) : mostWanted;
    for (let round = 1; round <= mostWanted && left > 0; round++) {
      for (const [i, [call]] of queue.entries()) {
        if (left === 0 || round > call.jobs) continue;
        dealt[i]++;
        left--;
      }
    }
    queue.forEach(([call, standing], i) => {
      if (standing.cores === dealt[i]) return;
      standing.cores = dealt[i];
      standing.grace ??= Math.min(LONGEST_GRACE_MS, overdue * FIRST_TURN_MS);
      call.wake();
    });
    if (this.crowded) this.timer = setTimeout(() => this.review(), REVIEW_MS).unref();
  }
}

export const capacity = new Capacity();
