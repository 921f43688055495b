// Puts a comparison together: tasks, contestants, the process runner and the output folder.
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync, statSync } from "node:fs";
import { cpus, platform, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { usableCores, usableMegabytes } from "../../adapters/process/resources.ts";
import { removeAtEnd } from "../../adapters/process/spawn.ts";
import { contestantOf, strahler, strahlerLaunch, z3Flag } from "../../adapters/runner/contestants.ts";
import { processRunner } from "../../adapters/runner/runner.ts";
import { InputError, UsageError } from "../base/errors.ts";
import { distFile } from "../base/package.ts";
import { type Campaign, runCampaign } from "../compare/campaign.ts";
import type { Contestant } from "../compare/contestant.ts";
import { csv } from "../compare/csv.ts";
import { html } from "../compare/html.ts";
import { foldersLatex, scoresLatex } from "../compare/latex.ts";
import { lockResults } from "../compare/lock.ts";
import { merge, resultsFile } from "../compare/merge.ts";
import type { Header } from "../compare/records.ts";
import { Mismatch } from "../compare/results.ts";
import type { RunLimits } from "../compare/runner.ts";
import { type Report, reportOf } from "../compare/scores.ts";
import { FORMAT_VERSION, forgetSolvers, mend, Store } from "../compare/store.ts";
import { cactusSvg, scatterSvg } from "../compare/svg.ts";
import { byName, findTasks, type Shard, shardOf, type Task } from "../compare/tasks.ts";
import { writeWhole } from "../formats/output.ts";

export interface CompareOptions {
  readonly out: string;
  /** Commands by name, besides or in place of `strahler` and `spacer`. */
  readonly solvers: ReadonlyMap<string, string>;
  readonly witnessCommands: ReadonlyMap<string, string>;
  readonly only?: readonly string[];
  readonly z3?: string;
  readonly timeout: number;
  readonly memory: number;
  readonly cores?: number;
  readonly jobs: number;
  readonly track?: readonly string[];
  readonly every?: number;
  readonly shard?: Shard;
  readonly fresh?: boolean;
  readonly redo?: readonly string[];
  readonly signal: AbortSignal;
  readonly onProgress: Campaign["onProgress"];
  readonly onWarning: (message: string) => void;
}

function contestantsOf({ solvers, witnessCommands, only, redo = [], z3 }: CompareOptions): Contestant[] {
  const commands = new Map([["strahler", "strahler"], ["spacer", "spacer"], ...solvers]);
  const stranger = [...(only ?? []), ...redo, ...witnessCommands.keys()].find(name => !commands.has(name));
  if (stranger !== undefined)
    throw new UsageError(`no solver is called '${stranger}'; there are ${[...commands.keys()].join(", ")}`);
  return [...new Set(only ?? commands.keys())].map(name =>
    contestantOf(name, commands.get(name)!, witnessCommands.get(name), z3),
  );
}

async function tasksOf(paths: readonly string[], { track, every = 1, onWarning }: CompareOptions): Promise<Task[]> {
  const all = await findTasks(paths, onWarning);
  const tracks = new Set(all.flatMap(task => task.track ?? []));
  const stranger = track?.find(name => !tracks.has(name));
  if (stranger !== undefined)
    throw new UsageError(`no task is in track '${stranger}'; the tracks are: ${[...tracks].join(", ") || "none"}`);
  return shardOf(
    all.filter(task => !track || track.includes(task.track ?? "")),
    { index: 1, count: every },
  );
}

function headerOf(limits: RunLimits): Header {
  const machine = `${cpus()[0]?.model.trim() ?? "unknown CPU"}, ${usableCores()} cores, ${Math.round(usableMegabytes() / 1024)} GB, ${platform()}, Node ${process.version}`;
  return {
    format: "strahler-compare",
    version: FORMAT_VERSION,
    limits,
    machine,
    started: new Date().toISOString().replace(/\.\d+/, ""),
  };
}

/** Makes the runs that `out` does not hold yet. After an abort the report has those that were finished. */
export async function compare(paths: readonly string[], options: CompareOptions): Promise<Report> {
  const { jobs, shard, signal, z3, onProgress } = options;
  if (platform() === "win32") throw new UsageError("strahler compare needs a POSIX system");
  const contestants = contestantsOf(options);
  const planned = await tasksOf(paths, options);
  const tasks = shard ? shardOf(planned, shard) : planned;
  const limits = {
    seconds: options.timeout,
    megabytes: options.memory,
    cores: options.cores ?? Math.max(1, Math.floor(usableCores() / jobs)),
  };

  const folder = resolve(options.out);
  const path = resultsFile(options.out, shard);
  if (statSync(folder, { throwIfNoEntry: false })?.isDirectory() === false)
    throw new UsageError(`--out: ${options.out} is not a folder`);
  mkdirSync(folder, { recursive: true });
  const unlock = lockResults(path, removeAtEnd);
  const scratch = mkdtempSync(join(realpathSync(tmpdir()), "strahler-compare-"));
  const removeScratch = removeAtEnd(scratch);
  try {
    if (options.fresh) rmSync(path, { force: true });
    const mended = mend(path);
    if (mended) options.onWarning(mended);
    if (options.redo) forgetSolvers(path, options.redo);
    const store = new Store(path, headerOf(limits));
    await runCampaign({ planned, tasks, contestants, jobs, onProgress }, store, {
      run: processRunner(),
      limits,
      signal,
      folder,
      scratch,
      check: (file, witness) => strahler("check", ...z3Flag(z3), file, witness),
      translate: file => strahler("transform", file),
      arbiter: strahlerLaunch(["--witness"], z3),
    });
    return reportOf(store.results, tasks, contestants);
  } catch (error) {
    if (!(error instanceof Mismatch)) throw error;
    throw new InputError(
      `cannot resume ${path}: ${error.message}. Use another --out, --redo SOLVER, or --fresh to start again`,
    );
  } finally {
    removeScratch();
    unlock();
  }
}

/** The report on saved results, which are gathered in `out`. */
export function mergeResults(
  paths: readonly string[],
  out: string,
  warn: (message: string) => void = () => undefined,
): Report {
  const { results } = merge(paths, out, path => lockResults(path, removeAtEnd), warn);
  if (results.solvers.size === 0) throw new InputError(`no solver has results in ${paths.join(", ")}`);
  return reportOf(results, [...results.tasks.values()].sort(byName), [...results.solvers.values()]);
}

export function json(report: Report): string {
  return `${JSON.stringify(report, null, 1)}\n`;
}

/** Gives the paths written. */
export function writeReports(report: Report, out: string): string[] {
  const folders = foldersLatex(report);
  // The first solver against each of the others, numbered as in the table.
  const scatters = report.solvers.slice(1).map((_, i) => [`scatter-1-${i + 2}.svg`, scatterSvg(report, [i + 1, 0])]);
  const files: Record<string, string> = {
    "report.html": html(report, readFileSync(distFile("report-page.js"), "utf8")),
    "results.csv": csv(report),
    "report.json": json(report),
    "scores.tex": scoresLatex(report),
    ...(folders !== undefined && { "folders.tex": folders }),
    "cactus.svg": cactusSvg(report),
    ...Object.fromEntries(scatters),
  };
  // What an earlier report on other solvers or tasks left would pass for part of this one.
  for (const name of readdirSync(out))
    if (/^(?:scatter-1-\d+\.svg|folders\.tex)$/.test(name) && !(name in files)) rmSync(join(out, name));
  for (const [name, text] of Object.entries(files)) writeWhole(join(out, name), text);
  return Object.keys(files).map(name => join(out, name));
}
