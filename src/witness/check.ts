// The checker. It judges a witness against the assertions as they were read, and trusts only the reader, the terms
// and its provers: nothing of the clauses, the transformations or the engines.
// Each function throws OutOfBudget when the context's budget ends.
import { isTooLong, loopsOf, type Derivation } from "../horn/derivation.ts";
import { listCompact, listSteps } from "../horn/listing.ts";
import type { Problem } from "../horn/system.ts";
import type { CheckContext } from "./prover.ts";
import type { Check } from "./report.ts";
import { checkSteps } from "./steps.ts";

export { checkModel } from "./model.ts";
export type { Check, Fault } from "./report.ts";
export { checkSteps };

/** Law: `valid` implies that the assertions are unsatisfiable, whatever the partial operators stand for. */
export async function checkDerivation(problem: Problem, derivation: Derivation, context: CheckContext): Promise<Check> {
  const compact = await checkSteps(problem, listCompact(derivation), context);
  if (compact.status !== "unknown" || loopsOf(derivation).length === 0 || isTooLong(derivation)) return compact;
  // What no solver proves for all iterations can still be evaluated in each.
  return checkSteps(problem, listSteps(derivation), context);
}
