// Looks for the counterexamples that hold however few elements the uninterpreted sorts have: those that use only one.
import { GaveUp } from "../../base/errors.ts";
import { postorder } from "../../base/graph.ts";
import { mapSteps, type Step } from "../../horn/derivation.ts";
import { termsOf, type Clause, type ClauseSystem } from "../../horn/system.ts";
import type { Transformed } from "../../reasoning/stage.ts";
import { and, eq } from "../../terms/build.ts";
import { roleOf } from "../../terms/sort.ts";
import { NO_ARGS } from "../../terms/term.ts";
import { simplestValue } from "../../terms/theories/values.ts";
import { isQuantifier } from "../../terms/walk.ts";

function pinned(clause: Clause): Clause {
  const terms = postorder(termsOf(clause), term => (isQuantifier(term) ? NO_ARGS : term.args));
  const elements = terms.filter(term => roleOf(term.sort) === "uninterpreted");
  return {
    ...clause,
    constraint: and([clause.constraint, ...elements.map(each => eq(each, simplestValue(each.sort)!))]),
  };
}

export function withOneElement(old: ClauseSystem): Transformed {
  const sources = new Map(old.clauses.map(clause => [pinned(clause), clause]));
  return {
    system: { predicates: old.predicates, clauses: [...sources.keys()] },
    modelBack: () =>
      Promise.reject(new GaveUp("the clauses are satisfiable if each uninterpreted sort has just one element")),
    derivationBack: async derivation =>
      mapSteps<Step>(derivation, (step, premises) => ({ ...step, clause: sources.get(step.clause)!, premises })),
  };
}
