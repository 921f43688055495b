import { copyFileSync, existsSync, mkdirSync, readdirSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { InputError } from "../base/errors.ts";
import { Mismatch, type Results } from "./results.ts";
import { WITNESS_FOLDER } from "./settle.ts";
import { mend, readResults, Store } from "./store.ts";
import type { Shard } from "./tasks.ts";

const RESULTS_FILE = /^results(-\d+-of-\d+)?\.jsonl$/;

/** Each shard has a file of its own, since appending to one file from several machines is not safe. */
export function resultsFile(folder: string, shard?: Shard): string {
  return join(folder, shard ? `results-${shard.index}-of-${shard.count}.jsonl` : "results.jsonl");
}

function filesOf(path: string): string[] {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) throw new InputError(`${path}: no such file or folder`);
  return stats.isDirectory()
    ? readdirSync(path)
        .filter(name => RESULTS_FILE.test(name))
        .sort()
        .map(name => join(path, name))
    : [path];
}

/** Adds the results in `paths`, files or folders, to those of `folder`. Law: merging twice changes nothing. */
export function merge(
  paths: readonly string[],
  folder: string,
  lock: (path: string) => () => void = () => () => undefined,
  warn?: (message: string) => void,
): Store {
  const sources = paths.flatMap(filesOf).flatMap(path => {
    const results = readResults(path, warn);
    return results ? [{ path, results }] : [];
  });
  if (sources.length === 0) throw new InputError(`no results of strahler compare in ${paths.join(", ")}`);
  mkdirSync(folder, { recursive: true });
  const unlock = lock(resultsFile(folder));
  try {
    const mended = mend(resultsFile(folder));
    if (mended) warn?.(mended);
    return gather(sources, folder);
  } finally {
    unlock();
  }
}

function gather(sources: readonly { path: string; results: Results }[], folder: string): Store {
  let store: Store | undefined;
  for (const { path, results } of sources) {
    try {
      store ??= new Store(resultsFile(folder), results.header);
      store.results.requireLimits(results.header.limits);
      store.save(results.entries());
    } catch (error) {
      throw error instanceof Mismatch
        ? new InputError(`${path} does not fit the results before it: ${error.message}`)
        : error;
    }
    for (const { file } of [...results.settlements.values()].flatMap(each => each.evidence)) {
      if (file === null) continue;
      const [from, to] = [dirname(path), folder].map(root => resolve(root, WITNESS_FOLDER, basename(file)));
      if (from === to || !existsSync(from)) continue;
      mkdirSync(dirname(to), { recursive: true });
      copyFileSync(from, to);
    }
  }
  return store!;
}
