// What this process may use, and what a process does use. Containers state their limits in control groups.
import { availableParallelism, totalmem } from "node:os";
import { bytesOf, hasProc, psRows, systemFile, withDescendants } from "./table.ts";
import { processTree } from "./tree.ts";

type Reader = (path: string) => string | undefined;
const MEGABYTE = 1 << 20;

/** The resident memory of `pid` and its descendants; 0 once it has ended. For our own pid that includes every child. */
export function residentMegabytes(pid: number): number {
  const sizes = hasProc()
    ? processTree(pid).map(member => bytesOf(systemFile(`/proc/${member}/status`), "VmRSS"))
    : withDescendants(psRows(), row => row.pid === pid).map(row => row.bytes);
  // Without `ps` either, only our own size is known.
  if (sizes.length === 0 && pid === process.pid) sizes.push(process.memoryUsage.rss());
  return sizes.reduce((sum, bytes) => sum + bytes, 0) / MEGABYTE;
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
