// What this process may use, and what a process does use. Containers state their limits in control groups.
import { execFileSync } from "node:child_process";
import { availableParallelism, totalmem } from "node:os";
import { processTree, systemFile } from "./tree.ts";

type Reader = (path: string) => string | undefined;
const MEGABYTE = 1 << 20;

/** The resident memory of `pid` and its descendants; 0 once it has ended. For our own pid that includes every child. */
export function residentMegabytes(pid: number): number {
  if (process.platform !== "linux") return residentByPs(pid);
  const kilobytes = (member: number): number =>
    Number(/^VmRSS:\s*(\d+)/m.exec(systemFile(`/proc/${member}/status`) ?? "")?.[1] ?? 0);
  return processTree(pid).reduce((sum, member) => sum + kilobytes(member), 0) / 1024;
}

function residentByPs(pid: number): number {
  try {
    return Number(execFileSync("ps", ["-o", "rss=", "-p", `${pid}`], { encoding: "latin1", stdio: "pipe" })) / 1024;
  } catch {
    return 0;
  }
}

/** The folders of our control group and of those above it, in both versions of the hierarchy: each one's limit binds. */
function groupFolders(controller: string, read: Reader): string[] {
  return (read("/proc/self/cgroup") ?? "").split("\n").flatMap(line => {
    const [, controllers, path] = /^\d+:([^:]*):(.*)$/.exec(line) ?? [];
    if (path === undefined || (controllers !== "" && !controllers.split(",").includes(controller))) return [];
    const parts = path.split("/").filter(part => part !== "");
    const mounts =
      controllers === "" ? ["/sys/fs/cgroup"] : [`/sys/fs/cgroup/${controllers}`, `/sys/fs/cgroup/${controller}`];
    return mounts.flatMap(mount => [mount, ...parts.map((_, i) => [mount, ...parts.slice(0, i + 1)].join("/"))]);
  });
}

/** "No limit" is written `max` or -1, which both fall out here. */
function tightest(limits: readonly number[]): number {
  return limits.reduce((least, limit) => (limit > 0 && limit < least ? limit : least), Infinity);
}

/** The cores' worth of CPU time that control groups allow, or Infinity. */
export function coreQuota(read: Reader = systemFile): number {
  return tightest(
    groupFolders("cpu", read).map(folder => {
      const [quota, period] = read(`${folder}/cpu.max`)?.split(" ") ?? [
        read(`${folder}/cpu.cfs_quota_us`),
        read(`${folder}/cpu.cfs_period_us`),
      ];
      return Number(quota) / Number(period);
    }),
  );
}

/** The megabytes that control groups allow, or Infinity. */
export function memoryQuota(read: Reader = systemFile): number {
  const limit = (folder: string): number =>
    Number(read(`${folder}/memory.max`) ?? read(`${folder}/memory.limit_in_bytes`));
  return tightest(groupFolders("memory", read).map(limit)) / MEGABYTE;
}

/** At least 1. It respects CPU affinity and container quotas. */
export function usableCores(): number {
  return Math.max(1, Math.min(availableParallelism(), Math.round(coreQuota())));
}

export function usableMegabytes(): number {
  return Math.floor(Math.min(totalmem() / MEGABYTE, memoryQuota()));
}
