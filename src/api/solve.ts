import { stopChildren } from "../../adapters/process/children.ts";
import { matchByName } from "../formats/hints.ts";
import { queriesOf } from "../horn/queries.ts";
import type { Problem } from "../horn/system.ts";
import { EachQuery } from "../portfolio/each-query.ts";
import { validate, type SolveOptions } from "../portfolio/options.ts";
import type { Result } from "../portfolio/result.ts";
import { closePool } from "../runtime/pool.ts";
import { querySolver, runCall } from "../runtime/call.ts";
import { resultData } from "./result-data.ts";

/** Decides the problem. It throws only UsageError, and what a callback throws: a limit, a signal or a failing engine gives `unknown`. */
export async function solve(problem: Problem, given: SolveOptions = {}): Promise<Result> {
  validate(given);
  const warn = (message: string): void => given.onProgress?.({ kind: "warning", seconds: 0, message });
  const options = { ...given, hints: given.hints && matchByName(given.hints, problem, warn) };
  const each = options.eachQuery && queriesOf(problem).size > 0;
  const found = await (each ? new EachQuery(problem, options, querySolver(options)).run() : runCall(problem, options));
  const result = options.eachQuery ? { queries: [], ...found } : found;
  // Terms are a graph with cycles and BigInts, which JSON cannot hold.
  return Object.defineProperty(result, "toJSON", { value: () => resultData(problem, result) });
}

/** Ends the workers and Z3 processes that are kept warm between calls. They never keep Node from exiting. */
export async function shutdown(): Promise<void> {
  await Promise.all([closePool(), stopChildren()]);
  // A worker may have asked for another child as it ended.
  await stopChildren();
}
