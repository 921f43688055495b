import { residentMegabytes } from "../../adapters/process/resources.ts";
import { Budget } from "../base/budget.ts";
import { outOfMemory } from "../base/endings.ts";

const POLL_MS = 50;

/** As `budget`, which must be part of no other. It also ends when this process and its children hold more than `megabytes`. */
export function withinMemory(budget: Budget, megabytes = Infinity): Budget {
  if (megabytes === Infinity) return budget;
  const { monitor, secondsLeft } = budget;
  let polled = -Infinity;
  const isOver = (): boolean => {
    if (monitor.now() - polled < POLL_MS) return false;
    polled = monitor.now();
    return residentMegabytes(process.pid) > megabytes;
  };
  const interruption = (): string | undefined =>
    monitor.interruption() ?? (isOver() ? outOfMemory(megabytes) : undefined);
  return new Budget({ seconds: secondsLeft }, { now: () => monitor.now(), interruption });
}
