// The main command: reads clauses from a file or a pipe, and answers what they ask.
import { fstatSync } from "node:fs";
import { Option, type Command } from "commander";
import { locateZ3 } from "../../adapters/z3/locate.ts";
import { warmUp } from "../../adapters/z3/pool.ts";
import { favourShortRuns } from "../runtime/compiler.ts";
import { witnessText } from "../api/result-data.ts";
import { OutOfBudget } from "../base/budget.ts";
import { InputError, UsageError, messageOf } from "../base/errors.ts";
import { VERSION } from "../base/package.ts";
import { matchByName } from "../formats/hints.ts";
import { SizeMeter, isStandardInput, ordinarySize, readInput, streamInput } from "../formats/input.ts";
import { prepareFolder, refuseOverwrite, writeWhole } from "../formats/output.ts";
import { detectFormat, readProblem } from "../formats/read.ts";
import { Source } from "../formats/smtlib/lexer.ts";
import type { Question } from "../formats/smtlib/script.ts";
import { Splitter } from "../formats/smtlib/splitter.ts";
import { conjoinModels, type Model } from "../horn/model.ts";
import type { Progress } from "../portfolio/options.ts";
import { unknownResult, type Result } from "../portfolio/result.ts";
import { addInputOptions, addSolveOptions, limitsOf, positive, settingsOf, type SolveFlags } from "./options.ts";
import { Parameters } from "./parameters.ts";
import type { OutputFlags } from "./responses.ts";
import { Session } from "./session.ts";
import { showStatus } from "./status-line.ts";
import { eraseLiveLine, note, oneLine, writeError, writeOut } from "./stdio.ts";
import { Watch } from "./watch.ts";

interface Flags extends SolveFlags, OutputFlags {
  readonly queryTimeout?: number;
  readonly hints?: string;
  readonly invariants?: string;
  readonly eachQuery?: boolean;
  readonly output?: string;
  readonly z3Version?: boolean;
}

/** Tools look for these words, and refuse a z3 that is too old. */
const Z3_VERSION = `Z3 version 5.1.0 compatible - strahler ${VERSION}`;

const EPILOGUE = `
z3's flags work too: -in -smt2 -T:seconds -t:milliseconds -memory:MB -model -st -v:level -version name=value

The exit code is 0 for sat, unsat and unknown, 1 for bad input, and 2 for bad usage.`;

export function register(program: Command): void {
  program
    .argument("[file]", "SMT-LIB or CLP, perhaps gzipped; none, or -, reads standard input")
    .optionsGroup("Solving:");
  addSolveOptions(program)
    .option("--query-timeout <seconds>", "for each check-sat or query", positive)
    .option("--hints <file>", "candidate invariants, written as a model")
    .option("--each-query", "give a verdict for each query clause too")
    .optionsGroup("Output:")
    .option("--witness", "print the model after sat, the derivation after unsat")
    .addOption(new Option("--json", "print one object for each answer").conflicts(["explain", "dot"]))
    .option("--explain", "say how the answer was found, for a person")
    .addOption(new Option("--dot", "print the derivation for Graphviz").conflicts(["explain", "witness"]))
    .option("--invariants <file>", "write the invariants found, also after unknown, for --hints")
    .option("--statistics", "print sizes, time and memory after each answer")
    .option("-o, --output <file>", "write to a file, whole or not at all")
    .addOption(new Option("--say-timeout").hideHelp())
    .addOption(new Option("--say-method").hideHelp())
    .addOption(new Option("--follow-z3").hideHelp())
    .addOption(new Option("--z3-version").hideHelp())
    .optionsGroup("Input:");
  addInputOptions(program).addHelpText("after", EPILOGUE).action(run);
}

async function run(file: string | undefined, flags: Flags): Promise<void> {
  if (flags.z3Version) return writeOut(`${Z3_VERSION}\n`);
  const watch = new Watch(flags.timeout, flags.memory);
  const parameters = parametersOf(flags);
  favourShortRuns();
  const inputs = flags.hints === undefined ? [file] : [file, flags.hints];
  if (inputs.filter(isStandardInput).length > 1)
    throw new UsageError("the problem and the hints cannot both come from standard input");
  const z3 = locateZ3(flags.z3);
  if (!z3 && flags.engine === "spacer") throw new UsageError("--engine spacer needs Z3, and --z3 is none");
  const output = flags.output === "-" ? undefined : flags.output;
  if (output !== undefined) refuseOverwrite(output, inputs);
  if (flags.invariants !== undefined) refuseOverwrite(flags.invariants, [file]);
  if (flags.dump !== undefined) prepareFolder(flags.dump, inputs);
  // It starts while we read.
  if (z3?.kind === "binary" && flags.engine !== "polyhedra" && flags.engine !== "native") warmUp(z3);

  let collected = "";
  let hints: string | undefined;
  const session = new Session({
    flags,
    parameters,
    watch,
    limits: limitsOf(flags),
    async decide(question, wishes) {
      const result = await decide(
        question,
        { ...flags, witness: wishes.witness || flags.invariants !== undefined },
        parameters,
        watch,
        hints,
        wishes.earlier,
      );
      const found = result.model ?? result.invariants;
      if (found && flags.invariants !== undefined)
        writeWhole(flags.invariants, `${witnessText(question, { model: found })}\n`, [file]);
      return result;
    },
    say(text) {
      if (parameters.respondsOnStandardError) writeError(`${text}\n`);
      else if (output === undefined) writeOut(`${text}\n`);
      else collected += `${text}\n`;
    },
  });
  try {
    if (flags.hints !== undefined) hints = await watch.wait(readInput(flags.hints, { limits: limitsOf(flags) }));
    await feed(session, file, flags, watch);
  } catch (error) {
    if (error instanceof OutOfBudget) await session.giveUp(`${error.message} while reading the input`);
    else if (error instanceof InputError) session.refuse(error);
    else throw error;
  } finally {
    if (session.failed) process.exitCode = 1;
  }
  if (output !== undefined) writeWhole(output, collected, inputs);
}

