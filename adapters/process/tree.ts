// A solver is often a wrapper script around the real program, so signals and measurements go to its descendants too.
import { existsSync } from "node:fs";
import { hasProc, numbersIn, psRows, readStat, systemFile, withDescendants } from "./table.ts";

/** Windows has no signal that stops a process. */
export const CAN_PAUSE = process.platform !== "win32";

function listedChildren(pid: number): number[] {
  const lists = numbersIn(`/proc/${pid}/task`).map(task => systemFile(`/proc/${pid}/task/${task}/children`) ?? "");
  return (lists.join(" ").match(/\d+/g) ?? []).map(Number);
}

/** `pid` and its descendants, parents first. With neither /proc nor `ps`, `pid` alone. */
export function processTree(pid: number): number[] {
  const tree = new Set([pid]);
  if (hasProc() && existsSync(`/proc/self/task/${process.pid}/children`)) {
    for (const member of tree) for (const child of listedChildren(member)) tree.add(child);
    return [...tree];
  }
  // Some kernels keep no lists of children.
  const all: { pid: number; parent: number }[] = hasProc()
    ? numbersIn("/proc").flatMap(each => readStat(each) ?? [])
    : psRows();
  return [pid, ...withDescendants(all, each => each.parent === pid).map(each => each.pid)];
}

function send(pid: number, signal: NodeJS.Signals): void {
  try {
    process.kill(pid, signal);
  } catch {
    // It has ended already.
  }
}

/** Signals `pid` and its descendants. Before a stop or a kill they are frozen, so that none forks out of sight. */
export function signalTree(pid: number, signal: NodeJS.Signals): void {
  if (!CAN_PAUSE) return signal === "SIGKILL" ? send(pid, signal) : undefined;
  const freeze = signal === "SIGKILL" || signal === "SIGSTOP";
  const members = new Set<number>();
  for (let found = [pid]; found.length > 0; found = processTree(pid).filter(member => !members.has(member))) {
    for (const member of found) {
      members.add(member);
      if (freeze) send(member, "SIGSTOP");
    }
    if (!freeze && members.size > 1) break;
  }
  if (signal !== "SIGSTOP") for (const member of members) send(member, signal);
}
