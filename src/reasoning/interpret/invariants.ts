import type { Model } from "../../horn/model.ts";
import type { ClauseSystem } from "../../horn/system.ts";
import type { Context } from "../../smt/solver.ts";
import { runPass } from "./passes.ts";
import { NO_SPLITS } from "./splits.ts";
import { vocabularyOf } from "./vocabulary.ts";

/** One convex polyhedron for each predicate. Law: the result satisfies every clause but the queries. */
export async function invariantsOf(system: ClauseSystem, context: Context): Promise<Model> {
  const { invariants } = await runPass(
    { domain: "convex", delay: 2 },
    system,
    NO_SPLITS,
    vocabularyOf(system, context.budget),
    context,
  );
  return invariants!;
}
