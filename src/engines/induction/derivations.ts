// Induction on derivations: an engine looks for the invariants of a product, in one alignment after another.
import { featuresOf } from "../../horn/features.ts";
import { answerBack, unknown, type Answer, type Engine, type EngineContext } from "../../reasoning/engine.ts";
import { interleave } from "../../reasoning/interleave.ts";
import { logicOf } from "../../reasoning/logic.ts";
import { inLogic } from "../../smt/solver.ts";
import { ALIGNMENTS, LOCKSTEP } from "../../stages/pairing/alignment.ts";
import { pairing } from "../../stages/pairing/pairing.ts";
import { attempt } from "../attempt.ts";

/** The steps that an alignment gets before the next one starts. */
const HEAD_START = 150_000;

/** `byDimension` is one more scheme: it assumes the claim for the subtrees of lower dimension. */
export function byDerivations(
  engines: Readonly<Record<"arithmetic" | "trees", Engine>>,
  byDimension: Engine,
): Engine["solve"] {
  return async (system, context) => {
    const { recursiveDatatypes } = featuresOf(system);
    const alignments = ALIGNMENTS.filter(each =>
      recursiveDatatypes ? each === LOCKSTEP || !each.strides : each.strides,
    );
    const decided = (answer: Answer): Answer | undefined => (answer.verdict === "unknown" ? undefined : answer);
    const tasks = alignments.map((alignment, i) => ({
      name: alignment.name,
      share: i === 0 ? 2 : 1,
      handicap: recursiveDatatypes ? 0 : i * HEAD_START,
      async run(own: EngineContext): Promise<Answer | undefined> {
        const stage = await pairing(system, alignment, own);
        own.log(`${alignment.name}: ${stage.system.predicates.length - system.predicates.length} tuples`);
        const answer = await attempt(
          recursiveDatatypes ? engines.trees : engines.arithmetic,
          stage.system,
          inLogic(own, logicOf(stage.system)),
        );
        return decided(await answerBack(stage, answer, own));
      },
    }));
    if (!recursiveDatatypes && !context.disabled?.has("dimension") && !context.disabled?.has("decomposition")) {
      const run = async (own: EngineContext): Promise<Answer | undefined> =>
        decided(await byDimension.solve(system, own));
      tasks.push({ name: "on dimension", share: 1, handicap: tasks.length * HEAD_START, run });
    }
    return (await interleave(tasks, context)) ?? unknown("no product has an invariant that excludes the query");
  };
}
