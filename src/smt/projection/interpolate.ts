// Interpolation without proofs, after Chockler, Ivrii and Matsliah (2012) and Albarghouthi and McMillan (Beautiful
// interpolants, 2013): cover `a` by cubes over the shared variables, and widen each as far as `b` allows, first by
// dropping literals and then by adding up the inequalities that are left.
import { unique } from "../../base/collections.ts";
import { GaveUp } from "../../base/errors.ts";
import { and, not, or } from "../../terms/build.ts";
import { comparisonOf } from "../../terms/linear.ts";
import type { Term, Variable } from "../../terms/term.ts";
import { isLinearArithmetic } from "../../terms/theory.ts";
import { freeVariables } from "../../terms/walk.ts";
import type { Context, Solver } from "../solver.ts";
import { separatingHalfSpace } from "./farkas.ts";
import { generalize, halved, refuterOf } from "./generalize.ts";
import { implicant } from "./implicant.ts";
import { projectCube } from "./project.ts";
import { tidy } from "./tidy.ts";

const HEAD_START = 4;

/**
 * Law: `a` implies the result, the result contradicts `b`, and it has only variables that both have.
 * Undefined if `a` and `b` can hold together. Throws GaveUp if the solver cannot tell, or if a variable that only
 * `a` has stands outside linear arithmetic. Neither formula has a quantifier.
 */
export async function interpolate(a: Term, b: Term, context: Context): Promise<Term | undefined> {
  const forward = new Cover(a, b, context);
  let backward: Cover | undefined;
  try {
    for (;;) {
      const progress = await forward.extend();
      if (progress !== "extended") return progress === "complete" ? forward.formula() : undefined;
      // Either side may need far fewer cubes than the other, so after a head start the two take turns.
      if (forward.cubes.length === HEAD_START && isLinearArithmetic([b])) backward = new Cover(b, a, context);
      if ((await backward?.extend()) === "complete") return tidy(not(backward!.formula()), context.budget);
    }
  } finally {
    forward.close();
    backward?.close();
  }
}

/** Cubes that contradict `avoided`, and that in the end cover `covered`. */
class Cover {
  readonly cubes: Term[] = [];
  private readonly shared: ReadonlySet<Variable>;
  private readonly inside: Solver;
  private readonly outside: Solver;

  constructor(
    private readonly covered: Term,
    private readonly avoided: Term,
    private readonly context: Context,
  ) {
    this.shared = new Set(freeVariables([avoided]));
    this.inside = context.solver();
    this.outside = context.solver();
    this.inside.assert(covered);
    this.outside.assert(avoided);
  }

  async extend(): Promise<"extended" | "complete" | "impossible"> {
    const { context, outside } = this;
    await context.budget.breathe();
    const outcome = await this.inside.check([], context.budget);
    if (outcome.status === "unsat") return "complete";
    if (outcome.status === "unknown") throw new GaveUp(`cannot interpolate: ${outcome.reason}`);
    const projected = projectCube(implicant(this.covered, outcome.model), this.shared, outcome.model);
    const core = await generalize(unique(halved(projected)), refuterOf(outside, context.budget), width);
    if (!core) return "impossible";
    const cube = and((await addedUp(core, this.avoided, outside, context)) ?? core);
    this.cubes.push(cube);
    this.inside.assert(not(cube));
    return "extended";
  }

  formula(): Term {
    return tidy(or(this.cubes), this.context.budget);
  }

  close(): void {
    this.inside.close();
    this.outside.close();
  }
}

/** Bounds on one variable are dropped first: a relation between variables is more likely to hold in other cubes too. */
function width(literal: Term): number {
  return freeVariables([literal]).length;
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
