// States from runs of the clauses, to guess invariants from.
import { parametersOf } from "../../horn/model.ts";
import { isQuery, type ClauseSystem } from "../../horn/system.ts";
import { sampleFacts } from "../../reasoning/sample/forward.ts";
import type { Context } from "../../smt/solver.ts";
import { and } from "../../terms/build.ts";
import { evaluator, type Evaluator } from "../../terms/evaluate.ts";
import { comparisonOf } from "../../terms/linear.ts";
import { Rational } from "../../terms/rational.ts";
import type { Predicate, Term } from "../../terms/term.ts";
import type { Value } from "../../terms/value.ts";
import { conjuncts } from "../../terms/walk.ts";

const MOST_STATES = 320;
const SAMPLING_STEPS = 120_000;

export type States = ReadonlyMap<Predicate, Evaluator[]>;

export async function sampleStates(system: ClauseSystem, context: Context): Promise<States> {
  const facts = await sampleFacts(system, context, MOST_STATES, SAMPLING_STEPS);
  return new Map(
    system.predicates.map(predicate => {
      const parameters = parametersOf(predicate);
      const stateOf = (fact: readonly Value[]): Evaluator =>
        evaluator(new Map(parameters.map((each, i) => [each, fact[i]])));
      return [predicate, (facts.get(predicate) ?? []).map(stateOf)];
    }),
  );
}

/**
 * Without the bounds of one variable by a constant. `k ≤ 30` leaves too few states to tell a polynomial by, and
 * `i ≥ 1000` keeps runs from the next loop. Undefined if there is no such bound.
 */
export function loosened(system: ClauseSystem): ClauseSystem | undefined {
  const isBound = (literal: Term): boolean => {
    const comparison = comparisonOf(literal);
    if (!comparison || comparison.relation === "=" || comparison.form.coefficients.size !== 1) return false;
    return comparison.form.constant.abs().compare(Rational.of(2)) > 0;
  };
  const rules = system.clauses.filter(clause => !isQuery(clause));
  if (!rules.some(clause => conjuncts(clause.constraint).some(isBound))) return undefined;
  const clauses = rules.map(clause => ({
    ...clause,
    constraint: and(conjuncts(clause.constraint).filter(each => !isBound(each))),
  }));
  return { predicates: system.predicates, clauses };
}

/** The values of the terms in each state that has them all, without repeats. */
export function pointsOf(states: readonly Evaluator[], terms: readonly Term[]): Rational[][] {
  const points = states.map(state => terms.map(each => state(each))).filter(point => !point.includes(undefined));
  return [...new Map(points.map(point => [point.join(), point as Rational[]])).values()];
}
