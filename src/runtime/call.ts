// One race on one problem, with the machine's threads and Z3.
import { usableCores, usableMegabytes } from "../../adapters/process/resources.ts";
import { CAN_PAUSE } from "../../adapters/process/tree.ts";
import { locateZ3 } from "../../adapters/z3/locate.ts";
import { OutOfBudget } from "../base/budget.ts";
import { GaveUp, UsageError } from "../base/errors.ts";
import { relevantPart } from "../checker/relevant.ts";
import { featuresOf } from "../horn/features.ts";
import type { Problem } from "../horn/system.ts";
import { hasUniversalPremise } from "../horn/universal-premises.ts";
import { excludedQueries, invariantsBack } from "../portfolio/carry-over.ts";
import type { QuerySolver } from "../portfolio/each-query.ts";
import type { Invariants } from "../portfolio/job.ts";
import type { SolveOptions } from "../portfolio/options.ts";
import { runPortfolio } from "../portfolio/portfolio.ts";
import { irredundant } from "../portfolio/presentation.ts";
import type { Result } from "../portfolio/result.ts";
import type { Context } from "../smt/solver.ts";
import { withContext } from "./context.ts";
import { ThreadHost } from "./host.ts";

/** Without `--memory` we stop short of what the machine or the container would kill us for. */
const DEFAULT_MEMORY_PART = 0.85;
/** This comes after the timeout, which is held to half a second. */
const SALVAGE_SECONDS = 0.3;
/** For a run that ended with time to spare. */
const LONGEST_SALVAGE_SECONDS = 3;

export async function runCall(whole: Problem, options: SolveOptions): Promise<Result> {
  const began = performance.now();
  const found = relevantPart(whole);
  const part = found && !hasUniversalPremise(found.problem) ? found : undefined;
  const result = await runRace(part?.problem ?? whole, options, began);
  if (!part) return result;
  const { model, invariants } = result;
  return { ...result, model: model && part.complete(model), invariants: invariants && part.complete(invariants) };
}

async function runRace(problem: Problem, options: SolveOptions, began: number): Promise<Result> {
  const z3 = locateZ3(options.z3);
  if (!z3 && options.engine === "spacer") throw new UsageError("--engine spacer needs Z3, and --z3 is none");
  const {
    jobs = usableCores(),
    memory = Math.floor(usableMegabytes() * DEFAULT_MEMORY_PART),
    timeout = Infinity,
  } = options;
  const limited = { ...options, jobs, memory };
  const circumstances = { features: featuresOf(problem), jobs, z3: z3?.kind, pausable: CAN_PAUSE };
  const host = new ThreadHost(problem, limited, z3, began + timeout * 1000);
  let published: readonly Invariants[] = [];
  const hear = (invariants: readonly Invariants[]): void => void (published = invariants);
  const result = await runPortfolio(host, { ...limited, onInvariants: hear }, circumstances, began).finally(() =>
    host.close(),
  );
  if (result.verdict !== "unknown" || !options.keepInvariants || !circumstances.features.fitsMainThread) return result;
  const isCutShort = options.signal?.aborted || options.cpuTimeout !== undefined || options.resourceLimit !== undefined;
  const spare = isCutShort ? 0 : Math.min(LONGEST_SALVAGE_SECONDS, timeout - (performance.now() - began) / 1000);
  const salvaged = await briefly(options, Math.max(SALVAGE_SECONDS, spare), async context => {
    const invariants = await invariantsBack(published, host.environment, context);
    if (!invariants) return undefined;
    const provedQueries = await excludedQueries(problem, invariants, context);
    return { invariants: await irredundant(invariants, context, context.budget.secondsLeft / 2), provedQueries };
  });
  return { ...result, ...salvaged };
}

export function querySolver(options: SolveOptions): QuerySolver {
  return {
    solve: runCall,
    excluded: async (problem, invariants, seconds) =>
      (await briefly(options, seconds, context => excludedQueries(problem, invariants, context))) ?? [],
  };
}

/** Undefined if the work runs out of time or gives up. */
export async function briefly<T>(
  { z3 }: Pick<SolveOptions, "z3">,
  timeout: number,
  work: (context: Context) => Promise<T>,
): Promise<T | undefined> {
  try {
    return await withContext({ z3, timeout }, work);
  } catch (error) {
    if (error instanceof OutOfBudget || error instanceof GaveUp) return undefined;
    throw error;
  }
}
