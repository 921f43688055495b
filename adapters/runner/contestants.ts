// From `name=command` to a contestant. `strahler` and `spacer` as a first word mean this installation and the chosen Z3.
import { execFileSync } from "node:child_process";
import { accessSync, constants, readFileSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, delimiter, resolve } from "node:path";
import { UsageError } from "../../src/base/errors.ts";
import { distFile, VERSION } from "../../src/base/package.ts";
import { type Contestant, type Launch, launchOf } from "../../src/compare/contestant.ts";
import { digest } from "../../src/compare/prepare.ts";
import { splitWords } from "../command/words.ts";
import { locateZ3, type Z3 } from "../z3/locate.ts";

/** Our own executable with these arguments. */
export function strahler(...words: string[]): string[] {
  return [process.execPath, distFile("strahler.cjs"), ...words];
}

export function z3Flag(z3: string | undefined): string[] {
  return z3 === undefined ? [] : ["--z3", z3];
}

/** The limits come first, so that the user's own options override them. */
export function strahlerLaunch(options: readonly string[], z3: string | undefined): Launch {
  return (file, limits) => {
    const given = [
      "--timeout",
      `${limits.seconds}`,
      "--memory",
      `${limits.megabytes}`,
      "--jobs",
      `${limits.cores}`,
      "--say-method",
      ...z3Flag(z3),
    ];
    const launched = launchOf(["strahler", ...options])(file, limits);
    return { ...launched, argv: strahler(...given, ...launched.argv.slice(1)) };
  };
}

function z3Version(z3: Z3 | undefined): string {
  if (!z3) return "no Z3";
  if (z3.kind === "wasm")
    return `z3-solver ${(createRequire(import.meta.url)("z3-solver/package.json") as { version: string }).version}`;
  try {
    const banner = execFileSync(z3.path, ["-version"], {
      encoding: "utf8",
      stdio: "pipe",
      timeout: 20_000,
      killSignal: "SIGKILL",
    });
    return `Z3 ${/\d+(\.\d+)+/.exec(banner)?.[0] ?? "of unknown version"}`;
  } catch {
    throw new UsageError(`${z3.path} does not answer -version`);
  }
}

/** With a digest of the build, so that results are not resumed across a change that kept the version number. */
function ownVersion(z3: string | undefined): string {
  const build = digest(Buffer.concat(["strahler.cjs", "worker.cjs"].map(name => readFileSync(distFile(name)))));
  return `${VERSION}+${build.slice(0, 8)}, ${z3Version(locateZ3(z3))}`;
}

function requireProgram(program: string, solver: string): void {
  const folders = basename(program) === program ? (process.env.PATH ?? "").split(delimiter) : ["."];
  const found = folders
    .map(folder => resolve(folder, program))
    .some(path => {
      try {
        accessSync(path, constants.X_OK);
        return statSync(path).isFile();
      } catch {
        return false;
      }
    });
  if (!found) throw new UsageError(`solver ${solver}: '${program}' is not an executable file`);
}

function resolveCommand(
  name: string,
  command: string,
  z3: string | undefined,
): Pick<Contestant, "version" | "solve" | "witness"> {
  const [program, ...options] = splitWords(command);
  if (program === undefined) throw new UsageError(`solver ${name} has no command`);
  if (program === "strahler") {
    const own = options.lastIndexOf("--z3");
    return {
      version: ownVersion(own < 0 ? z3 : options[own + 1]),
      solve: strahlerLaunch(options, z3),
      witness: strahlerLaunch(["--witness", ...options], z3),
    };
  }
  if (program !== "spacer") {
    requireProgram(program, name);
    const solve = launchOf([program, ...options]);
    return { version: null, solve, witness: solve };
  }
  const located = locateZ3(z3);
  if (!located) throw new UsageError(`solver ${name} needs Z3, and none is chosen; leave it out with --only`);
  if (located.kind === "wasm" && options.length > 0)
    throw new UsageError(`solver ${name}: only a z3 binary takes options; name one with --z3`);
  const solve = launchOf(
    located.kind === "wasm"
      ? [process.execPath, distFile("z3-wasm.js"), "<", "{}"]
      : [located.path, "-smt2", ...options],
  );
  return { version: z3Version(located), solve, witness: solve };
}

export function contestantOf(
  name: string,
  command: string,
  witnessCommand: string | undefined,
  z3: string | undefined,
): Contestant {
  const resolved = resolveCommand(name, command, z3);
  return {
    name,
    command,
    ...resolved,
    witness: witnessCommand === undefined ? resolved.witness : resolveCommand(name, witnessCommand, z3).witness,
  };
}
