// Replaces records, enumerations, sums that are not recursive, and arrays of them by plain arguments and variables.
// A record becomes its fields, a sum a tag and the fields of all its constructors, and an array of either one array for each.
import type { Budget } from "../../base/budget.ts";
import { Spurious } from "../../base/errors.ts";
import { mapStepsAsync, type Step } from "../../horn/derivation.ts";
import { variablesOf, type Atom, type Clause, type ClauseSystem } from "../../horn/system.ts";
import type { Transformed } from "../../reasoning/stage.ts";
import { solveStep } from "../../reasoning/step.ts";
import type { Context } from "../../smt/solver.ts";
import type { Value } from "../../terms/evaluate.ts";
import { anyValue } from "../../terms/inhabitant.ts";
import { TRUE, type Variable } from "../../terms/term.ts";
import { NewArguments } from "../arguments.ts";
import { joinFormula } from "./formulas.ts";
import { layoutOf } from "./layout.ts";
import { Leaves } from "./leaves.ts";
import { joinValues } from "./values.ts";

/**
 * Law: the result is satisfiable exactly when `old` is, if no verdict depends on a selector of another constructor.
 * Such a selector may take any value in the result, so a model holds for all of them.
 */
export function flatten(old: ClauseSystem, budget: Budget): Transformed {
  const layout = layoutOf(old);
  const flat = new NewArguments(old, sort => layout.leaves(sort));
  const sources = new Map<Clause, { clause: Clause; leaves: Leaves }>();
  for (const clause of old.clauses) {
    const leaves = new Leaves(clause, layout, budget);
    const atom = (given: Atom): Atom => flat.atom(given, arg => leaves.of(arg));
    const [constraint] = leaves.of(clause.constraint);
    sources.set({ ...clause, head: atom(clause.head), body: clause.body.map(atom), constraint }, { clause, leaves });
  }

  const stepBack = async (step: Step, premises: Step[], context: Context): Promise<Step> => {
    const { clause, leaves } = sources.get(step.clause)!;
    const { predicate } = clause.head;
    const fact = flat.groups(predicate, step.fact).map((group, i) => joinValues(predicate.sorts[i], group, layout));
    const valueOf = (each: Variable): Value => {
      const values = leaves.of(each).map(leaf => step.values.get(leaf as Variable) ?? anyValue(leaf.sort));
      return joinValues(each.sort, values, layout);
    };
    const guess = new Map(variablesOf(clause).map(each => [each, valueOf(each)]));
    const found = await solveStep(clause, premises, fact, context, guess);
    if (!found) throw new Spurious("a step of the counterexample does not follow from its clause");
    return found;
  };

  return {
    system: { predicates: flat.predicates, clauses: [...sources.keys()] },
    modelBack: async (model, context) =>
      new Map(
        old.predicates.map(predicate => [
          predicate,
          joinFormula(model.get(flat.namesake(predicate)) ?? TRUE, predicate, layout, context.budget),
        ]),
      ),
    derivationBack: (derivation, context) =>
      mapStepsAsync<Step>(derivation, (step, premises) => stepBack(step, premises, context)),
  };
}
