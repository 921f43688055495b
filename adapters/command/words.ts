import { split } from "shlex";
import { UsageError } from "../../src/base/errors.ts";

/** Splits a command line into words as a POSIX shell does. Nothing is expanded, and no character is an operator. */
export function splitWords(line: string): string[] {
  try {
    return split(line);
  } catch {
    throw new UsageError(`a quote is not closed, or a backslash ends the command: ${line}`);
  }
}
