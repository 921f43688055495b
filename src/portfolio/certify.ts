// From an engine's answer on a transformed system to a checked witness for the input.
import { unlessGivenUp } from "../base/errors.ts";
import { checkDerivation, checkSteps } from "../checker/check.ts";
import { isTooLong, loopsOf, shareSteps, withoutLoops, type Derivation } from "../horn/derivation.ts";
import { dependsOnDomainSize } from "../horn/domain-size.ts";
import { hasUniversalPremise } from "../horn/universal-premises.ts";
import { listWritten } from "../horn/listing.ts";
import { termsOf, type Problem } from "../horn/system.ts";
import type { Answer } from "../reasoning/engine.ts";
import type { Context } from "../smt/solver.ts";
import { isPartial } from "../terms/theory.ts";
import { subterms } from "../terms/walk.ts";
import { limited, type Certification, type Judged } from "./certification.ts";
import { certifyModel } from "./certify-model.ts";
import { undecided, type Outcome } from "./job.ts";

/** A verdict stands only with a witness that checks, unless the task is `unchecked`. Throws Spurious if a way back does. */
export async function certify(answer: Answer, task: Certification, context: Context): Promise<Outcome> {
  if (answer.verdict === "unknown") return undecided(answer.reason);
  const { verdict } = answer;
  if (task.unchecked) return { verdict, certified: false, reason: "certification is turned off" };
  const unproved = (why: string): Outcome => ({ ...undecided(why), claim: verdict });
  let judged: Judged<unknown>;
  if (answer.verdict === "sat" && answer.model) {
    const { model, explicit } = answer;
    const result = (judged = await certifyModel({ model, explicit }, task, context));
    if (result.status === "valid")
      return { verdict, model: result.witness, certified: true, checkedBy: result.checkedBy };
  } else if (answer.verdict === "unsat" && answer.derivation) {
    const result = (judged = await certifyDerivation(answer.derivation, task, context));
    if (result.status === "valid")
      return { verdict, derivation: result.witness, certified: true, checkedBy: result.checkedBy };
    // Neither a division by zero nor a wrong guess about a long loop is the engine's fault.
    if (
      result.status === "invalid" &&
      task.preserved &&
      (mayAdmitFalseDerivations(task.problem) || isTooLong(answer.derivation))
    )
      return undecided(`its counterexample does not count: ${result.reason}`);
  } else {
    // An engine that ran out of time over its witness is not broken.
    context.budget.check();
    return {
      ...unproved(`${verdict} came without a witness${answer.reason ? `: ${answer.reason}` : ""}`),
      refuted: task.needsWitness,
    };
  }
  const reason = "reason" in judged ? judged.reason : "";
  if (!task.preserved)
    return undecided(`its ${verdict} ${judged.status === "invalid" ? "is" : "may be"} spurious: ${reason}`);
  if (judged.status === "unknown") return unproved(reason);
  return { ...undecided(`its witness for ${verdict} does not hold: ${reason}`), refuted: true };
}

/** Whether a derivation of the clauses may be none of the assertions, through no fault of the engine that found it. */
export function mayAdmitFalseDerivations(problem: Problem): boolean {
  if (dependsOnDomainSize(problem) || hasUniversalPremise(problem)) return true;
  return subterms(problem.clauses.flatMap(termsOf)).some(isPartial);
}

function certifyDerivation(found: Derivation, task: Certification, context: Context): Promise<Judged<Derivation>> {
  return limited(task, context, async (part, keep) => {
    const takeBack = async (derivation: Derivation): Promise<Judged<Derivation>> => {
      const witness = keep(shareSteps(await task.stage.derivationBack(derivation, part)));
      const check = await (task.shown === false
        ? checkDerivation(task.problem, witness, part)
        : checkSteps(task.problem, listWritten(witness), part));
      return { ...check, witness };
    };
    if (loopsOf(found).length === 0 || isTooLong(found)) return takeBack(found);
    // The way back guesses a loop's values from a few iterations. If it guessed wrong, each iteration goes back by itself.
    const compact = await unlessGivenUp(takeBack(found));
    if (compact && compact.status !== "invalid") return compact;
    keep(undefined);
    return takeBack(withoutLoops(found));
  });
}
