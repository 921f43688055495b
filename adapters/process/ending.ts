import { messageOf } from "../../src/base/errors.ts";
import type { Child } from "./spawn.ts";

/** The most output that one reply may have. A program that sends more is killed. */
export const MAX_REPLY_BYTES = 128 << 20;
const KEPT_STDERR = 2000;
const DRAIN_MS = 200;

export interface Ending {
  readonly clean: boolean;
  /** By a signal. */
  readonly killed: boolean;
  /** Follows the program's name in a sentence: "was killed by SIGSEGV". */
  readonly description: string;
}

/** A short, printable piece of another program's output, for a message. */
export function excerpt(text: string): string {
  const line = text
    .slice(0, 2000)
    .replace(/[^ -~]+/g, " ")
    .replace(/ +/g, " ")
    .trim();
  return line.length > 160 ? `${line.slice(0, 160)}...` : line;
}

/** Resolves when the child has ended and its output has been read. It takes over the child's standard error. */
export function endingOf(child: Child): Promise<Ending> {
  let complaint = "";
  child.stderr.on("data", (chunk: Buffer) => {
    if (complaint.length < KEPT_STDERR) complaint += chunk.toString("latin1", 0, KEPT_STDERR);
  });
  return new Promise(resolve => {
    const finish = (code: number | null, signal: string | null): void => {
      const how = signal ? `was killed by ${signal}` : `exited with code ${code}`;
      resolve({
        clean: code === 0,
        killed: signal !== null,
        description: excerpt(complaint) ? `${how}: ${excerpt(complaint)}` : how,
      });
    };
    child.once("error", error =>
      resolve({ clean: false, killed: false, description: `could not be started: ${messageOf(error)}` }),
    );
    child.once("close", finish);
    // A descendant may keep the pipes open for ever. The extra turn reads what arrived while this thread was busy.
    child.once("exit", (code: number | null, signal: string | null) =>
      setTimeout(() => setImmediate(finish, code, signal), DRAIN_MS).unref(),
    );
  });
}
