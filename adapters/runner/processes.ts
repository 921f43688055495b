// The processes of one run, with what they use: from /proc on Linux, from `ps` elsewhere.
import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, readlinkSync } from "node:fs";

export interface Process {
  readonly pid: number;
  /** It has ended, and waits only to be reaped. */
  readonly zombie: boolean;
  /** CPU seconds: its own, and those of the children that it has reaped. */
  readonly cpu: number;
  readonly reapedCpu: number;
  /** Resident bytes: now, and the most since it started. */
  readonly bytes: number;
  readonly peakBytes: number;
}

/** Each call lists the processes that now descend from one session leader, itself included. */
export type Census = () => Process[];

/** The descriptor that every process of a run inherits, and by which one that left its parent and its session is still known. */
export const MARK_DESCRIPTOR = 9;

/** USER_HZ, which Linux fixes for its interface whatever the kernel's own tick. */
const TICKS_PER_SECOND = 100;
const FORKED_WITHOUT_EXEC = 0x40;

/** A process may end at any moment, and its files with it. */
function ifAlive<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

interface Stat {
  readonly pid: number;
  readonly state: string;
  readonly parent: number;
  readonly session: number;
  readonly flags: number;
  readonly ticks: number;
  readonly reapedTicks: number;
  readonly started: number;
}

function readStat(pid: number): Stat | undefined {
  const text = ifAlive(() => readFileSync(`/proc/${pid}/stat`, "latin1"));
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

function readMemory({ pid, flags }: Stat): Pick<Process, "bytes" | "peakBytes"> {
  const read = (file: string): string => ifAlive(() => readFileSync(`/proc/${pid}/${file}`, "latin1")) ?? "";
  const bytesOf = (text: string, key: string): number =>
    1024 * Number(new RegExp(`^${key}:\\s*(\\d+)`, "m").exec(text)?.[1] ?? 0);
  if (flags & FORKED_WITHOUT_EXEC) {
    // It shares its parent's pages. Counting them again would double a solver's memory whenever it starts a child.
    return { bytes: bytesOf(read("smaps_rollup"), "Private_Dirty"), peakBytes: 0 };
  }
  const status = read("status");
  return { bytes: bytesOf(status, "VmRSS"), peakBytes: bytesOf(status, "VmHWM") };
}

export function procCensus(leader: number): Census {
  const link = (pid: number, descriptor: number): string | undefined =>
    ifAlive(() => readlinkSync(`/proc/${pid}/fd/${descriptor}`));
  const mark = link(leader, MARK_DESCRIPTOR);
  const born = readStat(leader)?.started ?? 0;
  const isMarked = ({ pid, started }: Stat): boolean =>
    mark !== undefined && started >= born && link(pid, MARK_DESCRIPTOR) === mark;
  // Start times tell a member from a later process that was given its number.
  let members = new Map<number, number>();
  let strangers = new Set<number>();
  return () => {
    const pids = readdirSync("/proc")
      .map(Number)
      .filter(pid => pid > 0);
    const stats = pids.filter(pid => !strangers.has(pid)).flatMap(pid => readStat(pid) ?? []);
    const ours = withDescendants(
      stats,
      stat => stat.session === leader || members.get(stat.pid) === stat.started || isMarked(stat),
    );
    members = new Map(ours.map(stat => [stat.pid, stat.started]));
    strangers = new Set(pids.filter(pid => !members.has(pid)));
    return ours.map(stat => ({
      pid: stat.pid,
      zombie: stat.state === "Z",
      cpu: stat.ticks / TICKS_PER_SECOND,
      reapedCpu: stat.reapedTicks / TICKS_PER_SECOND,
      ...readMemory(stat),
    }));
  };
}

/** `[[days-]hours:]minutes:seconds` */
function secondsOf(time: string): number {
  const units = [1, 60, 3600, 86400];
  return time
    .split(/[-:]/)
    .reverse()
    .reduce((total, part, place) => total + Number(part) * units[place], 0);
}

export function psCensus(leader: number): Census {
  return () => {
    const columns = ["pid", "ppid", "pgid", "rss", "time", "state"].flatMap(column => ["-o", `${column}=`]);
    const listing =
      ifAlive(() => execFileSync("ps", ["-A", ...columns], { encoding: "utf8", maxBuffer: Infinity })) ?? "";
    const rows = listing
      .trim()
      .split("\n")
      .map(line => {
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
    return withDescendants(rows, row => row.group === leader).map(({ pid, bytes, time, state }) => ({
      pid,
      zombie: state.startsWith("Z"),
      cpu: secondsOf(time),
      reapedCpu: 0,
      bytes,
      peakBytes: bytes,
    }));
  };
}

function withDescendants<T extends { pid: number; parent: number }>(
  all: readonly T[],
  isRoot: (process: T) => boolean,
): T[] {
  const chosen = new Set(all.filter(isRoot));
  for (const { pid } of chosen) for (const other of all) if (other.parent === pid) chosen.add(other);
  return [...chosen];
}

export function censusOf(leader: number): Census {
  return existsSync("/proc/self/stat") ? procCensus(leader) : psCensus(leader);
}
