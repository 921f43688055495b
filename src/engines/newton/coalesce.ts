import { within, withSolver, type Context } from "../../smt/solver.ts";
import { and, not, or } from "../../terms/build.ts";
import type { Term } from "../../terms/term.ts";
import { conjuncts } from "../../terms/walk.ts";

/**
 * Fewer and larger cubes with the same union, as far as `steps` allow. Newest first, since an accelerated loop covers
 * the steps that led to it: a cube is dropped if those kept cover it, and otherwise loses the literals it can spare.
 */
export async function coalesce(cubes: readonly Term[], steps: number, context: Context): Promise<Term[]> {
  if (cubes.length <= 1) return [...cubes];
  const pending = [...cubes];
  const kept: Term[] = [];
  await within(context, { steps }, ({ budget }) =>
    withSolver(context, outside =>
      withSolver(context, async uncovered => {
        outside.assert(not(or(cubes)));
        for (; pending.length > 0; pending.pop()) {
          let literals = conjuncts(pending.at(-1)!);
          if ((await uncovered.check(literals, budget)).status === "unsat") continue;
          for (const literal of [...literals]) {
            const others = literals.filter(other => other !== literal);
            if ((await outside.check(others, budget)).status === "unsat") literals = others;
          }
          kept.push(and(literals));
          uncovered.assert(not(and(literals)));
        }
      }),
    ),
  );
  return [...pending, ...kept.reverse()];
}
