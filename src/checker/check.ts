// The kernel, with the search that proposes its instances. Each function throws OutOfBudget when the context's budget ends.
import type { Limits } from "../base/budget.ts";
import { InputError } from "../base/errors.ts";
import { printModel } from "../formats/witness/print-model.ts";
import { readModel } from "../formats/witness/read.ts";
import { isTooLong, loopsOf, type Derivation } from "../horn/derivation.ts";
import { listCompact, listSteps, type Fact, type Listed, type Recurrence } from "../horn/listing.ts";
import type { Model } from "../horn/model.ts";
import type { Problem } from "../horn/system.ts";
import { judgeModel } from "../kernel/model.ts";
import type { KernelContext, Prover } from "../kernel/prover.ts";
import { judgeRecurrence } from "../kernel/recurrence.ts";
import type { Check } from "../kernel/report.ts";
import { deriveFacts, judgeSteps } from "../kernel/steps.ts";
import { propose } from "../reasoning/instantiate/propose.ts";
import { refutingProducts } from "../smt/polynomials/solver.ts";
import { satisfy, type Context, type Solver } from "../smt/solver.ts";

export type { Check, Fault } from "../kernel/report.ts";

const PRODUCT_STEPS = 1_000_000;

export interface CheckContext extends Context {
  /** In the order in which they are asked. The default is the context's own solver. */
  readonly provers?: readonly Prover[];
  readonly checkedBy?: Set<string>;
}

export function solverAsProver(name: string, solver: () => Solver, limits?: Limits): Prover {
  return {
    name,
    limits,
    async satisfy(formula, budget) {
      const result = await satisfy(formula, { budget, solver });
      return result.status === "unknown" && result.satisfiable ? { status: "sat", model: new Map() } : result;
    },
  };
}

function forKernel({ budget, solver, provers, checkedBy }: CheckContext): KernelContext {
  const multiply: KernelContext["multiply"] = (formula, whole) =>
    whole.attemptAsync({ steps: PRODUCT_STEPS }, part => refutingProducts(formula, () => solver("arrays"), part));
  return { budget, checkedBy, propose, multiply, provers: provers ?? [solverAsProver("native", solver)] };
}

export function checkModel(problem: Problem, model: Model, context: CheckContext): Promise<Check> {
  return judgeModel(problem, model, forKernel(context));
}

export function checkSteps(problem: Problem, steps: readonly Listed[], context: CheckContext): Promise<Check> {
  return judgeSteps(problem, steps, forKernel(context));
}

/** Whether each step's fact follows. `facts` holds those of earlier steps by name, and gets the new ones. */
export function checkFacts(
  problem: Problem,
  steps: readonly Listed[],
  facts: Map<string, Fact>,
  context: CheckContext,
): Promise<Check> {
  return deriveFacts(problem, steps, facts, forKernel(context));
}

export function checkRecurrence(problem: Problem, recurrence: Recurrence, context: CheckContext): Promise<Check> {
  return judgeRecurrence(problem, recurrence, forKernel(context));
}

/** In the form that is quickest to check. */
export async function checkDerivation(problem: Problem, derivation: Derivation, context: CheckContext): Promise<Check> {
  const compact = await checkSteps(problem, listCompact(derivation), context);
  if (compact.status !== "unknown" || loopsOf(derivation).length === 0 || isTooLong(derivation)) return compact;
  // What no solver proves for all iterations can still be evaluated in each.
  return checkSteps(problem, listSteps(derivation), context);
}

/** Checks what a reader of the model's text will get. */
export async function checkPrintedModel(problem: Problem, model: Model, context: CheckContext): Promise<Check> {
  const { budget } = context;
  try {
    return await checkModel(problem, readModel(printModel(problem, model, budget), problem, { budget }), context);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { status: "unknown", reason: `its text cannot be read back: ${error.detail}` };
  }
}
