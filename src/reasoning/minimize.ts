// The part of a model that its proof needs.
import type { Model } from "../horn/model.ts";
import type { ClauseSystem } from "../horn/system.ts";
import type { Context } from "../smt/solver.ts";
import type { Predicate, Term } from "../terms/term.ts";
import { conjuncts, subterms } from "../terms/walk.ts";
import { conjunctions, houdini, provesQueries, type Candidates } from "./houdini.ts";

/**
 * Drops one conjunct after another, the least readable first, with all that rests on it, as long as the rest still
 * excludes the queries. Each model that it yields is one of the system, so the caller may stop at any time.
 */
export async function* smallerModels(system: ClauseSystem, model: Model, context: Context): AsyncGenerator<Model> {
  let kept: Candidates = new Map([...model].map(([predicate, formula]) => [predicate, conjuncts(formula)]));
  const clutter = (part: Term): number => (part.op === "=" ? 0 : subterms([part]).length);
  const all = [...kept].flatMap(([predicate, parts]) => parts.map((part): [Predicate, Term] => [predicate, part]));
  for (const [predicate, part] of all.sort((a, b) => clutter(b[1]) - clutter(a[1]))) {
    const parts = kept.get(predicate)!;
    if (!parts.includes(part)) continue;
    const rest = await houdini(
      system,
      new Map(kept).set(
        predicate,
        parts.filter(other => other !== part),
      ),
      context,
    );
    if (!(await provesQueries(system, conjunctions(rest), context))) continue;
    kept = rest;
    yield conjunctions(kept);
  }
}
