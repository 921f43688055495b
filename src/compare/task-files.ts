// The two kinds of file by which BenchExec, and so CHC-COMP, names its tasks.
import { existsSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { globSync } from "tinyglobby";
import { parse } from "yaml";
import { InputError, messageOf } from "../base/errors.ts";
import { readLines } from "./expectations.ts";
import type { Decision } from "./records.ts";

/** As in BenchExec, only `*`, `?` and `[…]` are special. A file's own name always means that file. */
function expand(pattern: string, folder: string): string[] {
  const literal = resolve(folder, pattern);
  if (existsSync(literal)) return [literal];
  const escaped = pattern.replace(/[(){}|+@]|^!/g, "\\$&");
  return globSync(escaped, { cwd: folder, absolute: true, expandDirectories: false }).sort();
}

/** The files that a `.set` file lists: one pattern a line, from the file's own folder. */
export function readSet(path: string): string[] {
  return readLines(path).flatMap((line, index) => {
    const pattern = line.trim();
    if (pattern === "" || pattern.startsWith("#") || pattern.startsWith("//")) return [];
    const files = expand(pattern, dirname(path));
    if (files.length === 0) throw new InputError(`${path}: line ${index + 1}: no file matches ${pattern}`);
    return files;
  });
}

export interface Definition {
  readonly file: string;
  readonly expected: Decision | null;
}

interface Property {
  readonly property_file?: unknown;
  readonly expected_verdict?: unknown;
}

/** In CHC-COMP the property is check-sat.prp, and it holds when the clauses are satisfiable. */
function expectationOf(properties: unknown): Decision | null {
  const list = Array.isArray(properties) ? (properties as (Property | null)[]) : [];
  const property =
    list.length === 1 ? list[0] : list.find(each => basename(String(each?.property_file)) === "check-sat.prp");
  const verdict = property?.expected_verdict;
  return verdict === true ? "sat" : verdict === false ? "unsat" : null;
}

/** Undefined for YAML that is no task definition. */
export function readDefinition(path: string): Definition | undefined {
  const text = readLines(path).join("\n");
  if (!text.includes("input_files")) return undefined;
  let definition: { input_files?: unknown; properties?: unknown } | null;
  try {
    // BenchExec reads YAML 1.1, in which `yes` and `no` are truth values.
    definition = parse(text, { version: "1.1", logLevel: "error" });
  } catch (error) {
    throw new InputError(`${path}: ${messageOf(error).split(":\n")[0]}`);
  }
  if (definition?.input_files === undefined) return undefined;
  const patterns = [definition.input_files].flat().map(String);
  const files = patterns.flatMap(pattern => expand(pattern, dirname(path)));
  if (files.length !== 1)
    throw new InputError(`${path}: input_files (${patterns.join(", ")}) names ${files.length} files; a task has one`);
  return { file: files[0], expected: expectationOf(definition.properties) };
}
