// Parses the command line, runs the command, and turns whatever it throws into a message and an exit code.
import { Command, CommanderError } from "commander";
import { OutOfBudget } from "../base/budget.ts";
import { GaveUp, InputError, UsageError, messageOf } from "../base/errors.ts";
import { VERSION } from "../base/package.ts";
import { register as registerSolve } from "./solve.ts";
import { OutputClosed, errorResponse, isClosedPipe, note, writeError, writeOut } from "./stdio.ts";
import { translateZ3Flags } from "./z3-flags.ts";

const EXIT = { input: 1, usage: 2, internal: 70, output: 74 };
/** Workers that have not ended by then go down with the process, and the guard takes their children. */
const SHUTDOWN_MS = 250;

/** Each is loaded only when the command line may name it. */
const SUBCOMMANDS: ReadonlyMap<string, () => Promise<{ register(program: Command): unknown }>> = new Map(
  Object.entries({
    check: () => import("./check.ts"),
    transform: () => import("./transform.ts"),
    dimension: () => import("./dimension.ts"),
    compare: () => import("./compare.ts"),
  }),
);

export async function main(args: readonly string[]): Promise<never> {
  process.on("uncaughtException", error => process.exit(exitCodeFor(error)));
  try {
    await run(args);
  } catch (error) {
    process.exitCode = exitCodeFor(error);
  }
  const { shutdown } = await import("../api/solve.ts");
  await Promise.race([shutdown().catch(() => undefined), new Promise(resolve => setTimeout(resolve, SHUTDOWN_MS))]);
  process.exit();
}

async function run(given: readonly string[]): Promise<void> {
  const program = new Command("strahler")
    .description("Decides constrained Horn clauses, and checks each answer against the input.")
    .version(`strahler ${VERSION}`, "--version")
    .enablePositionalOptions()
    .exitOverride()
    .showHelpAfterError("(--help lists the options)")
    .configureOutput({ writeOut, writeErr: writeError });
  registerSolve(program);
  const takesValue = (word: string): boolean =>
    program.options.some(option => option.required && (option.long === word || option.short === word));
  const args = SUBCOMMANDS.has(given[0]) ? given : translateZ3Flags(given, takesValue);
  const wantsHelp = args[0] === "help" || args.includes("--help") || args.includes("-h");
  const wanted = [...SUBCOMMANDS].filter(([name]) => wantsHelp || args.includes(name));
  for (const [, load] of wanted) (await load()).register(program);
  if (wanted.length === 0) return void (await program.parseAsync(args, { from: "user" }));

  program.helpCommand(args[0] === "help").hook("preSubcommand", (_, command) => {
    if (args[0] !== command.name()) throw new UsageError(`write the options after the word ${command.name()}`);
  });
  process.stdout.on("error", error => process.exit(isClosedPipe(error) ? 0 : exitCodeFor(error)));
  process.stderr.on("error", () => undefined);
  try {
    await program.parseAsync(args, { from: "user" });
  } finally {
    await Promise.all(
      [process.stdout, process.stderr].map(stream => new Promise(resolve => stream.write("", resolve))),
    );
  }
}

/** Says what went wrong, too. */
function exitCodeFor(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT.usage;
  if (error instanceof OutputClosed) return Number(process.exitCode ?? 0);
  if (error instanceof InputError) {
    try {
      writeOut(`${errorResponse(error)}\n`);
    } catch {
      note(error.message);
    }
    return EXIT.input;
  }
  if (error instanceof UsageError || error instanceof GaveUp || error instanceof OutOfBudget) {
    note(error.message);
    return error instanceof UsageError ? EXIT.usage : EXIT.input;
  }
  const writing = (error as NodeJS.ErrnoException | undefined)?.syscall === "write";
  note(`${writing ? "cannot write the output" : "internal error"}: ${messageOf(error)}`);
  if (process.env.STRAHLER_DEBUG && error instanceof Error) writeError(`${error.stack}\n`);
  return writing ? EXIT.output : EXIT.internal;
}
