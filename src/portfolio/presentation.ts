// A model as a person should get it. This comes before the check, so nothing here is trusted.
import type { Budget } from "../base/budget.ts";
import { unique } from "../base/collections.ts";
import { unlessGivenUp } from "../base/errors.ts";
import { withLemmas, type Model } from "../horn/model.ts";
import { termsOf, type Problem } from "../horn/system.ts";
import { eliminateQuantifiers } from "../smt/projection/eliminate.ts";
import { tidy, tidyWithSolver } from "../smt/projection/tidy.ts";
import { withSolver, within, type Context } from "../smt/solver.ts";
import { and, not } from "../terms/build.ts";
import { TRUE, type Term } from "../terms/term.ts";
import { isLinearArithmetic, isLinearOperator } from "../terms/theory.ts";
import { conjuncts, isQuantifier, subterms } from "../terms/walk.ts";
import type { Settings } from "./options.ts";

/** Looks are worth little time. */
const TIDYING_STEPS = 20_000;
/** What one attempt at a plain form gets of the time for the witness, and the least that it gets. */
const ATTEMPT = { share: 0.3, seconds: 3 };
/** A model may have this many times the terms of its problem, and this many besides. */
const PROPORTION = { factor: 4, allowance: 2000 };

/** The time for one attempt at a plain form, out of that for the whole witness. */
export function attemptSeconds(witnessSeconds: number): number {
  return witnessSeconds === Infinity ? ATTEMPT.seconds : Math.max(ATTEMPT.seconds, ATTEMPT.share * witnessSeconds);
}

/** The time that a model which will be printed may take: half of what the limits leave, and 0 without a limit. */
export function printingSeconds({ cpuTimeout = Infinity, jobs = 1 }: Settings, secondsLeft: number): number {
  const left = Math.min(secondsLeft, cpuTimeout / jobs);
  return left === Infinity ? 0 : Math.floor(left / 2);
}

/** Whether the model is out of proportion to its problem. Each definition is printed apart, so what they share counts in each. */
export function isBloated(problem: Problem, model: Model): boolean {
  let room = PROPORTION.allowance;
  for (const clause of problem.clauses) room += PROPORTION.factor * subterms(termsOf(clause)).length;
  for (const formula of model.values()) if ((room -= subterms([formula]).length) < 0) return true;
  return false;
}

/** Quantifiers stay where another theory than linear arithmetic is involved, and where the time runs out. */
export async function withoutQuantifiers(model: Model, context: Context): Promise<Model> {
  const plain = new Map(model);
  await within(context, { seconds: attemptSeconds(context.budget.secondsLeft) }, async part => {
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
