// A model for a person: in the clauses' own names, without what its proof does not need.
import { unlessGivenUp } from "../../base/errors.ts";
import { invariantsOf } from "../../engines/analysis/invariants.ts";
import { within } from "../../smt/solver.ts";
import { Names } from "../../formats/smtlib/names.ts";
import { applied, printTerm } from "../../formats/smtlib/print-term.ts";
import { conjoinModels, instantiate, type Model } from "../../horn/model.ts";
import type { Problem } from "../../horn/system.ts";
import { smallerModels } from "../../reasoning/minimize.ts";
import { briefly } from "../../runtime/call.ts";
import { functionGroups } from "../../terms/functions.ts";
import { TRUE, variable } from "../../terms/term.ts";
import { conjuncts, subterms } from "../../terms/walk.ts";
import { argumentNames } from "./argument-names.ts";

const WIDTH = 100;
const MINIMIZING_SECONDS = 2;
const CONVEX_STEPS = 100_000;

function sizeOf(model: Model): number {
  return [...model.values()].reduce((sum, formula) => sum + subterms([formula]).length, 0);
}

export async function neededPart(problem: Problem, model: Model, z3: string | undefined): Promise<Model> {
  let smallest = model;
  await briefly({ z3 }, MINIMIZING_SECONDS, async context => {
    // One equation often replaces a dozen of another engine's case distinctions.
    const convex = await within(context, { steps: CONVEX_STEPS }, part => unlessGivenUp(invariantsOf(problem, part)));
    const richer = conjoinModels(model, convex ?? new Map());
    for await (const smaller of smallerModels(problem, richer, context))
      if (sizeOf(smaller) <= sizeOf(smallest)) smallest = smaller;
  });
  return smallest;
}

export function invariantLines(problem: Problem, model: Model): string[] {
  if (problem.predicates.length === 0) return [];
  const names = new Names("user", problem);
  const folds = functionGroups([...model.values()])
    .flat()
    .map(each => `  ${names.function(each)}: ${each.about ?? "a helper; --witness prints its definition"}`);
  const argumentsOf = argumentNames(problem);
  const lines = problem.predicates.flatMap(predicate => {
    names.forgetVariables();
    const args = argumentsOf.get(predicate)!.map((name, i) => variable(name, predicate.sorts[i]));
    const head = applied(
      names.predicate(predicate),
      args.map(each => names.variable(each)),
    );
    const formula = instantiate(model.get(predicate) ?? TRUE, { predicate, args });
    const whole = `  ${head}: ${printTerm(formula, names)}`;
    return whole.length <= WIDTH
      ? [whole]
      : [`  ${head}:`, ...conjuncts(formula).map(part => `    ${printTerm(part, names)}`)];
  });
  return ["Invariants:", ...lines, ...(folds.length > 0 ? ["where", ...folds] : [])];
}
