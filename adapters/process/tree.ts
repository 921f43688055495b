// A solver is often a wrapper script around the real program, so signals and accounts go to its descendants too.
import { existsSync, readFileSync, readdirSync } from "node:fs";
import { groupBy } from "../../src/base/collections.ts";

/** The text of a file under /proc or /sys, which may be absent or vanish at any moment. */
export function systemFile(path: string): string | undefined {
  try {
    return readFileSync(path, "latin1");
  } catch {
    return undefined;
  }
}

function entries(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

function listedChildren(pid: number): number[] {
  const lists = entries(`/proc/${pid}/task`).map(task => systemFile(`/proc/${pid}/task/${task}/children`) ?? "");
  return (lists.join(" ").match(/\d+/g) ?? []).map(Number);
}

/** For kernels that keep no lists of children. The parent follows the state, which follows the name in parentheses. */
function scannedChildren(): (pid: number) => number[] {
  const parentOf = (pid: number): number => Number(/^.*\) \S+ (\d+)/s.exec(systemFile(`/proc/${pid}/stat`) ?? "")?.[1]);
  const byParent = groupBy(entries("/proc").map(Number).filter(Number.isInteger), parentOf);
  return pid => byParent.get(pid) ?? [];
}

/** `pid` and its descendants, parents first. Without /proc, `pid` alone. */
export function processTree(pid: number): number[] {
  const childrenOf = existsSync(`/proc/self/task/${process.pid}/children`) ? listedChildren : scannedChildren();
  const tree = new Set([pid]);
  for (const member of tree) for (const child of childrenOf(member)) tree.add(child);
  return [...tree];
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
