// Lemmas that differ only in their constants are a sign that the search is counting. The cubes x ≥ 2 ∧ y ≤ 1 and
// x ≥ 3 ∧ y ≤ 2 lie on the ray x ≥ 2 + t ∧ y ≤ 1 + t, which is x ≥ 2 ∧ x − y ≥ 1, and one lemma may block all of it.
// Krishnan, Chen, Shoham and Gurfinkel (Global guidance for local generalization, 2020) use convex closure so.
import { generalize, type Refuter } from "../../smt/projection/generalize.ts";
import {
  addLinear,
  comparisonOf,
  comparisonTerm,
  normalize,
  scaleLinear,
  type Comparison,
} from "../../terms/linear.ts";
import { Rational } from "../../terms/rational.ts";
import type { Term } from "../../terms/term.ts";
import type { Cube } from "./frames.ts";

const MOST_PAIRS = 16;
const MOST_SUMS = 6;

function inequalityOf(literal: Term): Comparison | undefined {
  const comparison = comparisonOf(literal);
  const normal = comparison && normalize(comparison);
  return typeof normal === "object" && normal.relation !== "=" ? normal : undefined;
}

function slopeOf({ form, relation }: Comparison): string {
  return [...form.coefficients].map(([key, factor]) => `${factor}*${key.id}`).join("+") + relation;
}

/** Remembers the last cube of each shape at one location. */
export class Extrapolation {
  private readonly latest = new Map<string, ReadonlyMap<string, Comparison>>();

  /** Offers wider cubes to `refute`, if an earlier one of this shape had other constants. */
  async widen(cube: Cube, refute: Refuter): Promise<void> {
    const rows = new Map<string, Comparison>();
    const others: Term[] = [];
    for (const literal of cube) {
      const row = inequalityOf(literal);
      if (row && !rows.has(slopeOf(row))) rows.set(slopeOf(row), row);
      else others.push(literal);
    }
    const shape = [...rows.keys(), ...others.map(literal => literal.id)].sort().join(" ");
    const earlier = this.latest.get(shape);
    this.latest.set(shape, rows);
    if (!earlier) return;

    const moves = [...earlier].map(([slope, row]) => ({
      row,
      shift: rows.get(slope)!.form.constant.sub(row.form.constant),
    }));
    if (moves.every(({ shift }) => shift.isZero)) return;
    const ray = rayOf(moves);
    if (!ray || !(await generalize([...new Set([...others, ...ray])], refute))) await summed(cube, refute);
  }
}

/** An inequality, and how its constant has changed. */
interface Move {
  readonly row: Comparison;
  readonly shift: Rational;
}

/** Fourier-Motzkin elimination of t from t ≥ 0 and all of row + t·shift ≤ 0. Undefined if that relates no two rows. */
function rayOf(moves: readonly Move[]): Cube | undefined {
  const tightening = moves.filter(({ shift }) => shift.sign > 0);
  const loosening = moves.filter(({ shift }) => shift.sign < 0);
  const pairs = tightening.length * loosening.length;
  if (pairs === 0 || pairs > MOST_PAIRS) return undefined;
  const sums = tightening.flatMap(a => loosening.map(b => sumOf(a.row, b.shift.neg(), b.row, a.shift)));
  const bounds = moves.filter(({ shift }) => shift.sign >= 0).map(({ row }) => comparisonTerm(row));
  return [...sums, ...bounds].filter(literal => literal.op !== "bool");
}

function sumOf(a: Comparison, aWeight: Rational, b: Comparison, bWeight: Rational): Term {
  const form = addLinear(scaleLinear(aWeight, a.form), b.form, bWeight);
  return comparisonTerm({ form, relation: a.relation === "<" ? "<" : b.relation });
}

/** Replaces pairs of inequalities by their plain sums, as far as the cube stays refuted. */
async function summed(cube: Cube, refute: Refuter): Promise<void> {
  let kept = cube;
  let trials = 0;
  for (let i = 0; i < kept.length; i++) {
    for (let j = i + 1; j < kept.length; j++) {
      const [a, b] = [inequalityOf(kept[i]), inequalityOf(kept[j])];
      const sum = a && b && sumOf(a, Rational.ONE, b, Rational.ONE);
      if (!sum || sum.op === "bool") continue;
      if (trials++ === MOST_SUMS) return;
      const wider = await refute(kept.with(i, sum).toSpliced(j, 1));
      if (wider) [kept, j] = [wider, i];
    }
  }
}
