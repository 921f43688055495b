// From a solution in the reals to one in the integers. Cheap methods come first: a nudge, the gcd test, a branch.
// When these do not settle it, the equations are solved in whole numbers, which gives conflicts, tighter bounds,
// the cube test, and better sums to branch on (Dillig, Dillig and Aiken, Cuts from proofs, 2009). Cuts come in between.
import type { Budget } from "../../base/budget.ts";
import { magnitude, opposite, plus, remainder, times, type Whole } from "../../base/whole.ts";
import type { Atoms } from "./atoms.ts";
import { cubeTest } from "./cube.ts";
import { gcdTest, gomoryCut, loosePart } from "./cuts.ts";
import { Lattice, stride, sumOf, type Expression } from "./lattice.ts";
import type { Clause, Literal } from "./literal.ts";
import {
  add,
  ceiling,
  compare,
  denominator,
  divide,
  floor,
  isWhole,
  multiply,
  nearest,
  negate,
  ratio,
  sign,
  subtract,
  type Exact,
} from "./numbers.ts";
import type { Simplex } from "./simplex.ts";
import { isFixed, rowsOf, tightBound, valueOf, type Bound, type Column, type Row, type Sum } from "./tableau.ts";

export type Finding =
  | { readonly kind: "solved" }
  /** Valid clauses. In each, all literals but the first are false, and the current values break the first. */
  | { readonly kind: "lemmas"; readonly lemmas: readonly Clause[] }
  /** An open literal to decide. */
  | { readonly kind: "branch"; readonly literal: Literal };

const SOLVED: Finding = { kind: "solved" };
const LATTICE_PERIOD = 4;
/** No cut is made in the first rounds, since most queries end in them and a cut is a long row for good. */
const PATIENCE = 8;
const LONGEST_NUDGE = 16;
const WIDEST_RANGE = 1024;
/** Branching on sums with larger coefficients makes the numbers grow and seldom helps. */
const LARGEST_COEFFICIENT = 1 << 14;

export class Integers {
  /** Calls that found a fractional value, in this query. */
  rounds = 0;

  constructor(
    private readonly simplex: Simplex,
    private readonly atoms: Atoms,
  ) {}

  /** The simplex must have a solution. */
  examine(budget: Budget): Finding {
    const { columns } = this.simplex;
    budget.tick(columns.length >> 5);
    let fractional = columns.filter(isFractional);
    if (fractional.length === 0) return SOLVED;
    for (const column of fractional) if (isFractional(column)) this.nudge(column.row!, budget);
    fractional = fractional.filter(isFractional);
    if (fractional.length === 0) return SOLVED;
    for (const column of fractional) {
      const conflict = gcdTest(column.row!);
      if (conflict) return { kind: "lemmas", lemmas: [conflict] };
    }
    const phase = ++this.rounds % LATTICE_PERIOD;
    const column = this.choose(fractional);
    const finding =
      phase === 0
        ? this.examineLattice(fractional, budget)
        : phase === 2 && this.rounds > PATIENCE
          ? this.examineRow(column.row!)
          : undefined;
    if (finding) return finding;
    const below = wholeBelow(column.value, column.delta);
    return { kind: "branch", literal: this.atoms.atMost(column, below, false) ^ (below < 0 ? 1 : 0) };
  }

  private examineRow(row: Row): Finding | undefined {
    const cut = gomoryCut(row, this.atoms);
    return cut ? { kind: "lemmas", lemmas: [cut] } : this.branchOn(loosePart(row));
  }

  /** The column with the narrowest range; without any, each in its turn. */
  private choose(fractional: readonly Column[]): Column {
    return narrowest(fractional) ?? fractional[(Math.imul(this.rounds, 0x9e3779b1) >>> 8) % fractional.length];
  }

  /** Looks for a small move of one column that makes the row's basic column whole and spoils nothing. */
  private nudge(row: Row, budget: Budget): void {
    if (row.basic.delta !== 0) return;
    for (const [i, column] of row.columns.entries()) {
      const rate = ratio(row.coefficients[i], row.scale);
      if (isFixed(column) || (column.isInteger && isWhole(rate))) continue;
      budget.tick(1 + (column.occurrences >> 2));
      const move = nudges(row.basic.value, rate, column.isInteger).find(amount => isHarmless(column, amount));
      if (move !== undefined) return this.simplex.shift(column, move, 0);
    }
  }

  private examineLattice(fractional: readonly Column[], budget: Budget): Finding | undefined {
    const bounded = this.boundedAround(fractional);
    const lattice = new Lattice(budget);
    const ranging: Column[] = [];
    for (const column of bounded) {
      if (!column.isInteger) continue;
      if (!isFixed(column)) {
        ranging.push(column);
        continue;
      }
      const failure = lattice.equate(column, column.lower!.value as Whole, [
        column.lower!.literal,
        column.upper!.literal,
      ]);
      if (failure) return { kind: "lemmas", lemmas: [negations(failure)] };
    }
    const cuts = ranging.flatMap(column => this.tighten(column, lattice.express(column)));
    if (cuts.length > 0) return { kind: "lemmas", lemmas: cuts };

    const turn = this.rounds / LATTICE_PERIOD;
    const point = (turn & (turn - 1)) === 0 || turn % 16 === 0 ? cubeTest(bounded, lattice, budget) : undefined;
    if (point) {
      this.adopt(point);
      return SOLVED;
    }
    const thin = turn % 4 === 3 ? narrowest(ranging) : undefined;
    if (thin) {
      // Splitting a range until it is an equation ends where branching across a thin, endless prism does not.
      const middle = floor(multiply(add(thin.lower!.value, thin.upper!.value), ratio(1, 2)));
      return {
        kind: "branch",
        literal: this.atoms.atMost(thin, middle, false) ^ (compare(thin.value, middle) > 0 ? 1 : 0),
      };
    }
    if (turn % 2 === 0) {
      // The bounds that the solution lies on, read as equations: if they have no whole solution, the proof is a sum to branch on.
      for (const column of ranging) {
        if (!tightBound(column)) continue;
        const failure = lattice.equate(column, column.value as Whole, []);
        if (failure) return this.branchOn(sumOf(failure.terms, stride(failure)));
      }
    }
    for (const parameter of lattice.express(this.choose(fractional)).terms.keys()) {
      const finding = this.branchOn(sumOf([[parameter, 1]]));
      if (finding) return finding;
    }
    return undefined;
  }

