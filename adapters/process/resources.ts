// What this process may use, and what a process does use. Containers state their limits in control groups.
import { availableParallelism, totalmem } from "node:os";
import {
  TICKS_PER_SECOND,
  bytesOf,
  hasProc,
  psRows,
  readStat,
  secondsOf,
  systemFile,
  withDescendants,
} from "./table.ts";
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

/** The processor time of this process and of its descendants. Without /proc, that of the ones that have ended is missed. */
export function processorSeconds(): number {
  if (hasProc()) {
    const stats = processTree(process.pid).flatMap(pid => readStat(pid) ?? []);
    return stats.reduce((sum, { ticks, reapedTicks }) => sum + ticks + reapedTicks, 0) / TICKS_PER_SECOND;
  }
  const { user, system } = process.cpuUsage();
  const children = withDescendants(psRows(), row => row.parent === process.pid);
  return children.reduce((sum, row) => sum + secondsOf(row.time), (user + system) / 1e6);
}

/** A soft limit that `ulimit` has set, or Infinity. */
function softLimit(name: string, read: Reader): number {
  return Number(new RegExp(`^Max ${name}\\s+(\\d+)`, "m").exec(read("/proc/self/limits") ?? "")?.[1] ?? Infinity);
}

/** `ulimit -t` */
export function processorLimit(read: Reader = systemFile): number {
  return softLimit("cpu time", read);
}

/** The megabytes of address space that `ulimit -v` leaves, or Infinity. */
export function addressSpaceLeft(read: Reader = systemFile): number {
  const limit = softLimit("address space", read);
  return limit === Infinity ? limit : (limit - bytesOf(read("/proc/self/status"), "VmSize")) / MEGABYTE;
}
