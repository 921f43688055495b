// Integer grids: the points that a set of linear equations and congruences allows (Granger, 1991).
import type { Budget } from "../base/budget.ts";
import { div, gcd, lcm, mod } from "../base/integers.ts";

/** Σ coefficient·variable + constant is a multiple of `modulus`; with modulus 0, it is zero. */
export interface Congruence {
  readonly coefficients: ReadonlyMap<number, bigint>;
  readonly constant: bigint;
  readonly modulus: bigint;
}

type Point = readonly bigint[];

/** By the column of its first entry other than zero, each step that has one. */
type Basis = (Point | undefined)[];

/** A linear form with rational coefficients. */
interface Form {
  readonly numerators: Map<number, bigint>;
  readonly denominator: bigint;
}

/** A point plus the whole combinations of some steps, which are kept in Hermite normal form. It is never empty. */
export class Grid {
  private constructor(
    private readonly origin: Point,
    private readonly basis: Readonly<Basis>,
  ) {}

  static point(coordinates: Point): Grid {
    return new Grid(
      [...coordinates],
      coordinates.map(() => undefined),
    );
  }

  /** The least grid that holds both, which have the same dimension. */
  join(other: Grid, budget: Budget): Grid {
    const basis = [...this.basis];
    for (const step of [minus(other.origin, 1n, this.origin), ...other.basis])
      if (step && insert(basis, step, budget)) reduce(basis, budget);
    return new Grid(this.origin, basis);
  }

  contains(point: Point): boolean {
    let rest = minus(point, 1n, this.origin);
    return this.basis.every((step, column) => {
      if (step) rest = minus(rest, rest[column] / step[column], step);
      return rest[column] === 0n;
    });
  }

  /** Law: a whole point satisfies them all exactly if the grid contains it. */
  congruences(budget: Budget): Congruence[] {
    const result: Congruence[] = [];
    // Column by column: what the earlier steps leave of a coordinate is a whole number of this column's step, or zero.
    const counts: { step: Point; count: Form }[] = [];
    this.basis.forEach((step, column) => {
      let rest: Form = { numerators: new Map([[column, 1n]]), denominator: 1n };
      for (const earlier of counts) {
        if (earlier.step[column] === 0n) continue;
        budget.tick(1 + rest.numerators.size);
        rest = subtract(rest, earlier.step[column], earlier.count);
      }
      const count = lowestTerms(rest.numerators, step ? rest.denominator * step[column] : 0n);
      if (step) counts.push({ step, count });
      if (count.denominator !== 1n) result.push(this.throughOrigin(count));
      budget.tick(1 + (counts.length >> 4));
    });
    return result;
  }

  private throughOrigin({ numerators, denominator: modulus }: Form): Congruence {
    const least = (value: bigint): bigint =>
      modulus === 0n ? value : mod(value + (modulus - 1n) / 2n, modulus) - (modulus - 1n) / 2n;
    const coefficients = new Map(
      [...numerators].map(([i, value]) => [i, least(value)] as const).filter(([, value]) => value !== 0n),
    );
    let constant = 0n;
    for (const [i, value] of coefficients) constant -= value * this.origin[i];
    return { coefficients, constant: least(constant), modulus };
  }
}

function minus(left: Point, factor: bigint, right: Point): Point {
  return factor === 0n ? left : left.map((x, i) => (right[i] === 0n ? x : x - factor * right[i]));
}

/** Adds a step by Euclid's algorithm on each column in turn. Tells whether the basis changed. */
function insert(basis: Basis, step: Point, budget: Budget): boolean {
  let changed = false;
  for (let column = 0; column < basis.length; column++) {
    while (step[column] !== 0n) {
      budget.tick(1 + (step.length >> 3));
      const own = basis[column];
      if (!own) {
        basis[column] = step[column] > 0n ? step : step.map(x => -x);
        return true;
      }
      step = minus(step, div(step[column], own[column]), own);
      if (step[column] === 0n) break;
      basis[column] = step;
      step = own;
      changed = true;
    }
  }
  return changed;
}

/** Makes the entries above each pivot smaller than it, which keeps the numbers from growing. */
function reduce(basis: Basis, budget: Budget): void {
  for (let row = basis.length - 1; row >= 0; row--) {
    for (let column = row + 1; basis[row] && column < basis.length; column++) {
      const below = basis[column];
      if (!below || basis[row]![column] === 0n) continue;
      budget.tick(1 + (below.length >> 3));
      basis[row] = minus(basis[row]!, div(basis[row]![column], below[column]), below);
    }
  }
}

function subtract(left: Form, factor: bigint, right: Form): Form {
  const denominator = lcm(left.denominator, right.denominator);
  const numerators = new Map([...left.numerators].map(([i, value]) => [i, value * (denominator / left.denominator)]));
  for (const [i, value] of right.numerators)
    numerators.set(i, (numerators.get(i) ?? 0n) - factor * value * (denominator / right.denominator));
  return { numerators, denominator };
}

function lowestTerms(numerators: ReadonlyMap<number, bigint>, denominator: bigint): Form {
  const common = [...numerators.values()].reduce(gcd, denominator);
  return {
    numerators: new Map([...numerators].map(([i, value]) => [i, value / common])),
    denominator: denominator / common,
  };
}
