// The processes of one run, with what they use: from /proc on Linux, from `ps` elsewhere.
import { readlinkSync } from "node:fs";
import {
  TICKS_PER_SECOND,
  bytesOf,
  hasProc,
  ifAlive,
  numbersIn,
  psRows,
  readStat,
  secondsOf,
  systemFile,
  withDescendants,
  type Stat,
} from "../process/table.ts";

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

const FORKED_WITHOUT_EXEC = 0x40;

function readMemory({ pid, flags }: Stat): Pick<Process, "bytes" | "peakBytes"> {
  const read = (file: string): string | undefined => systemFile(`/proc/${pid}/${file}`);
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
    const pids = numbersIn("/proc");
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

export function psCensus(leader: number): Census {
  return () => {
    return withDescendants(psRows(), row => row.group === leader).map(({ pid, bytes, time, state }) => ({
      pid,
      zombie: state.startsWith("Z"),
      cpu: secondsOf(time),
      reapedCpu: 0,
      bytes,
      peakBytes: bytes,
    }));
  };
}

export function censusOf(leader: number): Census {
  return hasProc() ? procCensus(leader) : psCensus(leader);
}