function parametersOf(flags: Flags): Parameters {
  const parameters = new Parameters();
  for (const [name, value] of Object.entries(flags.parameter ?? {})) {
    const complaint = parameters.set(name, value);
    if (complaint) throw new UsageError(complaint);
    if (flags.verbose && !parameters.isHeeded(name)) note(`the parameter ${name}=${value} is ignored`);
  }
  return parameters;
}

/** A file is read whole. From a pipe, SMT-LIB is answered command by command. */
async function feed(session: Session, file: string | undefined, flags: Flags, watch: Watch): Promise<void> {
  const limits = limitsOf(flags);
  const meter = new SizeMeter({ limits });
  const pieces = ordinarySize(file) === undefined ? streamInput(file) : undefined;
  const next = async (): Promise<string | undefined> => {
    const piece = pieces && (await watch.wait(pieces.next()));
    return piece?.done === false ? meter.count(piece.value) : undefined;
  };
  if (pieces && isStandardInput(file) && process.stdin.isTTY)
    note("reading from the terminal; end with Ctrl-D, or see --help");

  let text = pieces ? "" : await watch.wait(readInput(file, { limits }));
  let live = false;
  for (let piece, blank = true; !live && (piece = await next()) !== undefined; blank &&= !/\S/.test(piece)) {
    text += piece;
    live = flags.format === "smt2" || (flags.format === undefined && blank && /^\s*[(;]/.test(piece));
  }
  if (!live && (flags.format ?? detectFormat(text)) === "clp") {
    const problem = readProblem(text, { format: "clp", numbers: flags.numbers, limits, budget: watch.budget });
    if (problem.assertions.length === 0) throw new InputError("the input has no clauses", { line: 1, column: 1 });
    return session.askOnce({ ...problem, fixedpoint: false });
  }

  let last = new Source(text);
  if (live) {
    const splitter = new Splitter();
    for (let piece: string | undefined = text; piece !== undefined; piece = await next()) {
      const commands = splitter.push(piece);
      const before = session.questions;
      if (commands) await session.run(commands);
      if (session.finished) break;
      // The limit is on one problem, not on all that a long session sends.
      if (session.questions > before) meter.restart();
    }
    last = splitter.flush();
  }
  await session.run(last, true);
  if (session.questions === 0 && !session.failed && !session.probed) {
    throw new InputError(
      "the script asks nothing: it has no check-sat or query, and may be cut off",
      last.position(last.text.length),
    );
  }
}

async function decide(
  question: Question,
  flags: Flags,
  parameters: Parameters,
  watch: Watch,
  hints: string | undefined,
  earlier: Model | undefined,
): Promise<Result> {
  const { solve } = await import("../api/solve.ts");
  const finite = (...limits: (number | undefined)[]): number | undefined => {
    const least = Math.min(...limits.map(limit => limit ?? Infinity));
    return least === Infinity ? undefined : least;
  };
  const given = hints === undefined ? undefined : await hintsFor(question, hints, flags.hints!, watch);
  // What no longer fits is no fault of the user's. Spacer alone, and a forced split, take nothing from other methods.
  const carries = earlier && flags.engine !== "spacer" && !flags.disable?.includes("cooperation");
  const carried = carries ? matchByName(earlier, question, () => undefined) : undefined;
  const verbose = flags.verbose || parameters.verbose;
  const options = {
    ...settingsOf(flags),
    hints: carried?.size ? conjoinModels(carried, given ?? new Map()) : given,
    witness: flags.witness,
    eachQuery: flags.eachQuery,
    keepInvariants: true,
    resourceLimit: parameters.resourceLimit,
    onStatus: !verbose && errorIsTerminal() ? showStatus : undefined,
    parameters: parameters.forSpacer,
    seed: flags.seed ?? parameters.seed,
    memory: finite(flags.memory, parameters.megabytes),
    timeout: finite(watch.secondsLeft, flags.queryTimeout, parameters.seconds),
    signal: watch.signal,
    onProgress: (event: Progress) => tell(event, verbose),
  };
  try {
    return await solve(question, options);
  } catch (error) {
    if (error instanceof UsageError) throw error;
    return unknownResult(`internal error: ${messageOf(error)}`);
  } finally {
    eraseLiveLine();
  }
}

async function hintsFor(question: Question, text: string, path: string, { budget }: Watch): Promise<Model> {
  const { readModel } = await import("../formats/witness/read.ts");
  try {
    return readModel(text, question, {
      budget,
      onUnused: name => note(`warning: the hint ${name} names no predicate of the problem`),
    });
  } catch (error) {
    throw error instanceof InputError
      ? new InputError(`${error.detail} (in the hints, ${path})`, error.position)
      : error;
  }
}

/** Node's stream takes long to start, so it is asked only about a device. */
function errorIsTerminal(): boolean {
  try {
    return fstatSync(2).isCharacterDevice() && process.stderr.isTTY && process.env.TERM !== "dumb";
  } catch {
    return false;
  }
}

function tell({ kind, seconds, lane, message }: Progress, verbose = false): void {
  const text = lane === undefined ? message : `${lane}: ${message}`;
  if (kind === "warning") note(`warning: ${text}`);
  else if (verbose) writeError(`[${seconds.toFixed(3).padStart(7)}] ${oneLine(text)}\n`);
}
