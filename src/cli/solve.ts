// The main command: reads clauses from a file or a pipe, and answers what they ask.
import { Option, type Command } from "commander";
import { CALLED_AS_Z3, locateZ3 } from "../../adapters/z3/locate.ts";
import { warmUp } from "../../adapters/z3/pool.ts";
import { favourShortRuns } from "../runtime/compiler.ts";
import { OutOfBudget } from "../base/budget.ts";
import { InputError, UsageError } from "../base/errors.ts";
import { VERSION } from "../base/package.ts";
import { SizeMeter, isStandardInput, ordinarySize, readInput, streamInput } from "../formats/input.ts";
import { prepareFolder, refuseOverwrite, writeWhole } from "../formats/output.ts";
import { detectFormat, readProblem } from "../formats/read.ts";
import { Source } from "../formats/smtlib/lexer.ts";
import { Splitter } from "../formats/smtlib/splitter.ts";
import { decide, limitsNow, type DecideFlags } from "./decide.ts";
import type { HintFile } from "./hint-files.ts";
import { addInputOptions, addSolveOptions, limitsOf, positive, processorSecondsLeft } from "./options.ts";
import { Lookahead } from "./lookahead.ts";
import { Parameters, parameterListing } from "./parameters.ts";
import { Session } from "./session.ts";
import { note, writeError, writeOut } from "./stdio.ts";
import { Watch } from "./watch.ts";
import { Z3_VERSION } from "./z3-flags.ts";

interface Flags extends DecideFlags {
  readonly hints?: string;
  readonly output?: string;
  readonly z3Version?: boolean;
  readonly z3Listing?: string;
}

const LISTING_MS = 5000;

const EPILOGUE = `
z3's flags work too: -in -smt2 -T:seconds -t:milliseconds -memory:MB -model -st -v:level -p -version name=value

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
    .addOption(new Option("--z3-listing <flag>").hideHelp())
    .optionsGroup("Input:");
  addInputOptions(program).addHelpText("after", EPILOGUE).action(run);
}

async function run(file: string | undefined, flags: Flags): Promise<void> {
  if (flags.z3Version) return writeOut(`Z3 version ${Z3_VERSION} compatible - strahler ${VERSION}\n`);
  if (flags.z3Listing !== undefined) return writeOut(await listing(flags.z3Listing, flags.z3));
  const watch = new Watch(flags.timeout, flags.memory, () => processorSecondsLeft(flags));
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
  let hints: HintFile | undefined;
  const session = new Session({
    flags,
    parameters,
    watch,
    limits: limitsOf(flags),
    limitsNow: () => limitsNow(flags, parameters),
    decide: (question, wishes) => decide(question, wishes, { flags, parameters, watch, hints }),
    say(text) {
      if (parameters.respondsOnStandardError) writeError(`${text}\n`);
      else if (output === undefined) writeOut(`${text}\n`);
      else collected += `${text}\n`;
    },
  });
  try {
    if (flags.hints !== undefined)
      hints = { path: flags.hints, text: await watch.wait(readInput(flags.hints, { limits: limitsOf(flags) })) };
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

/** A real z3 knows all that it takes, and we take the same. Without one, we list what we act on ourselves. */
async function listing(flag: string, choice: string | undefined): Promise<string> {
  const z3 = locateZ3(choice);
  if (z3?.kind !== "binary") return `${parameterListing()}\n`;
  const { spawnSync } = await import("node:child_process");
  const env = { ...process.env, [CALLED_AS_Z3]: "1" };
  const { stdout } = spawnSync(z3.path, [flag], { env, encoding: "utf8", timeout: LISTING_MS, killSignal: "SIGKILL" });
  return stdout || `${parameterListing()}\n`;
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
  const pieces = ordinarySize(file) === undefined ? new Lookahead(streamInput(file)) : undefined;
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
      // A client that has closed the pipe will not ask for the witness, and one that is not printed is quicker to check.
      const isLast = commands !== undefined && commands.text.includes("check-sat") && (await pieces!.endsAtOnce());
      if (commands) await session.run(commands, isLast);
      if (session.finished) break;
      // The limit is on one problem, not on all that a long session sends.
      if (session.questions > before) meter.restart();
    }
    last = splitter.flush();
  }
  await session.run(last, true);
  if (session.questions === 0 && !session.failed && !session.needsNoQuestion) {
    throw new InputError(
      "the script asks nothing: it has no check-sat or query, and may be cut off",
      last.position(last.text.length),
    );
  }
}
