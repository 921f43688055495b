// Every solver gets the same plain SMT-LIB file, and none is timed on unpacking or translating it.
import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../base/errors.ts";
import { readInput } from "../formats/input.ts";
import { type Bench, LONG_OUTPUT_BYTES, relaxed } from "./bench.ts";
import { CLP } from "./tasks.ts";

export function digest(data: Buffer | string): string {
  return createHash("sha256").update(data).digest("hex");
}

export function digestOfFile(path: string): string {
  return digest(readFileSync(path));
}

/** Undefined for a file that is no text. */
export async function textOf(file: string): Promise<string | undefined> {
  try {
    return await readInput(file);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

async function converted(file: string, { run, translate, limits, signal }: Bench): Promise<string | undefined> {
  if (!CLP.test(file)) return /\.gz$/i.test(file) ? textOf(file) : undefined;
  const { exceeded, exitCode, stdout } = await run(
    { argv: translate(file), keepBytes: LONG_OUTPUT_BYTES },
    relaxed(limits),
    signal,
  );
  return exceeded || exitCode !== 0 || Buffer.byteLength(stdout) >= LONG_OUTPUT_BYTES ? undefined : stdout;
}

/** The file to give to the solvers, which may lie in `folder`. One that cannot be converted is given as it is, for them to refuse. */
export async function plainFile(file: string, folder: string, bench: Bench): Promise<string> {
  const text = await converted(file, bench);
  if (text === undefined) return file;
  const path = join(folder, "problem.smt2");
  writeFileSync(path, text);
  return path;
}
