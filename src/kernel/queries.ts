// From an obligation to the formulas that provers get. Search proposes instances, and this file builds them.
import type { Budget } from "../base/budget.ts";
import { unique } from "../base/collections.ts";
import { postorder } from "../base/graph.ts";
import type { Attempt, Goal, Proposal } from "../horn/lemmas.ts";
import { withEquations } from "../horn/local-definitions.ts";
import { bodyAt, withCanonicalBinders } from "../terms/binders.ts";
import { and, boundVariables, eq, implies, lt, not, rebuild } from "../terms/build.ts";
import { expansionOf } from "../terms/evaluate.ts";
import { hasLambda, withoutLambdas } from "../terms/lambda.ts";
import { INT } from "../terms/sort.ts";
import { FALSE, NO_ARGS, TRUE, type DefinedFunction, type Term } from "../terms/term.ts";
import { uninterpreting } from "../terms/uninterpreted.ts";
import { conjuncts, fold, freshCopy, isQuantifier, subterms } from "../terms/walk.ts";
import { failsInEveryCase } from "./cases.ts";
import { instance } from "./instance.ts";
import type { KernelContext } from "./prover.ts";

const MOST_SPLIT_TERMS = 3000;
const STEPS_PER_SPLIT_TERM = 100;

/** Its formula must be unsatisfiable, given what is known. */
export interface Obligation extends Goal {
  /** The functions that are not yet known to terminate, and so may not be unfolded. */
  readonly unproved?: ReadonlySet<DefinedFunction>;
}

/** Law: if its formula is unsatisfiable, the obligation holds. */
export interface Query {
  readonly formula: Term;
  /** Whether a solution may be none of the obligation's formula. */
  readonly isWeaker: boolean;
}

/** At least one. Those without quantifiers and recursion come first, since solvers are quick and predictable on them. */
export function* queriesFor(given: Obligation, { budget, propose }: KernelContext): Generator<Query> {
  const obligation = { ...given, formula: cellwise(given.formula, budget) };
  const parts = subterms([obligation.formula]);
  const hasAtoms = parts.some(term => term.op === "atom");
  const isPlain = !hasAtoms && !parts.some(term => term.op === "call" || isQuantifier(term));
  const formula = isPlain ? obligation.formula : withCanonicalBinders(obligation.formula, budget);
  // A solver would spell out every bit of what is mostly equations.
  const isForCases = isPlain && parts.length <= MOST_SPLIT_TERMS && parts.some(term => term.sort.kind === "BitVec");
  const steps = STEPS_PER_SPLIT_TERM * parts.length;
  if (isAbsurd(formula, budget) || (isForCases && budget.attempt({ steps }, part => failsInEveryCase(formula, part))))
    yield { formula: FALSE, isWeaker: true };
  if (!isPlain) {
    const goal = { ...obligation, formula };
    const uninterpreted = uninterpreting(budget);
    for (const attempt of propose(goal, budget)) {
      const facts = and(factsOf(attempt, goal, budget));
      if (isAbsurd(facts, budget)) yield { formula: FALSE, isWeaker: true };
      if (!attempt.bySyntax) yield { formula: uninterpreted(facts), isWeaker: true };
    }
    if (hasAtoms) return yield { formula: uninterpreted(formula), isWeaker: true };
  }
  // The lemmas are left out: they follow from the definitions, and would keep a solver from finding values.
  yield { formula: isPlain ? formula : not(instance(not(formula), { variable: freshCopy }, budget)), isWeaker: false };
}

/** Law: satisfiability is kept. Arrays with a `lambda` that differ do so at a new index. */
export function cellwise(formula: Term, budget: Budget): Term {
  return hasLambda(formula)
    ? not(instance(not(withoutLambdas(formula, budget)), { variable: freshCopy }, budget))
    : formula;
}

/** Law: together they are satisfiable if the obligation's formula is. A proposal that breaks its rule is passed over. */
export function factsOf({ equations = [], proposals }: Attempt, obligation: Obligation, budget: Budget): Term[] {
  const { known, unproved } = obligation;
  const given = new Set(equations.length > 0 ? conjuncts(obligation.formula).filter(each => each.op === "=") : []);
  const formula =
    given.size === 0
      ? obligation.formula
      : withEquations(
          obligation.formula,
          equations.filter(each => given.has(each)),
          budget,
        );
  const seen = new Set<Term>();
  const note = (roots: readonly Term[]): void => {
    for (const term of postorder(roots, each => (seen.has(each) ? NO_ARGS : each.args))) seen.add(term);
  };
  const factOf = (proposal: Proposal): Term => {
    if (proposal.rule === "unfold")
      return unproved?.has(proposal.call.data) ? TRUE : eq(proposal.call, expansionOf(proposal.call, budget));
    if (proposal.rule === "above") {
      const { variable, terms } = proposal;
      note(terms);
      const isNew =
        variable.op === "var" && !seen.has(variable) && [variable, ...terms].every(each => each.sort === INT);
      return isNew ? and(terms.map(each => lt(each, variable))) : TRUE;
    }
    const { rule, quantifier, values } = proposal;
    const bound = isQuantifier(quantifier) ? boundVariables(quantifier) : undefined;
    if (bound?.length !== values.length || values.some((value, i) => value.sort !== bound[i].sort)) return TRUE;
    if (rule === "witness") {
      note([quantifier]);
      if (unique(values).length < values.length || values.some(each => each.op !== "var" || seen.has(each)))
        return TRUE;
    }
    const body = bodyAt(quantifier, values, budget);
    return (quantifier.op === "forall") === (rule === "instance")
      ? implies(quantifier, body)
      : implies(body, quantifier);
  };
  const facts = [formula, ...known];
  note(facts);
  for (const proposal of proposals) {
    facts.push(factOf(proposal));
    note(facts.slice(-1));
  }
  return facts;
}

/** Law: true implies that the formula is unsatisfiable. One of its conjuncts is then false, given the others. */
function isAbsurd(formula: Term, budget: Budget): boolean {
  const truths = new Map<Term, Term>();
  for (const literal of conjuncts(formula)) {
    const [atom, value] = literal.op === "not" ? [literal.args[0], FALSE] : [literal, TRUE];
    if (literal === FALSE || truths.get(atom) === not(value)) return true;
    truths.set(atom, value);
  }
  const memo = new Map(truths);
  const assume = (term: Term): Term => fold(term, rebuild, memo, budget, quantifier => quantifier);
  return [...truths].some(
    ([atom, value]) => (atom.op === "and" || atom.op === "or") && rebuild(atom, atom.args.map(assume)) === not(value),
  );
}
