import { rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { resolve } from "node:path";
import { GaveUp, messageOf } from "../../src/base/errors.ts";
import { removeAtEnd } from "./spawn.ts";

/** Runs `work` on a private file that holds `text`. Law: the file is gone afterwards, however this thread ends. */
export async function withScratchFile<T>(
  text: string,
  extension: string,
  work: (path: string) => Promise<T>,
): Promise<T> {
  const path = resolve(tmpdir(), `strahler-${crypto.randomUUID()}${extension}`);
  const release = removeAtEnd(path);
  try {
    try {
      writeFileSync(path, text, { flag: "wx", mode: 0o600 });
    } catch (error) {
      throw new GaveUp(`cannot write a temporary file: ${messageOf(error)}`);
    }
    return await work(path);
  } finally {
    rmSync(path, { force: true });
    release();
  }
}
