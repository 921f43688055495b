// From an engine's model of a transformed system to a checked one of the input.
import { unlessGivenUp } from "../base/errors.ts";
import { checkModel, checkPrintedModel, type CheckContext } from "../checker/check.ts";
import { termsOfLemmas } from "../horn/lemmas.ts";
import { isOwnClauses, violation, withLemmas, type Model } from "../horn/model.ts";
import { clausesByHead, type ClauseSystem } from "../horn/system.ts";
import type { Check } from "../kernel/report.ts";
import type { FoundModel } from "../reasoning/engine.ts";
import { groupsAmong, loosened, spelledOut, withOwnClauses, type ModelContext } from "../reasoning/own-clauses.ts";
import { inductivePart, provesQueries } from "../reasoning/weaken/houdini.ts";
import { satisfy, within, type Context } from "../smt/solver.ts";
import { subterms } from "../terms/walk.ts";
import { limited, type Certification, type Judged } from "./certification.ts";
import { attemptSeconds, completed, isBloated, presentable, tidied, withoutQuantifiers } from "./presentation.ts";

const SPELLING_STEPS = 2_000_000;
const MOST_MENDINGS = 12;

/**
 * A model that defines inlined predicates by their own clauses is the cheapest to certify, and one without quantifiers is the
 * best to show. Whichever form is shown is checked in that form. The result lacks its model only if nobody is to see it.
 */
export async function certifyModel(
  found: FoundModel,
  task: Certification,
  context: Context,
): Promise<Judged<Model | undefined>> {
  const { problem, shown = true, secondsLeft = (): number => Infinity } = task;
  const guessed = found.explicit !== undefined;
  const back = await within(context, { seconds: task.seconds }, part => implicitBack(found.model, task, part));
  const implicit = back && completed(problem, withOwnClauses(back));
  if (!implicit) return judgeExplicit(found, task, context);
  if (!guessed && !problem.predicates.some(predicate => isOwnClauses(implicit, predicate)))
    return judgeExplicit(found, task, context, implicit);
  if (isByInduction(implicit)) return judgeAsItIs(implicit, task, context);
  const marked = new Set(problem.predicates.filter(predicate => isOwnClauses(implicit, predicate)));
  // Without lemmas, nothing is known of a least model with recursion.
  if (groupsAmong(marked, clausesByHead(problem)).some(group => group.recursive))
    return judgeExplicit(found, task, context);

  // What one way gets while there is another to fall back on.
  const briefly = (): Certification => ({
    ...task,
    seconds: Math.min(task.seconds, attemptSeconds(shown ? task.seconds : 0), Math.round(secondsLeft() * 4) / 10),
  });
  // A guess is checked first, since it may need mending.
  const early = shown && !guessed ? await judgeExplicit(found, briefly(), context) : undefined;
  if (early?.status === "valid") return early;
  const most = { ...task, seconds: Math.min(task.seconds, Math.floor(secondsLeft() * 8) / 10) };
  const judged = await judgeImplicit(implicit, guessed, early ? task : guessed ? briefly() : most, context);
  if (judged.status !== "valid") return judgeExplicit(found, task, context);
  if (!shown) return { ...judged, witness: undefined };
  if (guessed) {
    const isOnInput = problem.predicates.every(predicate => found.model.has(predicate));
    const readable = await judgeExplicit(isOnInput ? { ...found, model: judged.witness } : found, briefly(), context);
    if (readable.status === "valid") return readable;
  }
  const spelled = context.budget.attempt({ steps: SPELLING_STEPS }, part => spelledOut(problem, judged.witness, part));
  const plain = await (spelled && !isBloated(problem, spelled)
    ? judgeAsItIs(spelled, briefly(), context)
    : judgeExplicit(found, briefly(), context));
  return plain.status === "valid" ? plain : judgeAsItIs(judged.witness, task, context);
}

/** Whether it has lemmas about derivations, and so no plain form. */
function isByInduction({ lemmas }: Model): boolean {
  return subterms(termsOfLemmas(lemmas)).some(term => term.op === "atom");
}

function checkAsShown(model: Model, { problem, shown = true }: Certification, context: CheckContext): Promise<Check> {
  return shown ? checkPrintedModel(problem, model, context) : checkModel(problem, model, context);
}

function judgeAsItIs(witness: Model, task: Certification, context: Context): Promise<Judged<Model>> {
  return limited(task, context, async (part, keep) => ({
    ...(await checkAsShown(keep(witness), task, part)),
    witness,
  }));
}

function judgeImplicit(given: Model, mend: boolean, task: Certification, context: Context): Promise<Judged<Model>> {
  const { problem } = task;
  return limited(task, context, async part => {
    for (let model = given, round = 0; ; round++) {
      const check = await checkModel(problem, model, part);
      if (check.status !== "invalid" || !mend || round === MOST_MENDINGS) return { ...check, witness: model };
      const broken = problem.clauses.filter(({ origin }) => origin.assertion === check.origin?.assertion);
      const next = broken.length === 1 ? loosened(problem, model, broken[0].head.predicate) : undefined;
      if (!next) return check;
      model = withLemmas(next, given.lemmas);
    }
  });
}

/** Undefined if a stage cannot carry such a model. */
async function implicitBack(found: Model, { stage }: Certification, context: Context): Promise<Model | undefined> {
  const allowing: ModelContext = { ...context, implicit: true };
  const plain = await withoutQuantifiers(found, context);
  return unlessGivenUp(stage.modelBack(plain, allowing));
}

/** `back` is the model on the input, if that is known already. */
async function judgeExplicit(
  given: FoundModel,
  task: Certification,
  outer: Context,
  back?: Model,
): Promise<Judged<Model>> {
  const { problem, stage, seconds, shown = true } = task;
  const context: ModelContext = { ...outer, implicit: false };
  let { model: found, explicit } = given;
  const takeBack = (model: Model, known?: Model): Promise<Judged<Model>> =>
    limited(task, context, async (part, keep) => {
      if (explicit) model = found = await explicit(model, part);
      explicit = undefined;
      const own = known ?? (await stage.modelBack(await withoutQuantifiers(model, part), part));
      const witness = keep(shown ? await presentable(problem, own, part) : tidied(problem, own, part.budget));
      return { ...(await checkAsShown(witness, task, part)), witness };
    });
  const first = await takeBack(found, back);
  if (first.status === "valid" || explicit) return first;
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
