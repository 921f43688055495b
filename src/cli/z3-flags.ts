// Lets a tool that calls z3 call us instead: z3's flags are rewritten as our own.
import { existsSync } from "node:fs";
import { UsageError } from "../base/errors.ts";

/** The z3 whose flags and replies we follow. Tools refuse one that is too old. */
export const Z3_VERSION = "5.1.0";

/** The flags by which z3 lists its parameters, tactics and the like. */
const LISTINGS = /^-(?:p|pd|probes|(?:pm|pmmd|pp|tactics|simplifiers)(?::.*)?)$/;

const SWITCHES: ReadonlyMap<string, readonly string[]> = new Map([
  ["-in", []],
  ["-smt2", ["--format", "smt2"]],
  ["-model", ["--parameter", "dump_models=true"]],
  ["-st", ["--statistics"]],
  ["-nw", []],
  ["-version", ["--z3-version"]],
  ["-?", ["--help"]],
  ["-help", ["--help"]],
]);

const OTHER_FORMATS = ["-dl", "-dimacs", "-wcnf", "-opb", "-lp", "-log", "-tptp"];

/** For z3, a limit of 0 is no limit. */
const LIMITS: ReadonlyMap<string, (value: string) => string[]> = new Map([
  ["-T", (value: string) => ["--timeout", value, "--say-timeout"]],
  ["-t", (value: string) => ["--parameter", `timeout=${value}`]],
  ["-memory", (value: string) => ["--memory", value]],
  ["-v", () => ["--verbose"]],
]);

/** `takesValue` tells which of our own options are followed by a value, which is left as it is. */
export function translateZ3Flags(args: readonly string[], takesValue: (option: string) => boolean): string[] {
  const followsZ3 = args[0] === "--follow-z3";
  const translated: string[] = [];
  for (let i = 0; i < args.length; i++) {
    if (args[i] === "--") return [...translated, ...args.slice(i)];
    if (takesValue(args[i])) translated.push(...args.slice(i, ++i + 1));
    else translated.push(...translate(withOneDash(args[i], followsZ3)));
  }
  return translated;
}

/** z3 takes each of its flags with two dashes too. Only `strahler-z3` gives up our own `--version` for that. */
function withOneDash(arg: string, followsZ3: boolean): string {
  if (!arg.startsWith("--") || (arg === "--version" && !followsZ3)) return arg;
  const short = arg.slice(1);
  const [flag, value] = short.split(":");
  const known =
    value === undefined
      ? SWITCHES.has(flag) || OTHER_FORMATS.includes(flag) || flag === "-h"
      : LIMITS.has(flag) || flag === "-file";
  return known || LISTINGS.test(short) ? short : arg;
}

function translate(arg: string): readonly string[] {
  if (OTHER_FORMATS.includes(arg)) throw new UsageError(`${arg}: only SMT-LIB and CLP are read`);
  if (LISTINGS.test(arg)) return [`--z3-listing=${arg}`];
  if (arg.startsWith("-file:")) return [arg.slice("-file:".length).replace(/^-/, "./-")];
  if (/^[A-Za-z][\w.-]*=/.test(arg) && !existsSync(arg)) return ["--parameter", arg];
  const [flag, value = ""] = arg.split(/:(.*)/s);
  const limit = LIMITS.get(flag);
  if (!limit) return SWITCHES.get(arg) ?? [arg];
  if (!/^\d+$/.test(value)) throw new UsageError(`${flag} needs a whole number, as in ${flag}:10`);
  return Number(value) === 0 ? [] : limit(value);
}
