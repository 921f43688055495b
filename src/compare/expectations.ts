// The expected answer of a problem that has no task file: from a manifest above it, else from its own text.
import { readFileSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { cached } from "../base/collections.ts";
import { InputError } from "../base/errors.ts";
import type { Expected } from "./records.ts";

export interface Label {
  readonly expected: Expected | null;
  readonly track: string | null;
}

const MANIFEST = "manifest.tsv";
const STATED = /^[ \t]*(?:[;%]+[ \t]*expect:[ \t]*|\(set-info\s+:status\s+)(sat|unsat|error)\b/m;
const EXPECTATIONS = new Map<string, Expected | null>([
  ["sat", "sat"],
  ["unsat", "unsat"],
  ["error", "error"],
  ["open", null],
  ["unknown", null],
  ["", null],
]);

export function statedExpectation(text: string): Expected | null {
  return (STATED.exec(text)?.[1] as Expected | undefined) ?? null;
}

/** The lines of a small text file, however an editor saved it. */
export function readLines(path: string): string[] {
  const bytes = readFileSync(path);
  return bytes
    .toString(bytes[0] === 0xff && bytes[1] === 0xfe ? "utf16le" : "utf8")
    .replace(/^\uFEFF/, "")
    .split(/\r\n?|\n/);
}

/** By absolute path. A manifest without the columns `file` and `expected` is someone else's, and is ignored. */
function readManifest(folder: string): Map<string, Label> {
  const labels = new Map<string, Label>();
  const path = join(folder, MANIFEST);
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return labels;
  const [titles, ...rows] = readLines(path).map(line => line.split("\t"));
  const [file, expected, track] = ["file", "expected", "track"].map(title =>
    titles.findIndex(each => each.trim() === title),
  );
  if (file < 0 || expected < 0) return labels;
  rows.forEach((row, index) => {
    if (!row[file]) return;
    const word = row[expected]?.trim() ?? "";
    const value = EXPECTATIONS.get(word.toLowerCase());
    if (value === undefined)
      throw new InputError(`${path}: line ${index + 2}: expected is '${word}', not sat, unsat, error or open`);
    labels.set(resolve(folder, row[file]), { expected: value, track: row[track]?.trim() || null });
  });
  return labels;
}

/** A look-up of a file's row in the nearest manifest that lists it. */
export function manifestLabels(): (file: string) => Label | undefined {
  const manifests = new Map<string, Map<string, Label>>();
  return file => {
    for (let folder = dirname(file); ; folder = dirname(folder)) {
      const label = cached(manifests, folder, () => readManifest(folder)).get(file);
      if (label || folder === dirname(folder)) return label;
    }
  };
}
