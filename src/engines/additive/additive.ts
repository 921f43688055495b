// In an additive system the order of a tree's steps does not matter, only how often each clause is used (Parikh). So one
// linear formula says whether a query is reached, however large the counterexample.
import { GaveUp } from "../../base/errors.ts";
import { dimensionOf, type Step } from "../../horn/derivation.ts";
import { conjoinModels, type Model } from "../../horn/model.ts";
import { clausesByHead, isLinear, isQuery, type Clause, type ClauseSystem } from "../../horn/system.ts";
import { unknown, type Answer, type Engine, type EngineContext } from "../../reasoning/engine.ts";
import { copyClause, newPlace, stepOf, valueIn } from "../../reasoning/unroll/copy.ts";
import { provesQueries } from "../../reasoning/weaken/houdini.ts";
import { withSolver, within, type Context, type Solver } from "../../smt/solver.ts";
import { add, int, le } from "../../terms/build.ts";
import type { Assignment } from "../../terms/evaluate.ts";
import type { Rational } from "../../terms/rational.ts";
import type { Predicate, Variable } from "../../terms/term.ts";
import { assemble } from "./assemble.ts";
import { casesOf, type Case } from "./cases.ts";
import { grammarOf, type Grammar } from "./grammar.ts";
import { queryBounds } from "./horizon.ts";
import { parikhImage } from "./parikh.ts";
import { semilinearModel } from "./semilinear.ts";

/** Solvers like large numbers, so smaller counts are asked for. */
const SMALLER_TOTALS = [64n, 16_384n];
const SHORTENING_STEPS = 50_000;

export const additive: Engine = { name: "additive", solve };

async function solve(system: ClauseSystem, context: EngineContext): Promise<Answer> {
  const definitions = clausesByHead(system);
  const known = new Map<Predicate, Case[]>();
  const casesFor = async (predicate: Predicate): Promise<Case[]> => {
    if (known.has(predicate)) return known.get(predicate)!;
    const cases: Case[] = [];
    for (const clause of definitions.get(predicate) ?? []) cases.push(...(await casesOf(clause, context)));
    known.set(predicate, cases);
    return cases;
  };
  const all = new Map<Predicate, Grammar>();
  for (const query of system.clauses.filter(isQuery)) {
    for (const { predicate } of query.body)
      if (!all.has(predicate)) all.set(predicate, await grammarOf(predicate, casesFor));
    const grammars = query.body.map(atom => all.get(atom.predicate)!);
    const derivation = await withSolver(context, solver => refute(query, grammars, solver, context));
    if (derivation) return { verdict: "unsat", derivation, dimension: dimensionOf(derivation) };
  }
  context.ruledOut?.(Infinity, Infinity);
  let model: Model = new Map();
  for (const [predicate, grammar] of all) {
    const bounds = await queryBounds(system, predicate, context);
    model = conjoinModels(model, await semilinearModel(grammar, bounds, context));
  }
  if (!(await provesQueries(system, model, context)))
    return unknown("no counterexample exists, but no model was found");
  // Every fact has a derivation whose dimension is at most the number of predicates.
  return { verdict: "sat", model, dimension: isLinear(system) ? 0 : system.predicates.length };
}

/** A derivation that ends with the query, or undefined if there is none. Each of its body atoms has a grammar. */
async function refute(
  query: Clause,
  grammars: readonly Grammar[],
  solver: Solver,
  context: Context,
): Promise<Step | undefined> {
  const results = query.body.map(atom => newPlace(atom.predicate).args);
  const copy = copyClause(query, [], results);
  const images = grammars.map((grammar, i) => parikhImage(grammar, results[i]));
  solver.assert(copy.formula);
  for (const { formula } of images) solver.assert(formula);
  const outcome = await solver.check([], context.budget);
  if (outcome.status === "unknown") throw new GaveUp(outcome.reason);
  if (outcome.status === "unsat") return undefined;
  const counts = images.flatMap(({ usages }) => usages.map(({ count }) => count));
  const model = await shorter(outcome.model, counts, solver, context);
  const premises: Step[] = [];
  for (const [i, { root }] of grammars.entries()) premises.push(await assemble(root, images[i].usages, model, context));
  return stepOf(copy, model, premises);
}

async function shorter(model: Assignment, counts: Variable[], solver: Solver, context: Context): Promise<Assignment> {
  const total = counts.reduce((sum, count) => sum + (valueIn(model, count) as Rational).num, 0n);
  for (const most of SMALLER_TOTALS.filter(each => each < total)) {
    const outcome = await within(context, { steps: SHORTENING_STEPS }, part =>
      solver.check([le(add(counts), int(most))], part.budget),
    );
    if (outcome?.status === "sat") return outcome.model;
  }
  return model;
}
