// The one owner of all child processes: the thread that calls Strahler. It outlives the workers, so it can reap what
// they asked for. Each child is the program itself, in our process group, where a harness can find it.
import { spawn, type ChildProcessWithoutNullStreams } from "node:child_process";
import type { Socket } from "node:net";
import { GaveUp } from "../../src/base/errors.ts";
import { dismissGuard, guard } from "./guard.ts";
import { signalTree } from "./tree.ts";

/** The thread that a child works for is its user. This is the owner itself. */
export const THIS_THREAD = -1;

const users = new Map<ChildProcessWithoutNullStreams, number>();
const paused = new Set<number>();
const listeners = new Set<(pids: number[]) => void>();
let killsAtExit = false;

function livePids(): number[] {
  return [...users.keys()].map(child => child.pid!);
}

function announce(): void {
  const pids = livePids();
  guard(pids);
  for (const listener of listeners) listener(pids);
}

/**
 * Starts a program with three pipes and no shell. Law: it and its descendants die with this thread, however that ends.
 * A program that cannot be started reports so by its `error` event.
 */
export function spawnOwned(
  command: string,
  args: readonly string[],
  env?: NodeJS.ProcessEnv,
  user = THIS_THREAD,
): ChildProcessWithoutNullStreams {
  const child = spawn(command, args, { env, windowsHide: true });
  child.on("error", () => undefined);
  if (!child.stdin) throw new GaveUp(`cannot start ${command}: too many open files`);
  // A child that ends before it has read everything is reported by how it ended, not by the broken pipe.
  for (const pipe of [child.stdin, child.stdout, child.stderr]) pipe.on("error", () => undefined);
  if (child.pid === undefined) return child;
  if (!killsAtExit) process.on("exit", () => [...users.keys()].forEach(killOwned));
  killsAtExit = true;
  users.set(child, user);
  child.once("exit", () => {
    users.delete(child);
    announce();
  });
  announce();
  if (paused.has(user)) signalTree(child.pid, "SIGSTOP");
  return child;
}

/** Lets Node exit while the child lives. */
export function unrefOwned(child: ChildProcessWithoutNullStreams): void {
  child.unref();
  for (const pipe of [child.stdin, child.stdout, child.stderr]) (pipe as Socket).unref?.();
}

/** Kills the child and its descendants, busy or stopped. It does nothing once the child has ended. */
export function killOwned(child: ChildProcessWithoutNullStreams): void {
  if (!users.has(child) || child.killed) return;
  signalTree(child.pid!, "SIGKILL");
  child.kill("SIGKILL");
}

export function childrenOf(user: number): number[] {
  return [...users].flatMap(([child, other]) => (other === user && !child.killed ? [child.pid!] : []));
}

/** Stops or continues a thread's children, and those that it starts meanwhile. */
export function setPaused(user: number, pause: boolean): void {
  if (paused.has(user) === pause) return;
  if (pause) paused.add(user);
  else paused.delete(user);
  for (const pid of childrenOf(user)) signalTree(pid, pause ? "SIGSTOP" : "SIGCONT");
}

/** Calls `listener` with the live children whenever they change. The result ends the calls. */
export function watchChildren(listener: (pids: number[]) => void): () => void {
  listeners.add(listener);
  if (users.size > 0) listener(livePids());
  return () => void listeners.delete(listener);
}

/** Kills all children, and waits until they and the guard are reaped. */
export async function stopChildren(): Promise<void> {
  const stop = (child: ChildProcessWithoutNullStreams): Promise<unknown> =>
    new Promise(resolve => {
      child.once("exit", resolve).ref();
      killOwned(child);
    });
  await Promise.all([...users.keys()].map(stop));
  if (users.size === 0) await dismissGuard();
}
