// Standard output and error, written directly: Node's streams take longer to start than an easy problem takes to solve.
import { writeSync } from "node:fs";
import type { InputError } from "../base/errors.ts";
import { quoteString } from "../formats/smtlib/sexpr.ts";

/** Nobody reads our output any more. The run ends quietly. */
export class OutputClosed extends Error {}

const FULL_PIPE_WAIT_MS = 2;

const ERASE_LINE = "\r\x1b[K";
let hasLiveLine = false;

/** A line on a terminal that the next output replaces. */
export function writeLiveLine(line: string): void {
  writeError(line);
  hasLiveLine = true;
}

export function eraseLiveLine(): void {
  if (!hasLiveLine) return;
  hasLiveLine = false;
  writeError(ERASE_LINE);
}

function writeAll(descriptor: number, text: string): void {
  eraseLiveLine();
  const bytes = Buffer.from(text);
  for (let done = 0; done < bytes.length;) {
    try {
      done += writeSync(descriptor, bytes, done);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, FULL_PIPE_WAIT_MS);
    }
  }
}

export function isClosedPipe(error: unknown): boolean {
  return ["EPIPE", "EBADF", "ECONNRESET", "EOF"].includes((error as NodeJS.ErrnoException).code ?? "");
}

export function writeOut(text: string): void {
  try {
    writeAll(1, text);
  } catch (error) {
    throw isClosedPipe(error) ? new OutputClosed() : error;
  }
}

export function writeError(text: string): void {
  try {
    writeAll(2, text);
  } catch {
    // There is nowhere left to say so, and the answer does not depend on it.
  }
}

/** One line on standard error. */
export function note(message: string): void {
  writeError(`strahler: ${oneLine(message)}\n`);
}

export function warn(message: string): void {
  note(`warning: ${message}`);
}

/** A user's text can neither start a line of its own, which might read as a verdict, nor steer a terminal. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]/gu, " ");
}

export function errorResponse(error: InputError): string {
  return `(error ${quoteString(oneLine(error.message))})`;
}
