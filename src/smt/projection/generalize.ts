// Widens a cube, a conjunction of literals, for as long as some test still refutes it.
import type { Budget } from "../../base/budget.ts";
import { GaveUp } from "../../base/errors.ts";
import { le } from "../../terms/build.ts";
import { isNumeric } from "../../terms/sort.ts";
import type { Term } from "../../terms/term.ts";
import type { Solver } from "../solver.ts";

/** Those of the literals that suffice for a refutation, in their order. Undefined if the cube is not refuted. */
export type Refuter = (literals: readonly Term[]) => Promise<readonly Term[] | undefined>;

/** Equations come in halves, since often only one is needed. A congruence stays whole. */
export function halved(literals: readonly Term[]): Term[] {
  return literals.flatMap(literal => {
    const [left, right] = literal.args;
    return literal.op === "=" && isNumeric(left.sort) && left.op !== "mod" && right.op !== "mod"
      ? [le(left, right), le(right, left)]
      : [literal];
  });
}

/** Refutes the cubes that, once placed, contradict the solver's assertions and `given`. It throws GaveUp if it cannot tell. */
export function refuterOf(
  solver: Solver,
  budget: Budget,
  given: readonly Term[] = [],
  place: (literal: Term) => Term = literal => literal,
): Refuter {
  return async literals => {
    const placed = literals.map(place);
    const outcome = await solver.check([...given, ...placed], budget);
    if (outcome.status === "unknown") throw new GaveUp(outcome.reason);
    if (outcome.status === "sat") return undefined;
    const core = new Set(outcome.core);
    return literals.filter((_, i) => core.has(placed[i]));
  };
}

/** Tries to do without each literal of a refuted cube, lowest rank first. Law: the result is refuted too. */
export async function dropLiterals(
  cube: readonly Term[],
  refute: Refuter,
  rank: (literal: Term) => number = () => 0,
): Promise<readonly Term[]> {
  let kept = cube;
  for (const literal of cube.toSorted((a, b) => rank(a) - rank(b))) {
    if (kept.includes(literal)) kept = (await refute(kept.filter(other => other !== literal))) ?? kept;
  }
  return kept;
}

/** A refuted part of the cube, of which no literal can be spared. Undefined if the cube is not refuted. */
export async function generalize(
  cube: readonly Term[],
  refute: Refuter,
  rank?: (literal: Term) => number,
): Promise<readonly Term[] | undefined> {
  const core = await refute(cube);
  return core && dropLiterals(core, refute, rank);
}
