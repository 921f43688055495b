// Stages that allow fewer steps, so as to find counterexamples that the clauses themselves hide from a solver.
import { range } from "../../base/collections.ts";
import { GaveUp } from "../../base/errors.ts";
import { postorder } from "../../base/graph.ts";
import { mapSteps, type Step } from "../../horn/derivation.ts";
import { termsOf, type Clause, type ClauseSystem } from "../../horn/system.ts";
import type { Transformed } from "../../reasoning/stage.ts";
import { add, and, eq, int, le, lt } from "../../terms/build.ts";
import { INT, roleOf } from "../../terms/sort.ts";
import { NO_ARGS, type Term, type Variable } from "../../terms/term.ts";
import { isSelect, store } from "../../terms/theories/arrays.ts";
import { simplestValue } from "../../terms/theories/values.ts";
import { conjuncts, freeVariables, isQuantifier, substitute } from "../../terms/walk.ts";

const LONGEST_RANGE = 8;

/** `stronger` gives a constraint with the same variables that implies the clause's. `where` says what a model then shows. */
function restricted(old: ClauseSystem, where: string, stronger: (clause: Clause) => Term): Transformed {
  const sources = new Map(old.clauses.map(clause => [{ ...clause, constraint: stronger(clause) }, clause]));
  return {
    system: { predicates: old.predicates, clauses: [...sources.keys()] },
    modelBack: () => Promise.reject(new GaveUp(`there is no counterexample ${where}`)),
    derivationBack: async derivation =>
      mapSteps<Step>(derivation, (step, premises) => ({ ...step, clause: sources.get(step.clause)!, premises })),
  };
}

/** A counterexample that uses one element of each uninterpreted sort holds however few the sort has. */
export function withOneElement(old: ClauseSystem): Transformed {
  return restricted(old, "with one element of each uninterpreted sort", clause => {
    const terms = postorder(termsOf(clause), term => (isQuantifier(term) ? NO_ARGS : term.args));
    const elements = terms.filter(term => roleOf(term.sort) === "uninterpreted");
    return and([clause.constraint, ...elements.map(each => eq(each, simplestValue(each.sort)!))]);
  });
}

/** For `∀i. new[i] = (start ≤ i < end ? … : old[i])`: that the range is short, and `new` is `old` with a store for each cell. */
function shortFill({ op, args: [index, equation] }: Term): Term | undefined {
  if (op !== "forall" || equation.op !== "=") return undefined;
  const [cell, choice] = equation.args;
  const [condition, , oldCell] = choice.args;
  if (choice.op !== "ite" || ![cell, oldCell].every(each => isSelect(each) && each.args[1] === index)) return undefined;
  const [start, end] = [condition.args.at(0)?.args.at(0), condition.args.at(1)?.args.at(1)];
  if (
    start?.sort !== INT ||
    end?.sort !== INT ||
    index.sort !== INT ||
    condition.op !== "and" ||
    condition !== and([le(start, index), lt(index, end)])
  )
    return undefined;
  const [filled, before] = [cell.args[0], oldCell.args[0]];
  if (freeVariables([start, end, filled, before]).includes(index as Variable)) return undefined;
  const places = range(LONGEST_RANGE).map(offset => add([start, int(offset)]));
  const stored = places.reduce((array, place) => store(array, place, substitute(choice, [[index, place]])), before);
  return and([le(end, add([start, int(LONGEST_RANGE)])), eq(filled, stored)]);
}

/** A range of a heap is filled by a quantifier, for which solvers rarely find values. */
export function withShortRanges(old: ClauseSystem): Transformed {
  return restricted(old, `with ranges of up to ${LONGEST_RANGE} cells`, ({ constraint }) =>
    and(conjuncts(constraint).map(each => shortFill(each) ?? each)),
  );
}
