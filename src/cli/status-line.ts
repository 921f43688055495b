// One line on a terminal's standard error, which says how a long run stands.
import type { Status } from "../portfolio/options.ts";
import { oneLine, writeLiveLine } from "./stdio.ts";

/** A short run would only flicker. */
const QUIET_SECONDS = 1;

export function describeStatus({ seconds, megabytes, lanes, achieved }: Status, columns: number): string {
  const parts = [`${seconds.toFixed(0)} s`, `${Math.round(megabytes)} MB`, lanes.join(", "), ...achieved];
  return oneLine(parts.filter(part => part !== "").join(" | ")).slice(0, columns - 1);
}

export function showStatus(status: Status): void {
  if (status.seconds >= QUIET_SECONDS) writeLiveLine(describeStatus(status, process.stderr.columns || 80));
}
