import { isUtf8 } from "node:buffer";
import { readdirSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { InputError } from "../base/errors.ts";
import { readInput } from "../formats/input.ts";
import { type Label, manifestLabels, statedExpectation } from "./expectations.ts";
import type { Expected, TaskRecord } from "./records.ts";
import { readDefinition, readSet } from "./task-files.ts";

export interface Task extends TaskRecord {
  /** Absolute. */
  readonly file: string;
}

/** Shards count from 1. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

const SMTLIB = /\.smt2(\.gz)?$/i;
export const CLP = /\.(pl|clp)(\.gz)?$/i;
const DEFINITION = /\.ya?ml$/i;
const SET = /\.set$/i;

type Warn = (message: string) => void;

/** Hidden entries are skipped. Links are followed, each folder once. */
function filesUnder(root: string, warn: Warn): string[] {
  const files: string[] = [];
  const seen = new Set<string>();
  const folders = [root];
  for (const folder of folders) {
    const real = realpathSync(folder);
    if (seen.has(real)) continue;
    seen.add(real);
    for (const bytes of readdirSync(folder, "buffer").sort(Buffer.compare)) {
      const name = bytes.toString();
      if (name.startsWith(".") || name === "node_modules") continue;
      const path = join(folder, name);
      if (!isUtf8(bytes)) {
        warn(`${path} is skipped: its name is not UTF-8, so it cannot be passed to a solver; rename it`);
        continue;
      }
      const stats = statSync(path, { throwIfNoEntry: false });
      if (stats?.isDirectory()) folders.push(path);
      else if (stats?.isFile()) files.push(path);
    }
  }
  return files;
}

/** A CLP file beside an SMT-LIB file of the same name is the same problem, and would count twice. */
function problemsAmong(files: readonly string[]): string[] {
  const stems = new Set(files.filter(file => SMTLIB.test(file)).map(file => file.replace(SMTLIB, "")));
  return files.filter(file => SMTLIB.test(file) || (CLP.test(file) && !stems.has(file.replace(CLP, ""))));
}

function commonFolder(folders: readonly string[]): string {
  return folders.reduce((root, folder) => {
    while (relative(root, folder).split(sep)[0] === "..") root = dirname(root);
    return root;
  });
}

/** A file that cannot be read as text states nothing; the solvers will say what is wrong with it. */
function ownExpectation(file: string): Promise<Expected | null> {
  return readInput(file).then(statedExpectation, () => null);
}

/** The problems that files, folders, `.set` and `.yml` files name: each once, sorted by name. */
export async function findTasks(paths: readonly string[], warn: Warn = () => undefined): Promise<Task[]> {
  const found = new Map<string, Label>();
  const add = (file: string, track: string | null, expected: Expected | null = null): void => {
    if (!statSync(file).isFile()) throw new InputError(`${file} is not a regular file`);
    const known = found.get(file);
    found.set(file, { expected: known?.expected ?? expected, track: known?.track ?? track });
  };
  const addNamed = (file: string, track: string | null): void => {
    if (!DEFINITION.test(file)) return add(file, track);
    const definition = readDefinition(file);
    if (!definition) throw new InputError(`${file} is no task definition: it has no input_files`);
    add(definition.file, track, definition.expected);
  };

  const roots = paths.map(given => {
    const path = resolve(given);
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats) throw new InputError(`${given}: no such file or folder`);
    if (stats.isDirectory()) {
      const files = filesUnder(path, warn);
      for (const file of problemsAmong(files)) add(file, null);
      for (const file of files) {
        const definition = DEFINITION.test(file) ? readDefinition(file) : undefined;
        if (definition) add(definition.file, null, definition.expected);
      }
      return path;
    }
    if (SET.test(path)) for (const file of readSet(path)) addNamed(file, basename(path).replace(SET, ""));
    else addNamed(path, null);
    return dirname(path);
  });
  if (found.size === 0) throw new InputError(`no problem (.smt2, .smt2.gz, .pl or .yml) in ${paths.join(", ")}`);

  const root = commonFolder(roots);
  const listed = manifestLabels();
  const tasks: Task[] = [];
  for (const [file, label] of found) {
    const row = listed(file);
    const expected = label.expected ?? row?.expected ?? (await ownExpectation(file));
    tasks.push({ name: relative(root, file), file, expected, track: label.track ?? row?.track ?? null });
  }
  return tasks.sort(byName);
}

/** Not by locale, on which the machines of a cluster may differ. */
export function byName(a: TaskRecord, b: TaskRecord): number {
  return a.name < b.name ? -1 : a.name > b.name ? 1 : 0;
}

/**
 * Dealt like cards, so that a hard family is spread over all the shards.
 * Law: the shards 1 to `count` partition the tasks.
 */
export function shardOf<T>(tasks: readonly T[], { index, count }: Shard): T[] {
  return tasks.filter((_, position) => position % count === index - 1);
}
