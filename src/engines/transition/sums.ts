// The sum of two inequalities is weaker than their conjunction, and often is the relation that an invariant needs:
// x ≥ 3 ∧ y ≤ 2 gives x − y ≥ 1.
import type { Refuter } from "../../smt/projection/generalize.ts";
import { addLinear, comparisonOf, comparisonTerm } from "../../terms/linear.ts";
import type { Term } from "../../terms/term.ts";
import type { Cube } from "./frames.ts";

const MOST_TRIALS = 6;

function sumOf(first: Term, second: Term): Term | undefined {
  const [a, b] = [comparisonOf(first), comparisonOf(second)];
  if (!a || !b || a.relation === "=" || b.relation === "=") return undefined;
  const relation = a.relation === "<" || b.relation === "<" ? "<" : "<=";
  const sum = comparisonTerm({ form: addLinear(a.form, b.form), relation });
  return sum.op === "bool" ? undefined : sum;
}

/** The cube with pairs of inequalities replaced by their sums, as far as it stays refuted. */
export async function summed(cube: Cube, refute: Refuter): Promise<Cube> {
  let kept = cube;
  let trials = 0;
  for (let i = 0; i < kept.length; i++) {
    for (let j = i + 1; j < kept.length; j++) {
      const sum = sumOf(kept[i], kept[j]);
      if (!sum) continue;
      if (trials++ === MOST_TRIALS) return kept;
      const wider = await refute(kept.with(i, sum).toSpliced(j, 1));
      if (wider) [kept, j] = [wider, i];
    }
  }
  return kept;
}
