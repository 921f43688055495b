// Makes reads and equations of mapped arrays speak of cells, so that the methods for arrays see which ones matter.
import type { Budget } from "../../base/budget.ts";
import { Spurious } from "../../base/errors.ts";
import { mapStepsAsync, type Step } from "../../horn/derivation.ts";
import { mapTerms, type Clause, type ClauseSystem } from "../../horn/system.ts";
import type { Transformed } from "../../reasoning/stage.ts";
import { solveStep } from "../../reasoning/step.ts";
import { eq, quantify } from "../../terms/build.ts";
import { readAt } from "../../terms/lambda.ts";
import { variable, type Term } from "../../terms/term.ts";
import { isSelect } from "../../terms/theories/arrays.ts";
import { isMap } from "../../terms/theories/maps.ts";
import { fold, rewrite } from "../../terms/walk.ts";

function cellByCell(clause: Clause, budget: Budget): Clause {
  const known = new Map<Term, boolean>();
  const isMapped = (array: Term): boolean =>
    array.sort.kind === "Array" && fold<boolean>(array, (term, args) => isMap(term) || args.includes(true), known);
  const rule = (term: Term): Term => {
    const [first, second] = term.args;
    if (isSelect(term) && isMapped(first)) return readAt(first, second, budget);
    if (term.op !== "=" || first.sort.kind !== "Array" || !term.args.some(isMapped)) return term;
    const index = variable("index", first.sort.index);
    return quantify("forall", [index], eq(readAt(first, index, budget), readAt(second, index, budget)));
  };
  const memo = new Map<Term, Term>();
  return mapTerms(clause, term => rewrite(term, rule, memo, budget));
}

/** Law: each new clause is equivalent to its old one. */
export function pointwise(old: ClauseSystem, budget: Budget): Transformed {
  const sources = new Map(old.clauses.map(clause => [cellByCell(clause, budget), clause]));
  return {
    system: { predicates: old.predicates, clauses: [...sources.keys()] },
    modelBack: async model => model,
    forward: model => model,
    derivationBack: (derivation, context) =>
      mapStepsAsync<Step>(derivation, async (step, premises) => {
        const found = await solveStep(sources.get(step.clause)!, premises, step.fact, context, step.values);
        if (!found) throw new Spurious("a step of the counterexample does not follow from its clause");
        return found;
      }),
  };
}
