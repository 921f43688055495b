// The time that each lane gets. The table is the output of scripts/schedule/fit.ts, for a few cores and seconds.
import type { Features } from "../horn/features.ts";
import type { Lane } from "./row.ts";
import { kindOf } from "./tables/kinds.ts";
import fitted from "./tables/schedule.json" with { type: "json" };

export const MANY_JOBS = 8;
/** The first attempt, when no native Z3 is there to answer an easy problem at once. */
export const FIRST_ATTEMPT_STEPS = 100_000;
/** The share of an engine that the user plugged in, and of a decomposition that the user asked for. */
export const REQUESTED_SHARE = 50;

/** The least share of a lane that has decided a similar problem. */
export const FAVOURITE_SHARE = 100;

/** The seconds that a part gets at level k, each engine, before the next level is tried. */
export function sliceAt(k: number): number {
  return 1.5 * 1.5 ** k;
}

/** A lane that stopped at a limit comes back with its limits multiplied by this, up to the greatest effort. */
export const EFFORT_GROWTH = 4;
export const GREATEST_EFFORT = 256;

export interface Turn {
  readonly share: number;
  /** Milliseconds before it may start. An easy problem is over by then, and a start takes time from the others. */
  readonly after: number;
  /** Its share falls to a quarter once it has had this many milliseconds. */
  readonly fades?: number;
}

/** For each kind of input and each lane: the fields of its turn, in order. */
export type Schedule = Readonly<Record<string, Readonly<Record<string, readonly number[]>>>>;

export const SCHEDULE: Schedule = fitted;

/** For a lane that the table does not know yet. */
const UNFITTED = [60, 1000];
const EQUAL_SHARE = 100;
const SPARE_CORES_DELAY = 300;

export function fittedTurn(lane: string, features: Features, schedule: Schedule = SCHEDULE): Turn {
  const [share, after, fades] = schedule[kindOf(features)]?.[lane] ?? UNFITTED;
  return { share, after, fades };
}

/** With cores to spare, no lane needs favours, and only an easy problem has to be waited for. */
export function turnOf(lane: Lane, features: Features, jobs: number): Turn {
  const turn = fittedTurn(lane.name, features);
  return jobs < MANY_JOBS ? turn : { share: EQUAL_SHARE, after: Math.min(turn.after, SPARE_CORES_DELAY) };
}

/** A lane's first moments go into starting its thread, and most of its wins come right after. */
const OPENING_MS = 250;
const OPENING_SHARE = 60;
const FADED_PART = 0.25;
/** The shares are fitted to short runs. In a long one, what has not won early yields to the rest. */
const LEVELLING_MS = 60_000;

/** The share of a lane that has had `milliseconds` of a run that is `age` old. */
export function shareAt({ share, fades = Infinity }: Turn, milliseconds: number, age: number): number {
  if (milliseconds < OPENING_MS) return Math.max(share, OPENING_SHARE);
  const current = milliseconds < fades ? share : share * FADED_PART;
  return Math.max(current, OPENING_SHARE * Math.min(1, age / LEVELLING_MS) ** 2);
}
