// The system's table of processes: from /proc on Linux, and from `ps` elsewhere.
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, readdirSync } from "node:fs";

/** STRAHLER_NO_PROC lets the path for other systems run on Linux. */
export function hasProc(): boolean {
  return !process.env.STRAHLER_NO_PROC && existsSync("/proc/self/stat");
}

/** A process may end at any moment, and its files with it. */
export function ifAlive<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/** The text of a file under /proc or /sys, which may be absent or vanish at any moment. */
export function systemFile(path: string): string | undefined {
  return ifAlive(() => readFileSync(path, "latin1"));
}

/** The numbered entries of a folder under /proc. */
export function numbersIn(folder: string): number[] {
  return (ifAlive(() => readdirSync(folder)) ?? []).map(Number).filter(number => number > 0);
}

/** A size such as VmRSS, from a file under /proc that gives it in kilobytes. */
export function bytesOf(text: string | undefined, key: string): number {
  return 1024 * Number(new RegExp(`^${key}:\\s*(\\d+)`, "m").exec(text ?? "")?.[1] ?? 0);
}

/** USER_HZ, which Linux fixes for its interface whatever the kernel's own tick. */
export const TICKS_PER_SECOND = 100;

export interface Stat {
  readonly pid: number;
  readonly state: string;
  readonly parent: number;
  readonly session: number;
  readonly flags: number;
  readonly ticks: number;
  readonly reapedTicks: number;
  readonly started: number;
}

export function readStat(pid: number): Stat | undefined {
  const text = systemFile(`/proc/${pid}/stat`);
  if (!text) return undefined;
  // The program's name comes before, in parentheses, and may hold anything.
  const fields = text.slice(text.lastIndexOf(")") + 2).split(" ");
  const field = (numberInManual: number): number => Number(fields[numberInManual - 3]);
  return {
    pid,
    state: fields[0],
    parent: field(4),
    session: field(6),
    flags: field(9),
    ticks: field(14) + field(15),
    reapedTicks: field(16) + field(17),
    started: field(22),
  };
}

export interface PsRow {
  readonly pid: number;
  readonly parent: number;
  readonly group: number;
  readonly bytes: number;
  readonly time: string;
  readonly state: string;
}

/** Empty where there is no `ps`. */
export function psRows(): PsRow[] {
  const columns = ["pid", "ppid", "pgid", "rss", "time", "state"].flatMap(column => ["-o", `${column}=`]);
  const listing = ifAlive(() =>
    execFileSync("ps", ["-A", ...columns], { encoding: "utf8", stdio: "pipe", maxBuffer: Infinity }),
  );
  return (listing?.trim().split("\n") ?? []).map(line => {
    const [pid, parent, group, kilobytes, time, state] = line.trim().split(/\s+/);
    return {
      pid: Number(pid),
      parent: Number(parent),
      group: Number(group),
      bytes: 1024 * Number(kilobytes),
      time,
      state,
    };
  });
}

/** The roots and all that descend from them, parents first. */
export function withDescendants<T extends { pid: number; parent: number }>(
  all: readonly T[],
  isRoot: (process: T) => boolean,
): T[] {
  const chosen = new Set(all.filter(isRoot));
  for (const { pid } of chosen) for (const other of all) if (other.parent === pid) chosen.add(other);
  return [...chosen];
}

/** `[[days-]hours:]minutes:seconds` */
export function secondsOf(time: string): number {
  const units = [1, 60, 3600, 86400];
  return time
    .split(/[-:]/)
    .reverse()
    .reduce((total, part, place) => total + Number(part) * units[place], 0);
}
