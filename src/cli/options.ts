// The flags that several commands share.
import { InvalidArgumentError, Option, type Command } from "commander";
import { processorLimit, processorSeconds } from "../../adapters/process/resources.ts";
import type { Budget } from "../base/budget.ts";
import { DEFAULT_LIMITS, type SizeLimits } from "../base/limits.ts";
import { readInput } from "../formats/input.ts";
import { FORMATS, readProblem, type Format } from "../formats/read.ts";
import type { Problem } from "../horn/system.ts";
import { DECOMPOSITIONS, ENGINE_CHOICES, type Settings } from "../portfolio/options.ts";
import { LANE_NAMES, TECHNIQUES } from "../portfolio/tables.ts";
import { warn } from "./stdio.ts";

export interface InputFlags {
  readonly format?: Format;
  readonly numbers?: "int" | "real";
  readonly maxInput?: number;
  readonly maxNesting?: number;
  readonly maxClauses?: number;
}

export interface SolveFlags extends InputFlags, Omit<Settings, "parameters" | "engineCommands" | "limits"> {
  readonly parameter?: Readonly<Record<string, string>>;
  readonly engineCommand?: readonly string[];
  readonly verbose?: boolean;
}

/** A whole number, from 0. */
export function count(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError("Give a whole number.");
  return Number(text);
}

export function positiveCount(text: string): number {
  if (!/^\d{1,15}$/.test(text) || Number(text) === 0) throw new InvalidArgumentError("Give a whole number above 0.");
  return Number(text);
}

/** A number above 0, perhaps with a fraction. */
export function positive(text: string): number {
  if (!/^(?:\d+\.?\d*|\.\d+)$/.test(text) || !(Number(text) > 0))
    throw new InvalidArgumentError("Give a number above 0.");
  return Number(text);
}

/** Reads a list with commas, which may be given several times. */
function namesFrom(kind: string, known: readonly string[]): (text: string, earlier?: readonly string[]) => string[] {
  return (text, earlier = []) => {
    const names = text.split(",").map(name => name.trim());
    if (!names.every(name => known.includes(name)))
      throw new InvalidArgumentError(`The ${kind} are ${known.join(", ")}.`);
    return [...earlier, ...names];
  };
}

function techniqueHelp(): string {
  const width = Math.max(...Object.keys(TECHNIQUES).map(name => name.length));
  const lines = Object.entries(TECHNIQUES).map(([name, about]) => `  ${name.padEnd(width)}  ${about}`);
  return `\nTechniques, for --disable:\n${lines.join("\n")}`;
}

function parameter(text: string, earlier: Readonly<Record<string, string>> = {}): Record<string, string> {
  const equals = text.indexOf("=");
  if (equals < 1) throw new InvalidArgumentError("Write name=value.");
  return { ...earlier, [text.slice(0, equals)]: text.slice(equals + 1) };
}

export function addInputOptions(command: Command): Command {
  return command
    .addOption(new Option("--format <format>", "the input's syntax (default: by content)").choices(FORMATS))
    .addOption(new Option("--numbers <sort>", "the sort of CLP variables (default: int)").choices(["int", "real"]))
    .option("--max-input <MB>", `refuse more text than this (default: ${DEFAULT_LIMITS.inputMegabytes})`, positive)
    .option("--max-nesting <N>", `refuse deeper parentheses (default: ${DEFAULT_LIMITS.nesting})`, positiveCount)
    .option(
      "--max-clauses <N>",
      `the most clauses that reading or a transformation may make (default: ${DEFAULT_LIMITS.clauses})`,
      positiveCount,
    );
}

export function addSolveOptions(command: Command): Command {
  return command
    .addOption(
      new Option("--engine <engine>", "polyhedra, or native, never uses Spacer (default: portfolio)").choices(
        ENGINE_CHOICES,
      ),
    )
    .addOption(
      new Option(
        "--decompose <how>",
        "with direct or fta the answer comes from the two parts alone (default: auto)",
      ).choices(DECOMPOSITIONS),
    )
    .option("--max-dimension <K>", "the last dimension to try", count)
    .option("--timeout <seconds>", "for the whole run", positive)
    .option("--cpu-timeout <seconds>", "processor time for the whole run, children included", positive)
    .option("--memory <MB>", "for the whole run, children included", positive)
    .option("--jobs <N>", "how many lanes run at once (default: the cores that we may use)", positiveCount)
    .option("--z3 <path|wasm|none>", "default: STRAHLER_Z3, else z3 on PATH, else the embedded one")
    .option("--seed <N>", "with --jobs 1 and one engine, a run is repeatable", count)
    .option("--require-certificate", "give only a verdict whose witness was checked (the default)")
    .option("--no-certify", "give an engine's verdict at once, without checking its witness")
    .on("option:require-certificate", () => command.setOptionValue("certify", true))
    .option("--certificate-timeout <seconds>", "for checking one witness", positive)
    .option("--parameter <name=value>", "a Z3 parameter for Spacer; may be repeated", parameter)
    .option(
      "--engine-command <command>",
      "race another Horn solver too; may be repeated",
      (text: string, earlier: string[] = []) => [...earlier, text],
    )
    .option(
      "--disable <techniques>",
      "switch off some of the techniques below",
      namesFrom("techniques", Object.keys(TECHNIQUES)),
    )
    .option("--lanes <lanes>", `run only some of: ${LANE_NAMES.join(", ")}`, namesFrom("lanes", LANE_NAMES))
    .addHelpText("after", techniqueHelp)
    .option("--dump <folder>", "write the clauses that each lane is given")
    .option("--verbose", "report progress on standard error");
}

export function limitsOf(flags: InputFlags): SizeLimits {
  const {
    maxInput = DEFAULT_LIMITS.inputMegabytes,
    maxNesting = DEFAULT_LIMITS.nesting,
    maxClauses = DEFAULT_LIMITS.clauses,
  } = flags;
  return { inputMegabytes: maxInput, nesting: maxNesting, clauses: maxClauses };
}

/** The system kills at `ulimit -t`, so the answer must be out before. */
const PROCESSOR_RESERVE_SECONDS = 0.5;

/** What `--cpu-timeout` and `ulimit -t` leave of the run. Undefined without either. */
export function processorSecondsLeft({ cpuTimeout = Infinity }: Pick<SolveFlags, "cpuTimeout">): number | undefined {
  const limit = Math.min(cpuTimeout, processorLimit() - PROCESSOR_RESERVE_SECONDS);
  return limit === Infinity ? undefined : Math.max(0, limit - processorSeconds());
}

export function settingsOf(flags: SolveFlags): Settings {
  const {
    engine,
    decompose,
    maxDimension,
    timeout,
    memory,
    jobs,
    z3,
    seed,
    certify,
    certificateTimeout,
    disable,
    lanes,
    dump,
  } = flags;
  return {
    engine,
    decompose,
    maxDimension,
    timeout,
    memory,
    jobs,
    z3,
    seed,
    certify,
    certificateTimeout,
    disable,
    lanes,
    dump,
    cpuTimeout: processorSecondsLeft(flags),
    parameters: flags.parameter,
    engineCommands: flags.engineCommand,
    limits: limitsOf(flags),
  };
}

/** Reads a file, or standard input. Throws InputError, or OutOfBudget. */
export async function loadProblem(file: string | undefined, flags: InputFlags, budget?: Budget): Promise<Problem> {
  const limits = limitsOf(flags);
  const reading = readInput(file, { limits });
  const text = await (budget ? budget.wait(reading) : reading);
  return readProblem(text, { format: flags.format, numbers: flags.numbers, limits, budget, warn });
}
