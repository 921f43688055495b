// Runs the lanes on a host, within the limits of time and memory.
import {
  LONGEST_TIMER_MS,
  OUT_OF_ADDRESS_SPACE,
  PROCESSOR_TIMEOUT,
  abortReason,
  outOfMemory,
} from "../base/endings.ts";
import { messageOf } from "../base/errors.ts";
import type { Host, Invariants } from "./job.ts";
import { Lanes, type Circumstances } from "./lanes.ts";
import type { SolveOptions } from "./options.ts";
import { Race } from "./race.ts";
import type { Result } from "./result.ts";
import type { Rows } from "./row.ts";
import { Scheduler } from "./scheduler.ts";
import { Selection } from "./selection.ts";
import { TABLES } from "./tables.ts";

const MEMORY_POLL_MS = 100;
const PROCESSOR_POLL_MS = 50;
const STATUS_MS = 250;
/** What an ended lane held takes a moment to come free. */
const POLLS_AFTER_EVICTION = 3;

/** `began` is when the call did, on the clock of `performance.now()`. */
export async function runPortfolio(
  host: Host,
  options: SolveOptions & { memory: number; onInvariants?: (published: readonly Invariants[]) => void },
  circumstances: Circumstances,
  began: number,
  tables: Rows = TABLES,
): Promise<Result> {
  const { timeout = Infinity, signal, memory } = options;
  const race = new Race(
    new Scheduler(host),
    options,
    new Selection(tables, options, circumstances.z3 !== undefined),
    began,
  );
  const deadline = began + timeout * 1000;
  const abort = (): void => race.end(abortReason(signal!));
  const timer =
    deadline - performance.now() < LONGEST_TIMER_MS
      ? setTimeout(() => race.end("timeout"), deadline - performance.now())
      : undefined;
  const watch = watchMemory(host, race, memory);
  const work = options.resourceLimit === undefined ? undefined : watchWork(race, options.resourceLimit);
  const processor = options.cpuTimeout === undefined ? undefined : watchProcessor(host, race, options.cpuTimeout);
  const status = options.onStatus && setInterval(() => race.tellStatus(host.megabytes()), STATUS_MS);
  signal?.addEventListener("abort", abort);
  if (signal?.aborted) abort();
  new Lanes(race, circumstances).run().then(
    () => race.end(performance.now() >= deadline ? "timeout" : undefined),
    (error: unknown) => race.end(`failed: ${messageOf(error)}`),
  );
  await race.ended;
  clearTimeout(timer);
  clearInterval(watch);
  clearInterval(work);
  clearInterval(processor);
  clearInterval(status);
  signal?.removeEventListener("abort", abort);
  options.onInvariants?.([...race.invariants.values()]);
  return race.result();
}

/** Past the limit the largest lane goes, and the others go on. */
function watchMemory(host: Host, race: Race, megabytes: number): NodeJS.Timeout {
  let rest = 0;
  return setInterval(() => {
    if (rest-- > 0 || !host.mustYield()) return;
    const reason = host.megabytes() > megabytes ? outOfMemory(megabytes) : OUT_OF_ADDRESS_SPACE;
    const lane = race.scheduler.evict(reason);
    if (lane === undefined) race.end(reason);
    else race.tell("warning", lane, reason);
    rest = POLLS_AFTER_EVICTION;
  }, MEMORY_POLL_MS);
}

function watchProcessor(host: Host, race: Race, seconds: number): NodeJS.Timeout {
  const limit = host.processorSeconds() + seconds;
  return setInterval(() => {
    if (host.processorSeconds() >= limit) race.end(PROCESSOR_TIMEOUT);
  }, PROCESSOR_POLL_MS);
}

/** About a quarter of what z3 gets through, so that the other lanes have at least its time. */
const RESOURCES_PER_SECOND = 400_000;
const WORK_POLL_MS = 50;

/**
 * Default Spacer counts its own work, whatever the speed of the machine. The other lanes go on until it has stopped and
 * they have had their time, and one that has a verdict may finish its witness.
 */
function watchWork(race: Race, limit: number): NodeJS.Timeout {
  return setInterval(() => {
    const spent = race.scheduler.seconds * RESOURCES_PER_SECOND >= limit;
    if (spent && !race.scheduler.has("spacer") && !race.isCertifying) race.end("resource limit reached");
  }, WORK_POLL_MS);
}