  /** The columns with bounds that are linked to the given ones by slacks with bounds. The others cannot matter. */
  private boundedAround(seeds: readonly Column[]): Column[] {
    const isBounded = (column: Column): boolean => column.lower !== undefined || column.upper !== undefined;
    const reached = new Set(seeds);
    for (const column of reached) {
      for (const next of column.sum?.columns ?? this.atoms.uses[column.id]!.slacks.filter(isBounded)) reached.add(next);
    }
    return [...reached].filter(isBounded).sort((a, b) => (a.sum?.columns.length ?? 0) - (b.sum?.columns.length ?? 0));
  }

  /** The equations leave the column only every n-th value, so its bounds move inward to the nearest such. */
  private tighten(column: Column, expression: Expression): Clause[] {
    const step = stride(expression);
    const cuts: Clause[] = [];
    for (const bound of step > 1 ? [column.lower, column.upper] : []) {
      if (!bound) continue;
      const inward = bound.isUpper ? -1 : 1;
      const gap = remainder(times(inward, plus(expression.constant, opposite(bound.value as Whole))), step);
      const value = plus(bound.value as Whole, times(inward, gap));
      if (inward * compare(column.value, value) >= 0) continue;
      const literal = bound.isUpper
        ? this.atoms.atMost(column, value, false)
        : this.atoms.atMost(column, value, true) ^ 1;
      cuts.push([literal, bound.literal ^ 1, ...negations(expression)]);
    }
    return cuts;
  }

  private branchOn(sum: Sum): Finding | undefined {
    const value = valueOf(sum, "value");
    const delta = valueOf(sum, "delta");
    if (
      (isWhole(value) && delta === 0) ||
      sum.coefficients.some(coefficient => magnitude(coefficient) > LARGEST_COEFFICIENT)
    )
      return undefined;
    const limit = wholeBelow(value, delta);
    const below = this.atoms.inequality({ ...sum, constant: negate(limit) }, false);
    return { kind: "branch", literal: nearest(value) === limit ? below : below ^ 1 };
  }

  /** A fractional column that the point leaves out has no bound to meet, and is rounded. */
  private adopt(point: ReadonlyMap<Column, Exact>): void {
    for (const column of this.simplex.columns) {
      if (column.sum) {
        column.value = valueOf(column.sum, "value");
        column.delta = valueOf(column.sum, "delta");
      } else if (point.has(column) || isFractional(column)) {
        column.value = point.get(column) ?? nearest(column.value);
        column.delta = 0;
      }
    }
  }
}

function isFractional(column: Column): boolean {
  return column.isInteger && (!isWhole(column.value) || column.delta !== 0) && column.sum === undefined;
}

function wholeBelow(value: Exact, delta: Exact): Whole {
  return isWhole(value) && sign(delta) < 0 ? plus(value, -1) : floor(value);
}

function narrowest(columns: readonly Column[]): Column | undefined {
  let best: Column | undefined;
  let least: Exact = WIDEST_RANGE;
  for (const column of columns) {
    const range: Exact | undefined = column.lower && column.upper && subtract(column.upper.value, column.lower.value);
    if (range !== undefined && compare(range, least) < 0) [best, least] = [column, range];
  }
  return best;
}

function negations({ premises }: Expression): Clause {
  return Array.from(premises, premise => premise ^ 1);
}

function admits(column: Column, value: Exact): boolean {
  const beyond = (bound: Bound): number => compare(value, bound.value) || compare(column.delta, bound.delta);
  return (!column.lower || beyond(column.lower) >= 0) && (!column.upper || beyond(column.upper) <= 0);
}

/** The least amounts, up and down, for which value + rate·amount is whole. */
function nudges(value: Exact, rate: Exact, whole: boolean): Exact[] {
  if (!whole) return [floor(value), ceiling(value)].map(target => divide(subtract(target, value), rate));
  const period = denominator(rate);
  for (let step = 1; step <= LONGEST_NUDGE && step < period; step++) {
    if (isWhole(add(value, multiply(rate, step)))) return [step, plus(step, opposite(period))];
  }
  return [];
}

function isHarmless(column: Column, amount: Exact): boolean {
  return (
    admits(column, add(column.value, amount)) &&
    rowsOf(column).every(row => {
      const { basic } = row;
      const value = add(basic.value, multiply(ratio(row.found, row.scale), amount));
      return admits(basic, value) && (!basic.isInteger || isWhole(value) || !isWhole(basic.value));
    })
  );
}
