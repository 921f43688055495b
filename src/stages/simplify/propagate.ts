import type { Budget } from "../../base/budget.ts";
import { solveStep } from "../../reasoning/step.ts";
import { variablesOf, type Atom, type Clause, type ClauseSystem } from "../../horn/system.ts";
import { solveEquations, type Solved } from "../../smt/projection/equations.ts";
import { completingEvaluator } from "../../terms/evaluate.ts";
import { sameTerms } from "../../terms/term.ts";
import { profileOf, stepByStep, type Simplified, type StepBack } from "./pass.ts";

/**
 * Removes from each clause the variables that its constraint defines, and propagates Boolean units.
 * An argument in the body is replaced only by a constant or a variable, so a clause goes on computing its head from
 * its body. `finished` holds the clauses that need no more of this, and grows.
 */
export function propagate(old: ClauseSystem, budget: Budget, finished = new WeakSet<Clause>()): Simplified | undefined {
  const ways = new Map<Clause, StepBack>();
  const clauses = old.clauses.map(clause => {
    if (finished.has(clause) || profileOf(clause).quantified) return clause;
    const inputs = clause.body.flatMap(atom => atom.args);
    const args = inputs.concat(clause.head.args);
    const isInput = new Set(inputs);
    budget.tick(args.length + 1);
    const { formula, passengers, definitions } = solveEquations(
      clause.constraint,
      args,
      each => (isInput.has(each) ? "alias" : "any"),
      budget,
    );
    let next = 0;
    const renew = ({ predicate, args }: Atom): Atom => ({
      predicate,
      args: passengers.slice(next, (next += args.length)),
    });
    const same = formula === clause.constraint && sameTerms(passengers, args);
    const made = same
      ? clause
      : { ...clause, body: clause.body.map(renew), head: renew(clause.head), constraint: formula };
    if (!same) ways.set(made, withDefinitions(clause, definitions));
    finished.add(made);
    return made;
  });
  if (ways.size === 0) return undefined;
  return {
    system: { predicates: old.predicates, clauses },
    modelBack: async model => model,
    derivationBack: stepByStep(ways),
    forward: model => model,
  };
}

function withDefinitions(clause: Clause, definitions: Solved["definitions"]): StepBack {
  return (step, premises, context) => {
    context.budget.tick(variablesOf(clause).length);
    const values = new Map(step.values);
    // The evaluator may remember: it meets a variable only after that variable has its value.
    const evaluate = completingEvaluator(values);
    for (const [each, term] of definitions.toReversed()) {
      const value = evaluate(term);
      if (value !== undefined) values.set(each, value);
    }
    return solveStep(clause, premises, step.fact, context, values);
  };
}
