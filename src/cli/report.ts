// The forms in which an answer is printed.
import { resultData } from "../api/result-data.ts";
import type { InputError } from "../base/errors.ts";
import { VERSION } from "../base/package.ts";
import type { Question } from "../formats/smtlib/script.ts";
import { quoteSymbol } from "../formats/smtlib/vocabulary.ts";
import type { QueryResult, Result, Verdict } from "../portfolio/result.ts";
import type { Value } from "../terms/evaluate.ts";
import { oneLine } from "./stdio.ts";

/** Facts that the invariants allow and that break a query, in words. */
export interface Gap {
  readonly state: string;
  readonly query: string;
}

export interface Reply {
  readonly question: Question;
  readonly result: Result;
  /** All of the relation that a `query` asks about, if it was completed and has some. */
  readonly tuples?: readonly (readonly Value[])[];
  /** Why it could not be completed. */
  readonly tuplesMissing?: string;
  /** After `unknown`: where the invariants fall short. */
  readonly gap?: Gap;
}

/** A `query` is `sat` when it is reachable, which is when its clauses are `unsat`. */
export function verdictOf({ question, result: { verdict } }: Reply): Verdict {
  return !question.fixedpoint || verdict === "unknown" ? verdict : verdict === "sat" ? "unsat" : "sat";
}

export function jsonOf(answer: Reply): string {
  const { question, result } = answer;
  return JSON.stringify({
    ...resultData(question, result),
    verdict: verdictOf(answer),
    fixedpoint: question.fixedpoint,
  });
}

export function queryLine({ clause, name, status }: QueryResult): string {
  return `(query ${clause} ${name === null ? "_" : oneLine(quoteSymbol(name))} ${status})`;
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
