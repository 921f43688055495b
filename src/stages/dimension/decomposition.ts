// The decomposition as the solver uses it. P is safe exactly when P≤k and P>k both are, and a counterexample of either
// is one of P. Each part is a function of its arguments alone, so every thread builds the same clauses in the same order.
import type { ClauseSystem } from "../../horn/system.ts";
import { atMost } from "./at-most.ts";
import type { Levels, Part } from "./levels.ts";
import { moreThanByDifference } from "./more-than-difference.ts";
import { moreThanDirect, type DirectOptions } from "./more-than-direct.ts";

export { candidateModel, combineModels, type Levels, type Part } from "./levels.ts";

export type Construction = "direct" | "fta";

export interface PartOptions extends DirectOptions {
  /** The levels of a model of P≤j, for any j. They must be right: the part assumes them. */
  readonly known?: Levels;
}

/** Up to this many body atoms the exact form is about as small as the compact one, and its cases are finer. */
const WIDEST_EXACT_BODY = 3;

/** P≤k, in the form that suits the system. */
export function lowerPart(system: ClauseSystem, k: number, options: PartOptions = {}): Part {
  const narrow = system.clauses.every(clause => clause.body.length <= WIDEST_EXACT_BODY);
  return atMost(system, k, { ...options, form: narrow && k > 0 ? "exact" : "compact" });
}

/** P>k. The difference assumes `known`. The direct construction assumes `invariants`, since its p≥0 is all of p. */
export function upperPart(system: ClauseSystem, k: number, method: Construction, options: PartOptions = {}): Part {
  return method === "direct" ? moreThanDirect(system, k, options) : moreThanByDifference(system, k, options);
}
