// Conjunctions of candidates as a template. What is left of them is their largest inductive subset.
import { violation, type Model } from "../../horn/model.ts";
import { isQuery, type Clause, type ClauseSystem } from "../../horn/system.ts";
import { satisfy, type Context } from "../../smt/solver.ts";
import { and } from "../../terms/build.ts";
import type { Evaluator } from "../../terms/evaluate.ts";
import { FALSE, type Predicate, type Term } from "../../terms/term.ts";
import { conjuncts } from "../../terms/walk.ts";
import { weaken, type Template } from "./weaken.ts";

export type Candidates = ReadonlyMap<Predicate, readonly Term[]>;

export class Conjunction implements Template {
  constructor(private alive: readonly Term[]) {}

  facts(): readonly Term[] {
    return this.alive;
  }

  include(state: Evaluator): boolean {
    const before = this.alive.length;
    this.alive = this.alive.filter(fact => state(fact) !== false);
    return this.alive.length < before;
  }

  discard(facts: ReadonlySet<Term>): void {
    this.alive = this.alive.filter(fact => !facts.has(fact));
  }
}

/** Law: the result satisfies every clause but the queries. */
export async function houdini(
  system: ClauseSystem,
  candidates: Candidates,
  context: Context,
): Promise<Map<Predicate, readonly Term[]>> {
  const templates = new Map(system.predicates.map(each => [each, [new Conjunction(candidates.get(each) ?? [])]]));
  await weaken(system, templates, context);
  return new Map([...templates].map(([predicate, [template]]) => [predicate, template.facts()]));
}

/** The largest inductive subset of the candidates' conjuncts. */
export async function inductivePart(system: ClauseSystem, candidates: Model, context: Context): Promise<Model> {
  const split = new Map(
    [...candidates].map(([predicate, formula]) => [predicate, formula === FALSE ? [FALSE] : conjuncts(formula)]),
  );
  return conjunctions(await houdini(system, split, context));
}

export function conjunctions(candidates: Candidates): Model {
  return new Map([...candidates].map(([predicate, formulas]) => [predicate, and(formulas)]));
}

export async function satisfiesAll(model: Model, clauses: readonly Clause[], context: Context): Promise<boolean> {
  for (const clause of clauses) {
    const broken = violation(model, clause);
    if (broken !== FALSE && (await satisfy(broken, context)).status !== "unsat") return false;
  }
  return true;
}

export function provesQueries(system: ClauseSystem, invariants: Model, context: Context): Promise<boolean> {
  return satisfiesAll(invariants, system.clauses.filter(isQuery), context);
}
