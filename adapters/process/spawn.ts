// Child processes and temporary files, for code that may run on any thread.
import type { ChildProcessWithoutNullStreams } from "node:child_process";
import type { EventEmitter } from "node:events";
import type { Readable, Writable } from "node:stream";
import { MessageChannel, threadId } from "node:worker_threads";
import { killOwned, spawnOwned, unrefOwned } from "./children.ts";
import { guardPath } from "./guard.ts";
import { RelayedChild, type Errand } from "./relay.ts";

export interface Child extends EventEmitter {
  readonly pid?: number;
  readonly killed: boolean;
  readonly stdin: Writable;
  readonly stdout: Readable;
  readonly stderr: Readable;
}

let toOwner: ((errand: Errand) => void) | undefined;

/** From now on this thread asks the owner for its children. */
export function delegateChildren(send: (errand: Errand) => void): void {
  toOwner = send;
}

/** Law: the program and its descendants die with this thread, however that ends, and are reaped. */
export function spawnGuarded(command: string, args: readonly string[], env?: NodeJS.ProcessEnv): Child {
  return toOwner ? new RelayedChild({ command, args, env }, threadId, toOwner) : spawnOwned(command, args, env);
}

/** Lets Node exit while the child lives. */
export function unrefChild(child: Child): void {
  if (!(child instanceof RelayedChild)) unrefOwned(child as ChildProcessWithoutNullStreams);
}

export function killChild(child: Child): void {
  if (child instanceof RelayedChild) child.kill();
  else killOwned(child as ChildProcessWithoutNullStreams);
}

/** The file or folder is removed when the result is called, or when this thread ends. */
export function removeAtEnd(path: string): () => void {
  if (!toOwner) return guardPath(path);
  const { port1, port2 } = new MessageChannel();
  toOwner({ path, user: threadId, port: port2 });
  return () => port1.close();
}
