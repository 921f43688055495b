// What one run leaves for the next: the invariants that hold, and the queries that they exclude.
import { unique } from "../base/collections.ts";
import { conjoinModels, type Model } from "../horn/model.ts";
import { queriesOf } from "../horn/queries.ts";
import type { ClauseSystem } from "../horn/system.ts";
import { inductivePart, satisfiesAll } from "../reasoning/weaken/houdini.ts";
import { within, type Context } from "../smt/solver.ts";
import { and } from "../terms/build.ts";
import { FALSE, TRUE, type Term } from "../terms/term.ts";
import { conjuncts, subterms } from "../terms/walk.ts";
import type { Environment } from "./execute.ts";
import { keyOf, type Invariants } from "./job.ts";
import { withoutQuantifiers } from "./presentation.ts";

/** For one predicate. Each is checked again by every later run. */
const MOST_CONJUNCTS = 200;
const STEPS_A_QUERY = 50_000;

/** The conjuncts of both, newest first. A definition by a predicate's own clauses is no invariant worth keeping. */
export function gatherHints(older: Model | undefined, newer: Model): Model {
  const parts = (formula: Term = TRUE): Term[] =>
    conjuncts(formula).filter(part => !subterms([part]).some(term => term.op === "exists"));
  const gathered = new Map(older);
  for (const [predicate, formula] of newer) {
    // `false` would swallow the other conjuncts, and is the first to fail when a clause is added.
    const all = unique([...parts(formula), ...parts(older?.get(predicate))]);
    const rest = all.filter(part => part !== FALSE).slice(0, MOST_CONJUNCTS);
    gathered.set(predicate, and(rest.length > 0 ? rest : all));
  }
  return gathered;
}

/** The numbers of the assertions whose queries the invariants exclude, as far as that is easy to see. */
export async function excludedQueries(system: ClauseSystem, invariants: Model, context: Context): Promise<number[]> {
  const excluded: number[] = [];
  for (const [number, clauses] of queriesOf(system)) {
    if (await within(context, { steps: STEPS_A_QUERY }, part => satisfiesAll(invariants, clauses, part)))
      excluded.push(number);
  }
  return excluded;
}

/** What the lanes have published, taken back to the problem. Law: the result satisfies every clause but the queries. */
export async function invariantsBack(
  published: readonly Invariants[],
  environment: Environment,
  context: Context,
): Promise<Model | undefined> {
  const { problem, selection, prefixes, hints = new Map() } = environment;
  const stages = selection.stages(["simplify"])!;
  const tables = published.filter(({ key }) => key === keyOf(stages)).map(({ table }) => table);
  if (tables.length === 0) return undefined;
  const job = { name: "", lane: "", stages, engine: {}, family: "polyhedra", target: { kind: "whole" } } as const;
  const pipeline = (await prefixes.pipelineOf(job, context, () => undefined))!;
  const found = tables.map(table => environment.codec().unpackModel(pipeline.system, table)).reduce(conjoinModels);
  const back = await withoutQuantifiers(await pipeline.wayBack.modelBack(found, context), context);
  return inductivePart(problem, gatherHints(hints, back), context);
}
