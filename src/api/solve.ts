import { stopChildren } from "../../adapters/process/children.ts";
import { usableCores, usableMegabytes } from "../../adapters/process/resources.ts";
import { CAN_PAUSE } from "../../adapters/process/tree.ts";
import { locateZ3 } from "../../adapters/z3/locate.ts";
import { UsageError } from "../base/errors.ts";
import type { Problem } from "../horn/system.ts";
import { featuresOf } from "../horn/features.ts";
import { validate, type SolveOptions } from "../portfolio/options.ts";
import { runPortfolio } from "../portfolio/portfolio.ts";
import type { Result } from "../portfolio/result.ts";
import { ThreadHost } from "../runtime/host.ts";
import { closePool } from "../runtime/pool.ts";

/** Without `--memory` we stop short of what the machine or the container would kill us for. */
const DEFAULT_MEMORY_PART = 0.85;

/** Decides the problem. It throws only UsageError: a limit, a signal or a failing engine gives `unknown`. */
export async function solve(problem: Problem, options: SolveOptions = {}): Promise<Result> {
  const began = performance.now();
  validate(options);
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
  try {
    return await runPortfolio(host, limited, circumstances, began);
  } finally {
    host.close();
  }
}

/** Ends the workers and Z3 processes that are kept warm between calls. They never keep Node from exiting. */
export async function shutdown(): Promise<void> {
  await Promise.all([closePool(), stopChildren()]);
  // A worker may have asked for another child as it ended.
  await stopChildren();
}
