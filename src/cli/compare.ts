import { statSync } from "node:fs";
import { constants } from "node:os";
import { type Command, InvalidArgumentError, Option } from "commander";
import type { CompareOptions } from "../api/compare.ts";
import type { Report } from "../compare/scores.ts";
import type { Shard } from "../compare/tasks.ts";

interface Flags extends Omit<CompareOptions, "out" | "solvers" | "witnessCommands" | "signal" | "onProgress"> {
  readonly out?: string;
  readonly solver?: ReadonlyMap<string, string>;
  readonly witnessCommand?: ReadonlyMap<string, string>;
  readonly merge?: boolean;
  readonly json?: boolean;
  readonly csv?: boolean;
}

const DEFAULT_OUT = "strahler-compare";
const EXIT_DISAGREEMENT = 3;
const EXIT_INCOMPLETE = 4;
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const RUN_OPTIONS = [
  "solver",
  "witnessCommand",
  "only",
  "z3",
  "timeout",
  "memory",
  "cores",
  "jobs",
  "track",
  "every",
  "shard",
  "fresh",
  "redo",
];

function seconds(text: string): number {
  if (!/^\d*\.?\d+$/.test(text) || !(Number(text) > 0 && Number(text) < 1e9))
    throw new InvalidArgumentError("Give a number of seconds above 0.");
  return Number(text);
}

function count(text: string): number {
  if (!/^[1-9]\d{0,8}$/.test(text)) throw new InvalidArgumentError("Give a whole number above 0.");
  return Number(text);
}

function names(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, ...text.split(",").map(name => name.trim())];
}

function namedCommand(text: string, earlier: ReadonlyMap<string, string> = new Map()): Map<string, string> {
  const [, name, command] = /^([\p{L}\p{N}_][\p{L}\p{N}_.+ -]*?)\s*=(.*)$/su.exec(text) ?? [];
  if (name === undefined)
    throw new InvalidArgumentError("Write name=command, with letters, digits and . + - _ in the name.");
  if (earlier.has(name)) throw new InvalidArgumentError(`${name} is given twice.`);
  return new Map([...earlier, [name, command.trim()]]);
}

function shard(text: string): Shard {
  const [index, total] = (/^(\d{1,9})\/(\d{1,9})$/.exec(text) ?? []).slice(1).map(Number);
  if (!(index >= 1 && index <= total)) throw new InvalidArgumentError("Write I/N, with I from 1 to N.");
  return { index, count: total };
}

async function run(paths: string[], flags: Flags): Promise<void> {
  const { compare, json, mergeResults, writeReports } = await import("../api/compare.ts");
  const { csv } = await import("../compare/csv.ts");
  const { printable, ProgressBar, summary } = await import("../compare/terminal.ts");
  const inPlace = flags.merge && paths.length === 1 && statSync(paths[0], { throwIfNoEntry: false })?.isDirectory();
  const out = flags.out ?? (inPlace ? paths[0] : DEFAULT_OUT);

  const bar = new ProgressBar(process.stderr);
  const stopper = new AbortController();
  const stop = (signal: NodeJS.Signals): void => stopper.abort(signal);
  for (const signal of SIGNALS) process.on(signal, stop);
  const onWarning = (message: string): void => void process.stderr.write(`strahler: warning: ${printable(message)}\n`);
  let report: Report;
  try {
    report = flags.merge
      ? mergeResults(paths, out, onWarning)
      : await compare(paths, {
          ...flags,
          out,
          solvers: flags.solver ?? new Map(),
          witnessCommands: flags.witnessCommand ?? new Map(),
          signal: stopper.signal,
          onWarning,
          onProgress: (done, total, activity) => bar.show(done, total, activity),
        });
  } finally {
    bar.clear();
    for (const signal of SIGNALS) process.off(signal, stop);
  }

  // Shards share a folder, and would overwrite each other's reports.
  const note = flags.shard
    ? `when all shards are done: strahler compare --merge ${out}`
    : `wrote ${writeReports(report, out).join(", ")}`;
  process.stdout.write(flags.json ? json(report) : flags.csv ? csv(report) : summary(report));
  process.stderr.write(`${printable(note)}\n`);
  if (stopper.signal.aborted) {
    process.stderr.write("interrupted; the same command goes on from here\n");
    process.exitCode = 128 + constants.signals[stopper.signal.reason as NodeJS.Signals];
  } else if (report.tasks.some(row => row.disagreement)) {
    process.exitCode = EXIT_DISAGREEMENT;
  } else if (report.finished < report.tasks.length) {
    process.stderr.write(`${report.tasks.length - report.finished} of the tasks lack a run; is a shard missing?\n`);
    process.exitCode = EXIT_INCOMPLETE;
  }
}

export function register(program: Command): void {
  program
    .command("compare")
    .description("run strahler, Spacer and other solvers side by side under equal limits")
    .argument("<path...>", "problems, folders, and CHC-COMP .set and .yml files; with --merge, results")
    .option(
      "--solver <name=command>",
      "another solver; {} is the file, and {timeout}, {memory}, {cores} the limits",
      namedCommand,
    )
    .option("--witness-command <name=command>", "how that solver prints a witness after its verdict", namedCommand)
    .option("--only <names>", "run these solvers alone, in this order", names)
    .option("--z3 <path|wasm|none>", "the Z3 of both strahler and spacer")
    .option("--timeout <seconds>", "wall time for each run", seconds, 10)
    .option("--memory <MB>", "resident memory for each run, children included", count, 4096)
    .option("--cores <N>", "cores that each run is told to use (default: all, divided by --jobs)", count)
    .option("--jobs <N>", "runs at a time", count, 1)
    .option("--track <names>", "only the tasks of these tracks", names)
    .option("--every <N>", "only every Nth task", count)
    .option("--out <folder>", `for results and reports; what it holds is resumed (default: ${DEFAULT_OUT})`)
    .option("--fresh", "discard the saved results first")
    .option("--redo <names>", "discard the saved results of these solvers first", names)
    .option("--shard <I/N>", "run the Ith of N equal parts", shard)
    .addOption(new Option("--merge", "run nothing; gather saved results and report on them").conflicts(RUN_OPTIONS))
    .option("--json", "print the report as JSON in place of the table")
    .addOption(new Option("--csv", "print the runs as CSV in place of the table").conflicts("json"))
    .action(run);
}
