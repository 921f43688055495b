import { GaveUp } from "../../base/errors.ts";
import { parameter } from "../../horn/model.ts";
import type { Clause } from "../../horn/system.ts";
import { interpolate } from "../../smt/projection/interpolate.ts";
import { withSolver, type Context } from "../../smt/solver.ts";
import { and } from "../../terms/build.ts";
import { TRUE, type Term } from "../../terms/term.ts";
import { conjuncts, substitute } from "../../terms/walk.ts";
import { unfold, type Instance, type Trace } from "../unroll/trace.ts";

/**
 * Why a trace is infeasible: for each node of its tree a formula over the parameters of the node's head, which follows
 * from the node's clause and its children's formulas. The root's is `false`, and is left out. Undefined if the trace is feasible.
 */
export async function treeInterpolants<T extends Trace>(
  root: T,
  clauseOf: (node: T) => Clause,
  context: Context,
): Promise<[T, Term][] | undefined> {
  const instances = unfold(root, node => clauseOf(node as T));
  const outcome = await withSolver(context, solver =>
    solver.check(
      instances.flatMap(instance => conjuncts(instance.formula)),
      context.budget,
    ),
  );
  if (outcome.status === "sat") return undefined;
  if (outcome.status === "unknown") throw new GaveUp(outcome.reason);
  const core = new Set(outcome.core);
  /** What is not yet summed up: the relevant part of each node still to do, and the interpolants that await their parent. */
  const rest = new Map<Instance, Term>(
    instances.map(instance => [instance, and(conjuncts(instance.formula).filter(part => core.has(part)))]),
  );
  const found: [T, Term][] = [];
  for (const instance of instances.slice(0, -1)) {
    const members = [instance, ...instance.children];
    const inside = and(members.map(member => rest.get(member)!));
    for (const member of members) rest.delete(member);
    const interpolant = inside === TRUE ? TRUE : await interpolate(inside, and([...rest.values()]), context);
    if (!interpolant) throw new GaveUp("interpolation lost the contradiction");
    rest.set(instance, interpolant);
    found.push([
      instance.trace as T,
      substitute(
        interpolant,
        instance.outputs.map((output, i) => [output, parameter(i, output.sort)]),
      ),
    ]);
  }
  return found;
}
