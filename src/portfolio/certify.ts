// From an engine's answer on a transformed system to a checked witness for the input.
import { unlessGivenUp } from "../base/errors.ts";
import type { Answer } from "../engines/engine.ts";
import { isTooLong, loopsOf, shareSteps, withoutLoops, type Derivation } from "../horn/derivation.ts";
import type { Model } from "../horn/model.ts";
import { termsOf, type Problem } from "../horn/system.ts";
import type { Context } from "../smt/solver.ts";
import { isPartial } from "../terms/theory.ts";
import { subterms } from "../terms/walk.ts";
import { checkDerivation } from "../witness/check.ts";
import { limited, type Certification, type Judged } from "./certification.ts";
import { judgeModel } from "./certify-model.ts";
import { undecided, type Outcome } from "./job.ts";

export { breaksClause } from "./certify-model.ts";

/** Throws Spurious if a way back does. */
export async function certify(answer: Answer, task: Certification, context: Context): Promise<Outcome> {
  if (answer.verdict === "unknown") return undecided(answer.reason);
  const { verdict } = answer;
  const model = answer.verdict === "sat" ? answer.model : undefined;
  const derivation = answer.verdict === "unsat" ? answer.derivation : undefined;
  if (task.unchecked) return { verdict, certified: false, reason: "certification is turned off" };
  if (!model && !derivation) {
    // An engine that ran out of time over its witness is not broken.
    if (!task.trusted) context.budget.check();
    const reason = `${verdict} came without a witness${answer.reason ? `: ${answer.reason}` : ""}`;
    return task.trusted ? uncertified({ verdict }, reason, task) : { ...undecided(reason), refuted: true };
  }
  const judged = model ? await judgeModel(model, task, context) : await judgeDerivation(derivation!, task, context);
  const claim = model
    ? { verdict, model: judged.witness as Model | undefined }
    : { verdict, derivation: judged.witness as Derivation | undefined };
  if (judged.status === "valid") return { ...claim, certified: true, checkedBy: judged.checkedBy };
  if (judged.status === "unknown") return uncertified(claim, judged.reason, task);
  if (!task.preserved) return undecided(`its ${verdict} is spurious: ${judged.reason}`);
  // Neither a division by zero nor a wrong guess about a long loop is the engine's fault.
  if (derivation && (hasPartialOperator(task.problem) || isTooLong(derivation)))
    return undecided(`its counterexample does not count: ${judged.reason}`);
  return { ...undecided(`its witness for ${verdict} does not hold: ${judged.reason}`), refuted: true };
}

export function hasPartialOperator(problem: Problem): boolean {
  return subterms(problem.clauses.flatMap(termsOf)).some(isPartial);
}

/** An engine may give division by zero one meaning, where a verdict must hold for all. Only the checker sees to that. */
function uncertified(claim: Outcome, reason: string, { problem, preserved }: Certification): Outcome {
  if (!preserved) return undecided(`its ${claim.verdict} may be spurious: ${reason}`);
  if (!hasPartialOperator(problem)) return { ...claim, certified: false, reason };
  return undecided(
    `${claim.verdict} was found but not certified, and may depend on an operator's unspecified value: ${reason}`,
  );
}

function judgeDerivation(found: Derivation, task: Certification, context: Context): Promise<Judged<Derivation>> {
  return limited(task, context, async (part, keep) => {
    const takeBack = async (derivation: Derivation): Promise<Judged<Derivation>> => {
      const witness = keep(shareSteps(await task.stage.derivationBack(derivation, part)));
      return { ...(await checkDerivation(task.problem, witness, part)), witness };
    };
    if (loopsOf(found).length === 0 || isTooLong(found)) return takeBack(found);
    // The way back guesses a loop's values from a few iterations. If it guessed wrong, each iteration goes back by itself.
    const compact = await unlessGivenUp(takeBack(found));
    if (compact && compact.status !== "invalid") return compact;
    keep(undefined);
    return takeBack(withoutLoops(found));
  });
}
