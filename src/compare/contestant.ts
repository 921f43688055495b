import { DECIDED_PREFIX, type Decided, type RunStatus, type SolverRecord } from "./records.ts";
import type { Invocation, Measurement, RunLimits } from "./runner.ts";
import { isDecided } from "./store.ts";

export type Launch = (file: string, limits: RunLimits) => Omit<Invocation, "keepBytes">;

/** A solver as a comparison sees it. */
export interface Contestant extends SolverRecord {
  readonly solve: Launch;
  /** Solves again and prints the witness after the verdict. */
  readonly witness: Launch;
}

const PLACEHOLDER = /\{(|file|timeout|memory|cores)\}/g;
const NAMES_FILE = /\{(file)?\}/;

/** A command whose words may hold placeholders. The file goes last unless a word names it; `< {}` at the end gives it as input. */
export function launchOf(words: readonly string[]): Launch {
  const piped = words.length > 2 && words.at(-2) === "<" && NAMES_FILE.test(words.at(-1)!);
  const template = piped ? words.slice(0, -2) : words.some(word => NAMES_FILE.test(word)) ? words : [...words, "{}"];
  return (file, { seconds, megabytes, cores }) => {
    const values: Record<string, string | number> = {
      "": file,
      file,
      timeout: Math.ceil(seconds),
      memory: megabytes,
      cores,
    };
    const argv = template.map(word => word.replace(PLACEHOLDER, (_, key: string) => String(values[key])));
    return piped ? { argv, stdin: file } : { argv };
  };
}

export interface Reply {
  readonly outcome: RunStatus;
  readonly detail: string | null;
  /** What follows the verdict. */
  readonly rest: string;
}

const RESPONSE = /^[ \t]*(?:(sat|unsat|unknown|timeout)[ \t\r]*$|\(error\b.*)/m;
const DETAIL_LENGTH = 200;

export function lastLine(text: string): string | null {
  const trimmed = text.trim();
  return trimmed.slice(trimmed.lastIndexOf("\n") + 1).slice(0, DETAIL_LENGTH) || null;
}

/** The first response counts. A verdict after an error is none: z3 goes on without the clause that it could not read. */
export function replyOf({ exceeded, exitCode, stdout, stderr }: Measurement): Reply {
  const failure = (outcome: RunStatus, detail: string | null): Reply => ({ outcome, detail, rest: "" });
  if (exceeded) return failure(exceeded === "time" ? "timeout" : "memout", null);
  const response = RESPONSE.exec(stdout);
  const verdict = response?.[1];
  if (verdict === "sat" || verdict === "unsat")
    return { outcome: verdict, detail: null, rest: stdout.slice(response!.index + response![0].length) };
  const detail = response && !verdict ? response[0].trim().slice(0, DETAIL_LENGTH) : lastLine(stderr);
  if (verdict === "timeout" || (verdict === "unknown" && /^(\w+: )*time(out| limit)/i.test(detail ?? "")))
    return failure("timeout", detail);
  if (/out of memory|memory limit|OutOfMemoryError|bad_alloc/i.test(detail ?? "")) return failure("memout", detail);
  if (verdict === "unknown") return failure("unknown", detail);
  if (response) return failure("error", detail);
  const complaint = detail ?? lastLine(stdout);
  return failure("error", `no verdict, exit code ${exitCode}${complaint === null ? "" : `: ${complaint}`}`);
}

/** How Strahler says that it decided. */
export function decidedOf({ stderr }: Measurement): Decided | undefined {
  const line = stderr.split("\n").find(each => each.startsWith(DECIDED_PREFIX));
  try {
    const said: unknown = line && JSON.parse(line.slice(DECIDED_PREFIX.length));
    return isDecided(said) ? (said as Decided) : undefined;
  } catch {
    return undefined;
  }
}
