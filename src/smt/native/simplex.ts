// The general simplex of Dutertre and de Moura (A fast linear-arithmetic solver for DPLL(T), 2006).
// The values always satisfy every row, and a column that is not basic is whole if it is Int. A new bound is only noted:
// most are retracted after a Boolean conflict, before `solve` has had to move a value or to make a row for them.
import type { Budget } from "../../base/budget.ts";
import { GaveUp } from "../../base/errors.ts";
import type { Clause } from "./literal.ts";
import { add, compare, divide, multiply, ratio, sign, subtract, type Exact } from "./numbers.ts";
import {
  Column,
  addRow,
  coefficientOf,
  compareBounds,
  offset,
  pivot,
  rowsOf,
  type Bound,
  type Row,
  type Sum,
} from "./tableau.ts";

/** After this many pivots in one call, and some more for each column, Bland's rule ensures an end. */
const FREE_PIVOTS = 50;
const ENTRIES_PER_STEP = 16;
/** About 200 MB. A long chain of inequalities fills the tableau with the square of its length. */
const MOST_ENTRIES = 6_000_000;

export class Simplex {
  readonly columns: Column[] = [];
  /** The bounds in force, oldest first, and beside each the one that it replaced. */
  readonly bounds: Bound[] = [];
  private readonly replaced: (Bound | undefined)[] = [];
  /** How many of the bounds the values and the rows have been adapted to. */
  private applied = 0;
  private readonly suspects: Column[] = [];
  /** Entries of the tableau visited since the budget was last charged, and since they were last counted. */
  private work = 0;
  private uncounted = 0;

  addColumn(isInteger: boolean, sum?: Sum): Column {
    const column = new Column(this.columns.length, isInteger, sum);
    this.columns.push(column);
    return column;
  }

  /** Gives a conflict if the opposite bound excludes this one. */
  restrict(bound: Bound): Clause | undefined {
    const { column, isUpper } = bound;
    const direction = isUpper ? 1 : -1;
    const old = isUpper ? column.upper : column.lower;
    if (old !== undefined && direction * compareBounds(bound, old) >= 0) return undefined;
    const facing = isUpper ? column.lower : column.upper;
    if (facing !== undefined && direction * compareBounds(bound, facing) < 0)
      return [bound.literal ^ 1, facing.literal ^ 1];
    this.bounds.push(bound);
    this.replaced.push(old);
    if (isUpper) column.upper = bound;
    else column.lower = bound;
    return undefined;
  }

  /** Moves the columns that are not basic within their new bounds, and then gives each slack with one its row. */
  private applyBounds(budget: Budget): void {
    const { bounds } = this;
    for (let i = this.applied; i < bounds.length; i++) {
      const { column, isUpper } = bounds[i];
      if (column.dormant || column.row !== undefined) continue;
      const bound = isUpper ? column.upper! : column.lower!;
      if (offset(column, bound) !== (isUpper ? 1 : -1)) continue;
      this.shift(column, subtract(bound.value, column.value), subtract(bound.delta, column.delta));
      this.charge(budget);
    }
    while (this.applied < bounds.length) {
      const { column } = bounds[this.applied++];
      if (column.dormant) {
        addRow(column);
        this.work += 4 + 2 * column.row!.columns.length;
      }
      if (column.row !== undefined) this.suspect(column);
      this.charge(budget);
    }
  }

  /** Keeps the first `count` bounds. */
  retract(count: number): void {
    if (this.applied > count) this.applied = count;
    while (this.bounds.length > count) {
      const { column, isUpper } = this.bounds.pop()!;
      if (isUpper) column.upper = this.replaced.pop();
      else column.lower = this.replaced.pop();
    }
  }

  private suspect(column: Column): void {
    if (column.suspect) return;
    column.suspect = true;
    this.suspects.push(column);
  }

  /** Adds to a column that is not basic. */
  shift(column: Column, value: Exact, delta: Exact): void {
    column.value = add(column.value, value);
    column.delta = add(column.delta, delta);
    const rows = rowsOf(column);
    this.work += 2 * rows.length;
    for (let i = 0; i < rows.length; i++) {
      const { basic, scale, found } = rows[i];
      const rate = ratio(found, scale);
      if (value !== 0) basic.value = add(basic.value, multiply(rate, value));
      if (delta !== 0) basic.delta = add(basic.delta, multiply(rate, delta));
      if (basic.lower !== undefined || basic.upper !== undefined) this.suspect(basic);
    }
  }

