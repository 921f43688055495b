import { fstatSync, mkdirSync, readdirSync, statSync, writeFileSync, type Stats } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { UsageError } from "../base/errors.ts";
import { describeFailure, isStandardInput } from "./input.ts";

function statusOf(path: string | undefined): Stats | undefined {
  try {
    return isStandardInput(path) ? fstatSync(0) : statSync(path);
  } catch {
    return undefined;
  }
}

/** Whether the output is the input, under whatever name. As an input, `-` and undefined are standard input. */
export function isSameFile(output: string, input: string | undefined): boolean {
  const [target, source] = [statusOf(output === "-" ? "./-" : output), statusOf(input)];
  return target?.isFile() === true && source?.dev === target.dev && source.ino === target.ino;
}

/** Throws UsageError if `path` is one of the inputs. */
export function refuseOverwrite(path: string, inputs: readonly (string | undefined)[]): void {
  if (inputs.some(input => isSameFile(path, input)))
    throw new UsageError(`${path} is an input, and is not overwritten`);
}

/** Makes a folder for files whose names are not known yet. Throws UsageError if an input lies in it, and so might be overwritten. */
export function prepareFolder(folder: string, inputs: readonly (string | undefined)[]): void {
  try {
    mkdirSync(folder, { recursive: true });
    for (const name of readdirSync(folder)) refuseOverwrite(join(folder, name), inputs);
  } catch (error) {
    throw new UsageError(
      `cannot write into ${folder}: ${error instanceof UsageError ? "it holds an input" : describeFailure(error)}`,
    );
  }
}

/**
 * Writes a file whole or not at all, and never over one of `inputs`. Throws UsageError.
 * It is synchronous, so that no signal handler runs while the draft exists.
 */
export function writeWhole(
  path: string,
  contents: string | Uint8Array,
  inputs: readonly (string | undefined)[] = [],
): void {
  refuseOverwrite(path, inputs);
  try {
    const existing = statSync(path, { throwIfNoEntry: false });
    // A device or a pipe cannot be replaced.
    if (existing && (!existing.isFile() || /^\/dev\/(?:std|fd\/)/.test(path)))
      writeFileSync(path, contents, { flag: "a" });
    else replace(path, contents);
  } catch (error) {
    throw new UsageError(`cannot write ${path}: ${describeFailure(error)}`);
  }
}

function replace(path: string, contents: string | Uint8Array): void {
  const atomic = createRequire(import.meta.url)("write-file-atomic") as typeof import("write-file-atomic");
  // Its own write would take a short count, as on a full disk, for success.
  atomic.sync(path, "", { tmpfileCreated: draft => writeFileSync(draft, contents) });
}
