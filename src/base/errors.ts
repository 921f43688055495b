/** Lines and columns count from 1. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

/** The user's input is at fault. The command line reports it with exit code 1. */
export class InputError extends Error {
  override readonly name = "InputError";

  constructor(
    readonly detail: string,
    readonly position?: Position,
  ) {
    super(position ? `line ${position.line} column ${position.column}: ${detail}` : detail);
  }
}

/** The options are at fault. The command line reports it with exit code 2. */
export class UsageError extends Error {
  override readonly name = "UsageError";
}

/** A method gave up on valid input. Its lane answers `unknown` with this message, and the others go on. */
export class GaveUp extends Error {
  override readonly name: string = "GaveUp";
}

/** A result would pass a stated size. The message names the option that raises it. */
export class TooLarge extends GaveUp {
  override readonly name = "TooLarge";

  constructor(what: string, limit: number, option: string) {
    super(`${what} would pass the limit of ${limit}; ${option} raises it`);
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export async function unlessGivenUp<T>(work: Promise<T>): Promise<T | undefined> {
  try {
    return await work;
  } catch (error) {
    if (error instanceof GaveUp) return undefined;
    throw error;
  }
}

/** A way back found that the witness of a transformed system stands for none of the old one. Its verdict never stands. */
export class Spurious extends GaveUp {}

/** Where bytes that are not UTF-8 have become U+FFFD, two names or strings could pass for one. */
export const NOT_UTF8 = "these bytes are not UTF-8, and may be Latin-1; save the file as UTF-8";
