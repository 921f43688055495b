import type { Budget } from "../../base/budget.ts";
import { GaveUp } from "../../base/errors.ts";
import type { Answer } from "../engine.ts";
import { shareSteps, type Derivation } from "../../horn/derivation.ts";
import { within, type Context, type Solver } from "../../smt/solver.ts";
import { int, le } from "../../terms/build.ts";
import type { Assignment } from "../../terms/evaluate.ts";
import type { Term } from "../../terms/term.ts";
import type { Copy } from "../unroll/copy.ts";
import type { Shortcuts } from "./shortcuts.ts";

/** Solvers like large numbers, and each iteration of an accelerated loop becomes a step. */
const SHORTER_COUNTS = [16n, 256n, 2048n, 16_384n, 131_072n, 499_000n];
const SHORTENING_STEPS = 300_000;

/** A model of an unrolling that holds a whole counterexample. */
export interface Found {
  readonly solver: Solver;
  readonly assumptions: readonly Term[];
  readonly model: Assignment;
  readonly copies: readonly Copy[];
  readonly read: (model: Assignment) => Derivation;
}

/** The answer, over the system's own clauses, after looking for a model in which they are short. */
export async function counterexample(found: Found, shortcuts: Shortcuts, context: Context): Promise<Answer> {
  let derivation = found.read(found.model);
  const counts = found.copies.flatMap(({ clause, rename }) => {
    const count = shortcuts.countOf(clause);
    return count ? [rename(count)] : [];
  });
  for (const most of SHORTER_COUNTS) {
    if (shortcuts.longestCount(derivation) <= most) break;
    const bounded = [...found.assumptions, ...counts.map(count => le(count, int(most)))];
    const outcome = await within(context, { steps: SHORTENING_STEPS }, part =>
      found.solver.check(bounded, part.budget),
    );
    if (outcome?.status === "sat") derivation = found.read(outcome.model);
  }
  return expanded(derivation, shortcuts, context.budget);
}

export function expanded(derivation: Derivation, shortcuts: Shortcuts, budget: Budget): Answer {
  try {
    return { verdict: "unsat", derivation: shareSteps(shortcuts.expand(derivation, budget)) };
  } catch (error) {
    if (!(error instanceof GaveUp)) throw error;
    return { verdict: "unsat", reason: error.message };
  }
}
