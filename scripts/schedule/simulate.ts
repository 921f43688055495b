// When the race would end on a recorded problem, if the lanes shared two cores in proportion to their shares.
import { fittedTurn, shareAt, type Schedule } from "../../src/portfolio/schedule.ts";
import type { Recording } from "./recording.ts";

const CORES = 2;
const TICK_MS = 50;
export const LIMIT_SECONDS = 10;

/** No lane can use more than one core. What it cannot use goes to the others. */
function partsOfCore(shares: readonly number[]): number[] {
  const greatest = Math.max(...shares);
  const total = shares.reduce((sum, share) => sum + share, 0);
  if (greatest * CORES <= total) return shares.map(share => (share * CORES) / total);
  return shares.map(share => (share === greatest ? 1 : (share * (CORES - 1)) / (total - greatest)));
}

/** Seconds, or Infinity past the limit. Each lane takes `slowdown` times as long as it did alone. */
export function simulate({ features, trials }: Recording, schedule: Schedule, slowdown = 1): number {
  let lanes = Object.entries(trials).map(([name, { end, seconds }]) => ({
    turn: fittedTurn(name, features, schedule),
    solves: end === "solved",
    needs: end === "timeout" ? Infinity : 1000 * seconds * slowdown,
    had: 0,
  }));
  for (let age = 0; age < 1000 * LIMIT_SECONDS; age += TICK_MS) {
    const due = Math.max(age, Math.min(...lanes.map(lane => lane.turn.after)));
    const ready = lanes.filter(lane => lane.turn.after <= due);
    const parts = partsOfCore(ready.map(lane => shareAt(lane.turn, lane.had, age)));
    ready.forEach((lane, i) => (lane.had += parts[i] * TICK_MS));
    if (ready.some(lane => lane.solves && lane.had >= lane.needs)) return (age + TICK_MS) / 1000;
    lanes = lanes.filter(lane => lane.had < lane.needs);
  }
  return Infinity;
}
