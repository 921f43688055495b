import type { Goal } from "../../horn/lemmas.ts";
import { withEquations } from "../../horn/local-definitions.ts";
import { satisfy, type Context } from "../../smt/solver.ts";
import { and, implies, not } from "../../terms/build.ts";
import { uninterpreting } from "../../terms/uninterpreted.ts";
import { consequenceOf, propose } from "./propose.ts";

/** Whether the engines' solver refutes the goal with one of the first few attempts that the kernel will be offered. */
export async function refutes(goal: Goal, attempts: number, context: Context): Promise<boolean> {
  const { budget } = context;
  let left = attempts;
  for (const { equations = [], proposals, bySyntax } of propose(goal, budget)) {
    if (bySyntax) continue;
    const facts = proposals.map(proposal => {
      const consequence = consequenceOf(proposal, budget);
      if (!("quantifier" in proposal)) return consequence;
      return implies(
        (proposal.quantifier.op === "forall") === (proposal.rule === "instance")
          ? proposal.quantifier
          : not(proposal.quantifier),
        consequence,
      );
    });
    const formula = and([withEquations(goal.formula, equations, budget), ...goal.known, ...facts]);
    if ((await satisfy(uninterpreting(budget)(formula), context)).status === "unsat") return true;
    if (--left === 0) break;
  }
  return false;
}
