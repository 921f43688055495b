// The transformations that `strahler transform` offers, as one call.
import { Budget } from "../base/budget.ts";
import { UsageError } from "../base/errors.ts";
import type { SizeLimits } from "../base/limits.ts";
import type { ClauseSystem } from "../horn/system.ts";
import { refuseUniversalPremise } from "../horn/universal-premises.ts";
import { atMost } from "../stages/dimension/at-most.ts";
import { upperPart, type Construction } from "../stages/dimension/decomposition.ts";
import { instrument } from "../stages/dimension/instrument.ts";
import { linearize } from "../stages/dimension/linearize.ts";
import { simplify } from "../stages/simplify/simplify.ts";
import { trim } from "../stages/trim.ts";

/** The steps run in this order. At most one of `atMost`, `moreThan` and `linearize` may be given. */
export interface TransformOptions {
  readonly instrument?: boolean;
  readonly atMost?: number;
  /** For `atMost`: the form without `p(d)`, which is smaller for wide bodies. */
  readonly compact?: boolean;
  readonly moreThan?: number;
  /** For `moreThan`. Default: `direct`. */
  readonly via?: Construction;
  readonly linearize?: number;
  /** Drops what takes no part in deriving the query. Default: for `atMost` and `moreThan` only. */
  readonly trim?: boolean;
  readonly simplify?: boolean;
  readonly limits?: Partial<SizeLimits>;
  readonly budget?: Budget;
}

export function validateTransform(options: TransformOptions): void {
  const given = Object.entries({
    "--at-most": options.atMost,
    "--more-than": options.moreThan,
    "--linearize": options.linearize,
  }).filter(([, k]) => k !== undefined);
  if (given.length > 1) throw new UsageError(`${given[0][0]} and ${given[1][0]} cannot be used together`);
  for (const [name, k] of given)
    if (!Number.isSafeInteger(k) || k! < 0) throw new UsageError(`${name} takes a whole number, 0 or more`);
  if (options.via !== undefined && options.moreThan === undefined) throw new UsageError("--via needs --more-than");
  if (options.compact && options.atMost === undefined) throw new UsageError("--compact needs --at-most");
}

/** Throws UsageError, TooLarge or OutOfBudget. Simplifying comes last, because inlining changes dimension. */
export function transform(original: ClauseSystem, options: TransformOptions = {}): ClauseSystem {
  validateTransform(options);
  refuseUniversalPremise(original);
  const { budget = new Budget(), limits } = options;
  const build = { budget, limits, trim: options.trim };
  let system = options.instrument ? instrument(original, { budget }).system : original;
  if (options.atMost !== undefined)
    system = atMost(system, options.atMost, { ...build, form: options.compact ? "compact" : "exact" }).system;
  else if (options.moreThan !== undefined)
    system = upperPart(system, options.moreThan, options.via ?? "direct", build).system;
  else if (options.linearize !== undefined) system = linearize(system, options.linearize, build).system;
  else if (options.trim) system = trim(system).system;
  return options.simplify ? simplify(system, budget).system : system;
}