  /** Brings every column within its bounds, or gives the negations of bounds that cannot hold together. */
  solve(budget: Budget): Clause | undefined {
    if (this.applied < this.bounds.length) this.applyBounds(budget);
    for (let pivots = 0; this.suspects.length > 0; pivots++) {
      const bland = pivots > FREE_PIVOTS + this.columns.length;
      const broken = this.brokenBound(bland);
      if (broken === undefined) break;
      const { column } = broken;
      const row = column.row!;
      const entering = enteringColumn(row, broken.isUpper, bland);
      if (entering === undefined) return explain(row, broken);
      const rate = ratio(row.scale, coefficientOf(row, entering));
      this.shift(
        entering,
        multiply(rate, subtract(broken.value, column.value)),
        multiply(rate, subtract(broken.delta, column.delta)),
      );
      this.suspect(entering);
      this.work += ENTRIES_PER_STEP + pivot(row, entering) + this.suspects.length;
      this.charge(budget);
    }
    return undefined;
  }

  /** Throws GaveUp if the tableau has grown too large. */
  private charge(budget: Budget): void {
    const { work } = this;
    if (work < ENTRIES_PER_STEP) return;
    this.work = 0;
    budget.tick(Math.floor(work / ENTRIES_PER_STEP));
    if ((this.uncounted += work) < MOST_ENTRIES / 4) return;
    this.uncounted = 0;
    if (this.columns.reduce((entries, column) => entries + column.occurrences, 0) > MOST_ENTRIES)
      throw new GaveUp("the simplex tableau grew too large");
  }

  private brokenBound(bland: boolean): Bound | undefined {
    const { suspects } = this;
    let best: Bound | undefined;
    let bestRank = Infinity;
    let kept = 0;
    for (let i = 0; i < suspects.length; i++) {
      const column = suspects[i];
      const { lower, upper } = column;
      const broken =
        lower !== undefined && offset(column, lower) < 0
          ? lower
          : upper !== undefined && offset(column, upper) > 0
            ? upper
            : undefined;
      if (broken === undefined) {
        column.suspect = false;
        continue;
      }
      suspects[kept++] = column;
      const rank = bland ? column.id : column.row!.columns.length;
      if (rank < bestRank) {
        best = broken;
        bestRank = rank;
      }
    }
    while (suspects.length > kept) suspects.pop();
    return best;
  }

  /** A value of δ at which every bound holds. */
  concreteDelta(): Exact {
    let delta: Exact = 1;
    for (const bound of this.bounds) {
      const { column } = bound;
      if (column.delta === bound.delta) continue;
      const closing = subtract(column.delta, bound.delta);
      if (sign(closing) !== (bound.isUpper ? 1 : -1)) continue;
      const room = divide(subtract(bound.value, column.value), closing);
      if (compare(room, delta) < 0) delta = room;
    }
    return delta;
  }
}

/** The bound that stops the row's i-th column from moving the basic one down, or up. */
function obstacle(row: Row, i: number, down: boolean): Bound | undefined {
  return row.coefficients[i] > 0 === down ? row.columns[i].lower : row.columns[i].upper;
}

/** Prefers a column without bounds, which never leaves the basis again, and then one in few rows. */
function enteringColumn(row: Row, down: boolean, bland: boolean): Column | undefined {
  let best: Column | undefined;
  let bestCost = Infinity;
  for (let i = 0; i < row.columns.length; i++) {
    const column = row.columns[i];
    const bound = obstacle(row, i, down);
    if (bound !== undefined && offset(column, bound) === 0) continue;
    if (bland) return column;
    const cost =
      column.occurrences * (bound === undefined ? 1 : 4) +
      (row.coefficients[i] === 1 || row.coefficients[i] === -1 ? 0 : 2);
    if (cost < bestCost) {
      best = column;
      bestCost = cost;
    }
  }
  return best;
}

function explain(row: Row, broken: Bound): Clause {
  const conflict = [broken.literal ^ 1];
  for (let i = 0; i < row.columns.length; i++) conflict.push(obstacle(row, i, broken.isUpper)!.literal ^ 1);
  return conflict;
}
