// Interpolation without proofs, after Chockler, Ivrii and Matsliah (2012) and Albarghouthi and McMillan (Beautiful
// interpolants, 2013): cover `a` by cubes over the shared variables, and widen each as far as `b` allows, first by
// dropping literals and then by adding up the inequalities that are left.
import { GaveUp } from "../../base/errors.ts";
import { and, le, not, or } from "../../terms/build.ts";
import { comparisonOf } from "../../terms/linear.ts";
import { isNumeric } from "../../terms/sort.ts";
import type { Term, Variable } from "../../terms/term.ts";
import { freeVariables } from "../../terms/walk.ts";
import { withSolver, type Context, type Solver } from "../solver.ts";
import { separatingHalfSpace } from "./farkas.ts";
import { implicant } from "./implicant.ts";
import { projectCube } from "./project.ts";
import { tidy } from "./tidy.ts";

/**
 * Law: `a` implies the result, the result contradicts `b`, and it has only variables that both have.
 * Undefined if `a` and `b` can hold together. Throws GaveUp if the solver cannot tell, or if a variable that only
 * `a` has stands outside linear arithmetic. Neither formula has a quantifier.
 */
export function interpolate(a: Term, b: Term, context: Context): Promise<Term | undefined> {
  const shared = new Set<Variable>(freeVariables([b]));
  return withSolver(context, inside => withSolver(context, async outside => {
    inside.assert(a);
    outside.assert(b);
    const cubes: Term[] = [];
    for (;;) {
      const outcome = await inside.check([], context.budget);
      if (outcome.status === "unsat") return tidy(or(cubes), context.budget);
      if (outcome.status === "unknown") throw new GaveUp(`cannot interpolate: ${outcome.reason}`);
      const projected = projectCube(implicant(a, outcome.model), shared, outcome.model);
      const core = await minimalCore(projected.flatMap(asInequalities), outside, context);
      if (!core) return undefined;
      const cube = and((await addedUp(core, b, outside, context)) ?? core);
      cubes.push(cube);
      inside.assert(not(cube));
      await context.budget.breathe();
    }
  }));
}

/** Often only one half of an equation is needed. A congruence stays whole. */
function asInequalities(literal: Term): Term[] {
  const [left, right] = literal.args;
  return literal.op === "=" && isNumeric(left.sort) && left.op !== "mod" ? [le(left, right), le(right, left)] : [literal];
}

/** Literals that contradict the solver's assertions, none of which can be spared. Undefined if all together do not. */
async function minimalCore(literals: readonly Term[], solver: Solver, context: Context): Promise<Term[] | undefined> {
  const outcome = await solver.check(literals, context.budget);
  if (outcome.status === "sat") return undefined;
  if (outcome.status === "unknown") throw new GaveUp(`cannot interpolate: ${outcome.reason}`);
  let core = [...new Set(outcome.core)];
  // Bounds on one variable go first: a relation between variables is more likely to hold in other cubes too.
  const width = (literal: Term): number => freeVariables([literal]).length;
  for (const literal of core.toSorted((x, y) => width(x) - width(y))) {
    if (!core.includes(literal)) continue;
    const trial = await solver.check(core.filter(other => other !== literal), context.budget);
    if (trial.status === "unsat") core = [...new Set(trial.core)];
  }
  return core;
}

/** A weaker cube that still contradicts `b`, with fewer inequalities, each a sum of the core's. */
async function addedUp(core: readonly Term[], b: Term, outside: Solver, context: Context): Promise<Term[] | undefined> {
  const cube = core.filter(literal => literal.op === "=" || !comparisonOf(literal));
  if (core.length - cube.length < 2) return undefined;
  for (;;) {
    const outcome = await outside.check(cube, context.budget);
    if (outcome.status === "unsat") return cube;
    if (outcome.status === "unknown" || cube.length + 1 >= core.length) return undefined;
    const halfSpace = await separatingHalfSpace(core, implicant(b, outcome.model), context);
    if (!halfSpace) return undefined;
    cube.push(halfSpace);
  }
}
