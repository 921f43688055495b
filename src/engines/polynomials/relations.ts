// Which monomials take part in the polynomial equations that all points satisfy. It is the algorithm of Buchberger and
// Möller (1982), modulo a prime, so the equations themselves are left to exact arithmetic.
import type { Budget } from "../../base/budget.ts";
import { unique } from "../../base/collections.ts";
import type { Rational } from "../../terms/rational.ts";

/** The product of two residues is exact in a double. */
const PRIME = 67_108_859;
const MOST_INDEPENDENT = 230;
const LONGEST_RELATION = 12;
/** With fewer points to spare, a dependency is likely to be chance. */
const SPARE_POINTS = 2;

/** The positions of its factors, in order. */
export type Monomial = readonly number[];

export interface Relations {
  /** The monomials of each equation, the leading one last. */
  readonly supports: readonly (readonly Monomial[])[];
  /** Whether the search came to the end of the degree. */
  readonly isComplete: boolean;
}

interface Column {
  readonly monomial: Monomial;
  readonly values: Float64Array;
  /** The values less a combination of earlier columns, scaled to 1 at `pivot`, and then the weights of that combination. */
  readonly reduced: Float64Array;
  readonly pivot: number;
}

export function relationsAmong(points: readonly (readonly Rational[])[], degree: number, budget: Budget): Relations {
  const count = points.length;
  const coordinates = points[0].map((_, i) => Float64Array.from(points, point => residueOf(point[i])));
  const columns: Column[] = [];
  const independent = new Set<string>();
  const supports: Monomial[][] = [];
  const isSignificant = (support: readonly Monomial[]): boolean => {
    const positions = unique(support.flat());
    const different = new Set(points.map((_, k) => positions.map(i => coordinates[i][k]).join())).size;
    // A variable with few values is a polynomial in anything.
    const isVaried = (i: number): boolean =>
      new Set(coordinates[i]).size > 1 + support.at(-1)!.filter(each => each === i).length;
    return (
      support.length <= LONGEST_RELATION &&
      different >= 2 * support.length &&
      (support.length <= 4 || positions.every(isVaried))
    );
  };
  const examine = (monomial: Monomial, values: Float64Array): void => {
    const reduced = new Float64Array(count + columns.length + 1);
    reduced.set(values);
    reduced[count + columns.length] = 1;
    for (const column of columns) subtract(reduced, column.reduced, reduced[column.pivot]);
    budget.tick((columns.length * reduced.length) >> 6);
    const pivot = reduced.subarray(0, count).findIndex(each => each !== 0);
    if (pivot < 0) {
      const support = columns.filter((_, i) => reduced[count + i] !== 0).map(column => column.monomial);
      support.push(monomial);
      if (monomial.length === 1 || isSignificant(support)) supports.push(support);
      return;
    }
    const factor = inverseOf(reduced[pivot]);
    columns.push({ monomial, values, reduced: reduced.map(each => (each * factor) % PRIME), pivot });
    independent.add(monomial.join());
  };
  examine([], new Float64Array(count).fill(1));
  for (const { monomial, values } of columns) {
    for (let i = monomial.at(-1) ?? 0; i < coordinates.length && monomial.length < degree; i++) {
      const next = [...monomial, i];
      // A multiple of a leading monomial gives only a multiple of its equation.
      if (!next.every((_, k) => independent.has(next.toSpliced(k, 1).join()))) continue;
      if (columns.length >= Math.min(MOST_INDEPENDENT, count - SPARE_POINTS)) return { supports, isComplete: false };
      examine(
        next,
        values.map((each, k) => (each * coordinates[i][k]) % PRIME),
      );
    }
  }
  return { supports, isComplete: true };
}

function subtract(target: Float64Array, other: Float64Array, factor: number): void {
  if (factor === 0) return;
  const opposite = PRIME - factor;
  for (let i = 0; i < other.length; i++) {
    const sum = target[i] + opposite * other[i];
    target[i] = sum - Math.floor(sum / PRIME) * PRIME;
  }
}

function residueOf({ num, den }: Rational): number {
  const reduce = (value: bigint): number => (Number(value % BigInt(PRIME)) + PRIME) % PRIME;
  return den === 1n ? reduce(num) : (reduce(num) * inverseOf(reduce(den))) % PRIME;
}

/** By Fermat's little theorem. */
function inverseOf(value: number): number {
  let result = 1;
  for (let square = value, rest = PRIME - 2; rest > 0; square = (square * square) % PRIME, rest >>= 1)
    if (rest & 1) result = (result * square) % PRIME;
  return result;
}
