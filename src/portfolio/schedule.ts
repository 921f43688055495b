// How the lanes' shares and delays depend on the number of jobs and on the problem.
import type { Features } from "../horn/features.ts";
import type { Lane } from "./row.ts";

export const MANY_JOBS = 8;
/** The first attempt, on the calling thread, when no native Z3 is there to answer an easy problem at once. */
export const FIRST_ATTEMPT_STEPS = 100_000;
/** The share of an engine that the user plugged in, and of a decomposition that the user asked for. */
export const REQUESTED_SHARE = 50;

/** The least share of a lane that has decided a similar problem. */
export const FAVOURITE_SHARE = 100;

/** The seconds that a part gets at level k, each engine, before the next level is tried. */
export function sliceAt(k: number): number {
  return 1.5 * 1.5 ** k;
}

export function shareOf(lane: Lane, jobs: number): number {
  return lane.shares[jobs === 1 ? 0 : jobs < MANY_JOBS ? 1 : 2];
}

const FADED_PART = 0.25;

export function laterShareOf(lane: Lane, jobs: number): { after: number; share: number } | undefined {
  return lane.fades === undefined || jobs >= MANY_JOBS
    ? undefined
    : { after: lane.fades, share: shareOf(lane, jobs) * FADED_PART };
}

const SPARE_CORES_DELAY = 300;
const ORDINARY_SIZE = 10_000;
const LONGEST_STRETCH = 4;

/**
 * With cores to spare, only an easy problem has to be waited for. Each thread unpacks the problem for itself, so on a
 * large one all lanes but the first wait longer.
 */
export function delayOf({ after }: Lane, jobs: number, { size }: Features): number {
  const delay = jobs < MANY_JOBS ? after : Math.min(after, SPARE_CORES_DELAY);
  return after < SPARE_CORES_DELAY ? delay : delay * Math.min(LONGEST_STRETCH, Math.max(1, size / ORDINARY_SIZE));
}
