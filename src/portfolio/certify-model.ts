// From an engine's model of a transformed system to a checked one of the input.
import { violation, type Model } from "../horn/model.ts";
import type { ClauseSystem } from "../horn/system.ts";
import { inductivePart, provesQueries } from "../reasoning/houdini.ts";
import { satisfy, within, type Context } from "../smt/solver.ts";
import { checkModel } from "../witness/check.ts";
import { limited, type Certification, type Judged } from "./certification.ts";
import { presentable, withoutQuantifiers } from "./presentation.ts";

export async function judgeModel(found: Model, task: Certification, context: Context): Promise<Judged<Model>> {
  const { problem, stage, seconds } = task;
  const takeBack = (model: Model): Promise<Judged<Model>> =>
    limited(task, context, async (part, keep) => {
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
