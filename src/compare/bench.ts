import type { Launch } from "./contestant.ts";
import type { RunLimits, Runner } from "./runner.ts";

/** What a comparison needs from outside. */
export interface Bench {
  readonly run: Runner;
  readonly limits: RunLimits;
  readonly signal: AbortSignal;
  /** The output folder. */
  readonly folder: string;
  /** A folder that is removed afterwards. */
  readonly scratch: string;
  /** The command lines of `strahler check` and `strahler transform`. As processes they are held to limits like any solver. */
  readonly check: (file: string, witness: string) => string[];
  readonly translate: (file: string) => string[];
  /** Looks for a witness when no solver of a disagreement has a valid one. */
  readonly arbiter: Launch;
}

/** The most that a witness or a translated problem may have. */
export const LONG_OUTPUT_BYTES = 256 << 20;

/** For work that is not measured. Printing and checking a witness may well take longer than the verdict did. */
export function relaxed(limits: RunLimits): RunLimits {
  return { ...limits, seconds: Math.max(30, 2 * limits.seconds), megabytes: Math.max(2048, limits.megabytes) };
}
