// Every solver gets the same plain SMT-LIB file, and none is timed on unpacking or translating it.
import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../base/errors.ts";
import { readInput } from "../formats/input.ts";
import { type Bench, LONG_OUTPUT_BYTES, relaxed } from "./bench.ts";
import { lastLine } from "./contestant.ts";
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

/** The plain text, if the file is not plain already. Throws InputError if it has none. */
async function converted(file: string, { run, translate, limits, signal }: Bench): Promise<string | undefined> {
  if (!CLP.test(file)) return /\.gz$/i.test(file) ? readInput(file) : undefined;
  const { exceeded, exitCode, stdout, stderr } = await run(
    { argv: translate(file), keepBytes: LONG_OUTPUT_BYTES },
    relaxed(limits),
    signal,
  );
  if (exceeded) throw new InputError(`its translation to SMT-LIB reached the ${exceeded} limit`);
  if (Buffer.byteLength(stdout) >= LONG_OUTPUT_BYTES) throw new InputError("its translation to SMT-LIB is too long");
  if (exitCode === 0) return stdout;
  const complaint = /^\(error "(.*)"\)$/m.exec(stdout)?.[1].replaceAll('""', '"') ?? stderr;
  throw new InputError(`it cannot be translated to SMT-LIB: ${lastLine(complaint) ?? `exit code ${exitCode}`}`);
}

/** The file to give to the solvers, which may lie in `folder`. With a `fault`, it is the file as it was. */
export async function plainFile(file: string, folder: string, bench: Bench): Promise<{ file: string; fault?: string }> {
  let text: string | undefined;
  try {
    text = await converted(file, bench);
  } catch (error) {
    if (error instanceof InputError) return { file, fault: error.message };
    throw error;
  }
  if (text === undefined) return { file };
  const path = join(folder, "problem.smt2");
  writeFileSync(path, text);
  return { file: path };
}
