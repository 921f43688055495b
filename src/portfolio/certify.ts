// From an engine's answer on a transformed system to a checked witness for the input.
import { GaveUp, Spurious } from "../base/errors.ts";
import type { Answer } from "../engines/engine.ts";
import { inductivePart, provesQueries } from "../reasoning/houdini.ts";
import type { Transformed } from "../stages/stage.ts";
import { shareSteps, type Derivation } from "../horn/derivation.ts";
import { violation, type Model } from "../horn/model.ts";
import { termsOf, type ClauseSystem, type Problem } from "../horn/system.ts";
import { satisfy, within, type Context } from "../smt/solver.ts";
import { isPartial } from "../terms/theory.ts";
import { subterms } from "../terms/walk.ts";
import { checkDerivation, checkModel } from "../witness/check.ts";
import { undecided, type Outcome } from "./job.ts";
import { presentable, withoutQuantifiers } from "./presentation.ts";

export interface Certification {
  readonly problem: Problem;
  /** From the problem to the system that the engine was given. */
  readonly stage: Transformed;
  /** Whether the stages carry this verdict back. If not, it stands only with a witness that checks. */
  readonly preserved: boolean;
  readonly seconds: number;
  /** Its verdict may stand, uncertified, without a witness. Z3 always has one, so a `z3` that gives none is broken. */
  readonly trusted: boolean;
}

type Judged<W> =
  | { readonly status: "valid"; readonly witness: W }
  | { readonly status: "invalid" | "unknown"; readonly reason: string; readonly witness?: W };

/** Throws Spurious if a way back does. */
export async function certify(answer: Answer, task: Certification, context: Context): Promise<Outcome> {
  if (answer.verdict === "unknown") return undecided(answer.reason);
  const { verdict } = answer;
  const model = answer.verdict === "sat" ? answer.model : undefined;
  const derivation = answer.verdict === "unsat" ? answer.derivation : undefined;
  if (!model && !derivation) {
    const reason = `${verdict} came without a witness${answer.reason ? `: ${answer.reason}` : ""}`;
    return task.trusted ? uncertified({ verdict }, reason, task) : { ...undecided(reason), refuted: true };
  }
  const judged = model ? await judgeModel(model, task, context) : await judgeDerivation(derivation!, task, context);
  const claim = model
    ? { verdict, model: judged.witness as Model | undefined }
    : { verdict, derivation: judged.witness as Derivation | undefined };
  if (judged.status === "valid") return { ...claim, certified: true };
  if (judged.status === "unknown") return uncertified(claim, judged.reason, task);
  if (!task.preserved) return undecided(`its ${verdict} is spurious: ${judged.reason}`);
  // A counterexample that divides by zero is no fault of the engine: there may be no other.
  if (derivation && hasPartialOperator(task.problem))
    return undecided(`its counterexample does not count: ${judged.reason}`);
  return { ...undecided(`its witness for ${verdict} does not hold: ${judged.reason}`), refuted: true };
}

function hasPartialOperator(problem: Problem): boolean {
  return subterms(problem.clauses.flatMap(termsOf)).some(isPartial);
}

/** An engine may give division by zero one meaning, where a verdict must hold for all. Only the checker sees to that. */
function uncertified(claim: Outcome, reason: string, { problem, preserved }: Certification): Outcome {
  if (!preserved) return undecided(`its ${claim.verdict} may be spurious: ${reason}`);
  if (!hasPartialOperator(problem)) return { ...claim, certified: false, reason };
  return undecided(`${claim.verdict} may depend on an operator's unspecified value: ${reason}`);
}

/** `work` reports the witness as soon as it has one, so that a check that does not end still leaves it. */
async function limited<W>(
  seconds: number,
  context: Context,
  work: (context: Context, keep: (witness: W) => W) => Promise<Judged<W>>,
): Promise<Judged<W>> {
  let witness: W | undefined;
  try {
    const judged = await within(context, { seconds }, part => work(part, found => (witness = found)));
    return (
      judged ?? {
        status: "unknown",
        reason: `the witness was not ${witness ? "checked" : "taken back to the input"} within ${seconds} s`,
        witness,
      }
    );
  } catch (error) {
    if (!(error instanceof GaveUp) || error instanceof Spurious) throw error;
    return { status: "unknown", reason: error.message, witness };
  }
}

function judgeDerivation(
  found: Derivation,
  { problem, stage, seconds }: Certification,
  context: Context,
): Promise<Judged<Derivation>> {
  return limited(seconds, context, async (part, keep) => {
    const witness = keep(shareSteps(await stage.derivationBack(found, part)));
    return { ...(await checkDerivation(problem, witness, part)), witness };
  });
}

async function judgeModel(found: Model, task: Certification, context: Context): Promise<Judged<Model>> {
  const { problem, stage, seconds } = task;
  const takeBack = (model: Model): Promise<Judged<Model>> =>
    limited(seconds, context, async (part, keep) => {
      const plain = await withoutQuantifiers(model, part);
      const witness = keep(await presentable(problem, await stage.modelBack(plain, part), part));
      return { ...(await checkModel(problem, witness, part)), witness };
    });
  const first = await takeBack(found);
  if (first.status === "valid") return first;
  // A wrong model can also make the way back fail, and must not pass for one that is merely unchecked.
  const wrong =
    first.status === "invalid" ||
    (await within(context, { seconds: seconds / 4 }, part => breaksClause(found, stage.system, part)));
  if (!wrong) return first;
  const repaired = await within(context, { seconds: seconds / 4 }, async part => {
    const weaker = await inductivePart(stage.system, await withoutQuantifiers(found, part), part);
    return (await provesQueries(stage.system, weaker, part)) ? weaker : undefined;
  });
  const second = repaired && (await takeBack(repaired));
  return second?.status === "valid"
    ? second
    : { status: "invalid", reason: first.status === "invalid" ? first.reason : "it breaks a clause" };
}

export async function breaksClause(model: Model, system: ClauseSystem, context: Context): Promise<boolean> {
  for (const clause of system.clauses)
    if ((await satisfy(violation(model, clause), context)).status === "sat") return true;
  return false;
}
