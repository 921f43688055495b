import { Budget, OutOfBudget } from "../base/budget.ts";
import { InputError } from "../base/errors.ts";
import { checkDerivation, checkModel, checkRecurrence, checkSteps, type Check } from "../checker/check.ts";
import { printObligations } from "../checker/emit.ts";
import { Mismatch } from "../formats/witness/mismatch.ts";
import { readWitness, type Witness } from "../formats/witness/read.ts";
import type { Derivation } from "../horn/derivation.ts";
import { listWritten } from "../horn/listing.ts";
import type { Model } from "../horn/model.ts";
import type { Problem } from "../horn/system.ts";
import { checkDefinitions } from "../kernel/model.ts";
import { checkEnding, checkShape } from "../kernel/shape.ts";
import type { SolveOptions } from "../portfolio/options.ts";
import { logicOf } from "../reasoning/logic.ts";
import { withContext } from "../runtime/context.ts";
import { withinMemory } from "./memory.ts";

export type { Check, Fault } from "../checker/check.ts";
export type CheckOptions = Pick<SolveOptions, "z3" | "timeout" | "memory" | "signal">;

/** The text of a witness, or a result of `solve` for the same problem. */
export type WitnessSource = string | { readonly model?: Model; readonly derivation?: Derivation };

function witnessOf(source: WitnessSource, problem: Problem, budget: Budget): Witness {
  if (typeof source === "string") return readWitness(source, problem, { budget });
  if (source.derivation) return { verdict: "unsat", steps: listWritten(source.derivation) };
  if (source.model) return { verdict: "sat", model: source.model };
  throw new InputError("there is no model and no derivation in the witness");
}

/**
 * Checks a model or a derivation against the problem's assertions. A witness for another problem is `invalid`, and the
 * timeout, the memory limit or the signal gives `unknown`. Throws InputError for text that is no witness at all.
 */
export async function check(problem: Problem, source: WitnessSource, options: CheckOptions = {}): Promise<Check> {
  try {
    return await withContext(
      options,
      whole => {
        const context = { ...whole, budget: withinMemory(whole.budget, options.memory) };
        if (typeof source !== "string" && source.derivation)
          return checkDerivation(problem, source.derivation, context);
        const witness = witnessOf(source, problem, context.budget);
        if (witness.verdict === "unbounded") return checkRecurrence(problem, witness.recurrence, context);
        return witness.verdict === "sat"
          ? checkModel(problem, witness.model, context)
          : checkSteps(problem, witness.steps, context);
      },
      logicOf(problem),
    );
  } catch (error) {
    if (error instanceof Mismatch)
      return { status: "invalid", reason: `the witness does not fit the problem: ${error.message}` };
    if (error instanceof OutOfBudget) return { status: "unknown", reason: error.message };
    throw error;
  }
}

/** An SMT-LIB script whose every `check-sat` answers `unsat` if the witness holds. Throws InputError if it does not fit the problem. */
export function proofObligations(problem: Problem, source: WitnessSource, budget = new Budget()): string {
  const witness = witnessOf(source, problem, budget);
  if (witness.verdict === "unbounded") throw new InputError("the obligations of a recurrence are not printed");
  const fault =
    witness.verdict === "sat"
      ? checkDefinitions(problem, witness.model)
      : (checkShape(problem, witness.steps) ?? checkEnding(problem, witness.steps));
  if (fault && fault.status !== "valid") throw new Mismatch(fault.reason);
  return printObligations(problem, witness, budget);
}
