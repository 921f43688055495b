// The child processes of this thread. Each is the program itself, in our process group, where a harness can find it.
import { spawn, type ChildProcessWithoutNullStreams } from "node:child_process";
import type { Socket } from "node:net";
import { GaveUp } from "../../src/base/errors.ts";
import { dismissGuard, guard } from "./guard.ts";
import { signalTree } from "./tree.ts";

export type Child = ChildProcessWithoutNullStreams;

const live = new Set<Child>();
const listeners = new Set<(pids: number[]) => void>();
let killsAtExit = false;

function announce(): void {
  const pids = [...live].map(child => child.pid!);
  guard(pids);
  for (const listener of listeners) listener(pids);
}

/**
 * Starts a program with three pipes and no shell. Law: it and its descendants die with this thread, however that ends.
 * A program that cannot be started reports so by its `error` event.
 */
export function spawnGuarded(command: string, args: readonly string[], env?: NodeJS.ProcessEnv): Child {
  const child = spawn(command, args, { env, windowsHide: true });
  child.on("error", () => undefined);
  if (!child.stdin) throw new GaveUp(`cannot start ${command}: too many open files`);
  // A child that ends before it has read everything is reported by how it ended, not by the broken pipe.
  for (const pipe of [child.stdin, child.stdout, child.stderr]) pipe.on("error", () => undefined);
  if (child.pid === undefined) return child;
  if (!killsAtExit) process.on("exit", () => live.forEach(killChild));
  killsAtExit = true;
  live.add(child);
  child.once("exit", () => {
    live.delete(child);
    announce();
  });
  announce();
  return child;
}

/** Lets Node exit while the child lives. */
export function unrefChild(child: Child): void {
  child.unref();
  for (const pipe of [child.stdin, child.stdout, child.stderr]) (pipe as Socket).unref?.();
}

/** Kills the child and its descendants, busy or stopped. It does nothing once the child has ended. */
export function killChild(child: Child): void {
  if (!live.has(child) || child.killed) return;
  signalTree(child.pid!, "SIGKILL");
  child.kill("SIGKILL");
}

/** Calls `listener` with this thread's live children whenever they change. The result ends the calls. */
export function watchChildren(listener: (pids: number[]) => void): () => void {
  listeners.add(listener);
  if (live.size > 0) listener([...live].map(child => child.pid!));
  return () => void listeners.delete(listener);
}

/** Kills this thread's children, and waits until they and the guard are gone. */
export async function stopChildren(): Promise<void> {
  await Promise.all(
    [...live].map(
      child =>
        new Promise(resolve => {
          child.once("exit", resolve).ref();
          killChild(child);
        }),
    ),
  );
  if (live.size === 0) await dismissGuard();
}
