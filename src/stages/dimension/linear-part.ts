// Bounded dimension means linear: P≤k as linear clauses over stacks, with a way back for models too.
import type { Budget } from "../../base/budget.ts";
import { groupBy, range } from "../../base/collections.ts";
import { instantiate, interpret, parametersOf, type Model } from "../../horn/model.ts";
import type { ClauseSystem } from "../../horn/system.ts";
import type { Context } from "../../smt/solver.ts";
import { and, not } from "../../terms/build.ts";
import { FALSE, TRUE, variable, type Predicate, type Term } from "../../terms/term.ts";
import type { Transformed } from "../../reasoning/stage.ts";
import type { BuildOptions } from "./copies.ts";
import { formulaOf, tabulate, type Part } from "./levels.ts";
import { linearize, type StackPredicate } from "./linearize.ts";
import { project } from "./project.ts";
import { dimensionCeilings, leastDimensions } from "./shape.ts";

/** In the portfolio a larger linear form is harder than the clauses that it comes from. */
export const LINEAR_LIMITS = { clauses: 500 };

/** What the model lets the top of a stack be: those facts that extend every rest that it allows. */
async function topsOf({ predicate, top, rest }: StackPredicate, model: Model, context: Context): Promise<Term> {
  if (!rest) return formulaOf(model, predicate);
  const below = rest.sorts.map(sort => variable("below", sort));
  const whole = instantiate(formulaOf(model, predicate), { predicate, args: [...parametersOf(top), ...below] });
  return not(await project(below, and([interpret(model, { predicate: rest, args: below }), not(whole)]), context));
}

/** P≤k, as linear clauses. */
export function linearPart(system: ClauseSystem, k: number, options: BuildOptions = {}): Part {
  const linear = linearize(system, k, options);
  return {
    system: linear.system,
    derivationBack: async derivation => linear.derivationBack(derivation),
    async levelsBack(model, context) {
      const tops = new Map<StackPredicate, Term>();
      for (const stack of linear.stacks) tops.set(stack, await topsOf(stack, model, context));
      const stacks = groupBy(linear.stacks, stack => stack.top);
      const least = leastDimensions(system, context.budget);
      const ceilings = dimensionCeilings(system, context.budget);
      // A fact of dimension d may stand on top of any stack that allows d or more.
      const at = (predicate: Predicate, d: number): Term =>
        d < (least.get(predicate) ?? Infinity) || d > ceilings.get(predicate)!
          ? FALSE
          : and((stacks.get(predicate) ?? []).map(stack => (stack.level >= d ? tops.get(stack)! : TRUE)));
      return range(k + 1).map(d => tabulate(system, predicate => at(predicate, d)));
    },
  };
}

/** Law: if the shape of the clauses keeps the dimension of `false` to k, the result is linear and preserves both verdicts. */
export function linearForm(system: ClauseSystem, k: number, budget: Budget): Transformed {
  const ceilings = dimensionCeilings(system, budget);
  const part = linearPart(system, k, { budget, limits: LINEAR_LIMITS });
  return {
    system: part.system,
    derivationBack: part.derivationBack,
    async modelBack(model, context) {
      const levels = await part.levelsBack(model, context);
      // The query does not depend on a predicate whose trees pass k.
      return tabulate(system, predicate =>
        ceilings.has(predicate) ? formulaOf(levels[ceilings.get(predicate)!], predicate) : FALSE,
      );
    },
  };
}
