import type { Budget } from "../../base/budget.ts";
import { or } from "../../terms/build.ts";
import { BOOL } from "../../terms/sort.ts";
import { FALSE, TRUE, type Term, type Variable } from "../../terms/term.ts";
import { freeVariables, isQuantifier, substitute, subterms } from "../../terms/walk.ts";
import { solveEquations } from "./equations.ts";

/** Splitting on a Bool copies the formula, so it is done for this many at most. */
const MOST_SPLITS = 2;
const MOST_CASES = 16;

/**
 * Eliminates what needs no solver, in any theory. Law: ∃ locals. result ⇔ ∃ locals. formula.
 * Locals that it cannot eliminate stay free in the result.
 */
export function reduce(formula: Term, isLocal: (each: Variable) => boolean, budget?: Budget): Term {
  return subterms([formula]).some(isQuantifier) ? formula : reduceCases(formula, isLocal, MOST_SPLITS, budget);
}

function reduceCases(given: Term, isLocal: (each: Variable) => boolean, splits: number, budget?: Budget): Term {
  const { formula } = solveEquations(given, [], each => (isLocal(each) ? "any" : "fixed"), budget);
  const locals = freeVariables([formula]).filter(isLocal);
  if (locals.length === 0 || splits === 0) return formula;
  let cases: readonly Term[];
  if (formula.op === "or" && formula.args.length <= MOST_CASES) cases = formula.args;
  else if (locals.length <= splits && locals.every(each => each.sort === BOOL))
    cases = [TRUE, FALSE].map(value => substitute(formula, [[locals[0], value]]));
  else return formula;
  return or(cases.map(each => reduceCases(each, isLocal, splits - 1, budget)));
}
