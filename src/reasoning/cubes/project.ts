import type { Budget } from "../../base/budget.ts";
import { parametersOf } from "../../horn/model.ts";
import { implicant } from "../../smt/projection/implicant.ts";
import { projectCube } from "../../smt/projection/project.ts";
import { tidy } from "../../smt/projection/tidy.ts";
import { and } from "../../terms/build.ts";
import type { Assignment } from "../../terms/evaluate.ts";
import type { Predicate, Term } from "../../terms/term.ts";
import { conjuncts } from "../../terms/walk.ts";

/** Literals over the predicate's parameters that hold in the model, and imply that `formula` holds for some values of its other variables. */
export function cubeOf(formula: Term, predicate: Predicate, model: Assignment, budget: Budget): Term[] {
  const literals = implicant(formula, model);
  budget.tick(20 * literals.length);
  return conjuncts(tidy(and(projectCube(literals, new Set(parametersOf(predicate)), model)), budget));
}
