// Refutes a formula by splitting its disjunctions and putting in its equations. Where a model lists states, that is all it takes.
import type { Budget } from "../base/budget.ts";
import { definitionsIn } from "../horn/local-definitions.ts";
import { and, not, rebuild } from "../terms/build.ts";
import { FALSE, TRUE, type Term } from "../terms/term.ts";
import { conjuncts, disjuncts, fold } from "../terms/walk.ts";

/** Law: true implies that the formula, which has no quantifier, is unsatisfiable. It stops at the first case that stays open. */
export function failsInEveryCase(formula: Term, budget: Budget): boolean {
  const pending = [formula];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const simpler = simplified(next, budget);
    const parts = conjuncts(simpler);
    if (parts.includes(FALSE)) continue;
    const choice = parts.find(part => part.op === "or");
    if (!choice && simpler === next) return false;
    const others = parts.filter(part => part !== choice);
    for (const each of choice ? disjuncts(choice) : [TRUE]) pending.push(and([each, ...others]));
  }
  return true;
}

/** Law: satisfiable if the formula is. */
function simplified(formula: Term, budget: Budget): Term {
  const values = new Map<Term, Term>();
  const put = (term: Term): Term => fold(term, rebuild, values, budget);
  for (const [each, term] of definitionsIn(formula, new Set())) values.set(each, put(term));
  const parts = conjuncts(put(formula));
  const isLiteral = (term: Term): boolean => !["and", "or"].includes((term.op === "not" ? term.args[0] : term).op);
  const truths = new Map(parts.filter(isLiteral).map(part => (part.op === "not" ? [not(part), FALSE] : [part, TRUE])));
  truths.delete(FALSE);
  return and(parts.map(part => (isLiteral(part) ? part : fold(part, rebuild, truths, budget))));
}
