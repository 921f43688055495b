// The forms in which an answer is printed.
import type { InputError } from "../base/errors.ts";
import { VERSION } from "../base/package.ts";
import type { Question } from "../formats/smtlib/script.ts";
import type { Result, Verdict } from "../portfolio/result.ts";

export interface Reply {
  readonly question: Question;
  readonly result: Result;
}

export function unknownResult(reason: string, seconds = 0): Result {
  return {
    verdict: "unknown",
    engine: null,
    method: null,
    checkedBy: null,
    decomposition: null,
    dimension: null,
    certified: false,
    reason,
    seconds,
    certifySeconds: 0,
    parts: [],
  };
}

/** A `query` is `sat` when it is reachable, which is when its clauses are `unsat`. */
export function verdictOf({ question, result: { verdict } }: Reply): Verdict {
  return !question.fixedpoint || verdict === "unknown" ? verdict : verdict === "sat" ? "unsat" : "sat";
}

export async function witnessOf({ question, result }: Reply): Promise<string | undefined> {
  const { printDerivation, printModel } = await import("../formats/witness/print.ts");
  if (result.verdict === "sat") return result.model && printModel(question, result.model);
  return result.verdict === "unsat" ? result.derivation && printDerivation(question, result.derivation) : undefined;
}

export async function jsonOf(answer: Reply): Promise<string> {
  const { engine, decomposition, dimension, certified, reason, seconds, certifySeconds, parts } = answer.result;
  return JSON.stringify({
    version: VERSION,
    verdict: verdictOf(answer),
    engine,
    method: answer.result.method,
    checkedBy: answer.result.checkedBy,
    decomposition,
    dimension,
    certified,
    reason,
    seconds,
    certifySeconds,
    parts,
    fixedpoint: answer.question.fixedpoint,
    witness: (await witnessOf(answer)) ?? null,
  });
}

export function jsonOfError({ detail, position }: InputError): string {
  return JSON.stringify({
    version: VERSION,
    verdict: null,
    error: { message: detail, line: position?.line ?? null, column: position?.column ?? null },
  });
}

/** In the layout of z3's `-st`. */
export function statisticsOf(answer: Reply | undefined): string {
  const rows: [string, string | number][] = [
    ["clauses", answer?.question.clauses.length ?? 0],
    ["predicates", answer?.question.predicates.length ?? 0],
    ["parts", answer?.result.parts.length ?? 0],
    ["max-memory", (process.resourceUsage().maxRSS / 1024).toFixed(2)],
    ["memory", (process.memoryUsage.rss() / 2 ** 20).toFixed(2)],
    ["time", (answer?.result.seconds ?? 0).toFixed(2)],
    ["total-time", (performance.now() / 1000).toFixed(2)],
  ];
  return `(${rows.map(([name, value]) => `:${name.padEnd(11)} ${value}`).join("\n ")})`;
}
