// A model as a person should get it. This comes before the check, so nothing here is trusted.
import type { Budget } from "../base/budget.ts";
import { unique } from "../base/collections.ts";
import { unlessGivenUp } from "../base/errors.ts";
import { withLemmas, type Model } from "../horn/model.ts";
import type { Problem } from "../horn/system.ts";
import { eliminateQuantifiers } from "../smt/projection/eliminate.ts";
import { tidy, tidyWithSolver } from "../smt/projection/tidy.ts";
import { withSolver, within, type Context } from "../smt/solver.ts";
import { and, not } from "../terms/build.ts";
import { TRUE, type Term } from "../terms/term.ts";
import { isLinearArithmetic, isLinearOperator } from "../terms/theory.ts";
import { conjuncts, isQuantifier, subterms } from "../terms/walk.ts";

/** Looks are worth little time. */
const TIDYING_STEPS = 20_000;
const ELIMINATION_SECONDS = 3;

/** Quantifiers stay where another theory than linear arithmetic is involved, and where the time runs out. */
export async function withoutQuantifiers(model: Model, context: Context): Promise<Model> {
  const plain = new Map(model);
  await within(context, { seconds: ELIMINATION_SECONDS }, async part => {
    for (const [predicate, formula] of model) {
      const terms = subterms([formula]);
      if (terms.some(isQuantifier) && terms.every(term => isQuantifier(term) || isLinearOperator(term)))
        plain.set(predicate, (await unlessGivenUp(eliminateQuantifiers(formula, part))) ?? formula);
    }
  });
  return withLemmas(plain, model.lemmas);
}

/** With a formula for every predicate of the problem. */
export function completed(problem: Problem, model: Model): Model {
  return withLemmas(
    new Map(problem.predicates.map(predicate => [predicate, model.get(predicate) ?? TRUE])),
    model.lemmas,
  );
}

/** Completed, and in the form that provers find easiest. */
export function tidied(problem: Problem, model: Model, budget: Budget): Model {
  const formulas = problem.predicates.map(
    predicate => [predicate, tidy(model.get(predicate) ?? TRUE, budget)] as const,
  );
  return withLemmas(new Map(formulas), model.lemmas);
}

/** Law: defines every predicate of the problem, by a formula equivalent to the model's. */
export async function presentable(problem: Problem, model: Model, context: Context): Promise<Model> {
  const shorter = new Map(tidied(problem, await withoutQuantifiers(model, context), context.budget));
  await within(context, { steps: TIDYING_STEPS }, async part => {
    for (const [predicate, formula] of shorter) {
      if (formula.op !== "bool" && isLinearArithmetic([formula]))
        shorter.set(predicate, await tidyWithSolver(formula, part));
    }
  });
  return withLemmas(shorter, model.lemmas);
}

/** Law: equivalent to the invariants. As far as the time goes, no conjunct or disjunct of theirs is redundant. */
export async function irredundant(invariants: Model, context: Context, seconds: number): Promise<Model> {
  const shorter = new Map(invariants);
  await within(context, { seconds }, async part => {
    for (const [predicate, formula] of invariants) {
      if (formula.op === "bool") continue;
      shorter.set(predicate, await withoutImplied(formula, part));
      shorter.set(predicate, await tidyWithSolver(shorter.get(predicate)!, part));
    }
  });
  return shorter;
}

/** Keeps each conjunct that the smaller ones do not imply. */
function withoutImplied(formula: Term, context: Context): Promise<Term> {
  const parts = unique(conjuncts(formula).map(part => tidy(part, context.budget)));
  const sizes = new Map(parts.map(part => [part, subterms([part]).length]));
  return withSolver(context, async solver => {
    const kept: Term[] = [];
    for (const part of parts.sort((a, b) => sizes.get(a)! - sizes.get(b)!)) {
      const isPlain = !subterms([part]).some(isQuantifier);
      if (isPlain && (await solver.check([not(part)], context.budget)).status === "unsat") continue;
      kept.push(part);
      if (isPlain) solver.assert(part);
    }
    return and(kept);
  });
}
