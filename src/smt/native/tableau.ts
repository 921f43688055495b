// The sparse tableau of the simplex method. Rows have whole coefficients, so a pivot needs no fractions.
import { gcd, lcm, magnitude, opposite, plus, quotient, times, type Whole } from "../../base/whole.ts";
import type { Literal } from "./literal.ts";
import { add, compare, multiply, type Exact } from "./numbers.ts";

/** Σ coefficient·column, in order of id, with no zero coefficient. */
export interface Sum {
  readonly columns: readonly Column[];
  readonly coefficients: readonly Whole[];
}

/** A column is at most, or at least, value + delta·δ, where δ is positive and as small as need be. */
export interface Bound {
  readonly column: Column;
  readonly isUpper: boolean;
  readonly value: Exact;
  readonly delta: number;
  readonly literal: Literal;
}

/** A variable of the arithmetic. With a `sum` it is a slack: a name for that sum of columns that have none. */
export class Column {
  /** It stands at value + delta·δ. */
  value: Exact = 0;
  delta: Exact = 0;
  lower: Bound | undefined = undefined;
  upper: Bound | undefined = undefined;
  /** Its row, while it is basic. */
  row: Row | undefined = undefined;
  /** The rows that it occurs in, how many those are, and among them some that it has left. Read it through `rowsOf`. */
  readonly rows: Row[] = [];
  occurrences = 0;
  /** A slack is kept out of the tableau, and has no value, until it gets a bound. */
  dormant: boolean;
  /** Whether it is on the list of columns that may be out of bounds. */
  suspect = false;

  constructor(
    readonly id: number,
    readonly isInteger: boolean,
    readonly sum?: Sum,
  ) {
    this.dormant = sum !== undefined;
  }
}

/** scale·basic = Σ coefficient·column, with a positive scale. */
export interface Row {
  basic: Column;
  scale: Whole;
  columns: Column[];
  coefficients: Whole[];
  /** The last sweep over a column's rows that met it. */
  sweep: number;
  /** See `rowsOf`. */
  found: Whole;
}

const SHORT_ROW = 32;
const BIG_ENTRY_WORK = 16;
const NO_COLUMNS: Column[] = [];
/** Rows are merged here and copied out at their exact length: growing two new arrays each time costs more. */
const mergedColumns: Column[] = [];
const mergedCoefficients: Whole[] = [];
let sweeps = 0;

/** The sign of the column's value less the bound. */
export function offset(column: Column, bound: Bound): number {
  return compare(column.value, bound.value) || compare(column.delta, bound.delta);
}

export function compareBounds(a: Bound, b: Bound): number {
  return compare(a.value, b.value) || a.delta - b.delta;
}

/** A bound that the column stands at. */
export function tightBound(column: Column): Bound | undefined {
  const { lower, upper } = column;
  return lower !== undefined && offset(column, lower) === 0
    ? lower
    : upper !== undefined && offset(column, upper) === 0
      ? upper
      : undefined;
}

export function isFixed({ lower, upper }: Column): boolean {
  return lower !== undefined && upper !== undefined && compareBounds(lower, upper) === 0;
}

export function valueOf({ columns, coefficients }: Sum, part: "value" | "delta"): Exact {
  let total: Exact = 0;
  for (let i = 0; i < columns.length; i++) {
    const amount = part === "value" ? columns[i].value : columns[i].delta;
    if (amount !== 0) total = add(total, multiply(coefficients[i], amount));
  }
  return total;
}

/** −1 if the column is not in the row. */
function placeOf({ columns }: Row, column: Column): number {
  if (columns.length <= SHORT_ROW) {
    for (let i = 0; i < columns.length; i++) if (columns[i] === column) return i;
    return -1;
  }
  let low = 0;
  let high = columns.length - 1;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (columns[middle].id < column.id) low = middle + 1;
    else high = middle;
  }
  return columns[low] === column ? low : -1;
}

export function coefficientOf(row: Row, column: Column): Whole {
  return row.coefficients[placeOf(row, column)];
}

/** Drops from the column's list the rows that it has left. */
function prune(column: Column): void {
  const { rows } = column;
  const stamp = ++sweeps;
  let kept = 0;
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    if (row.sweep === stamp || row.columns === NO_COLUMNS || placeOf(row, column) < 0) continue;
    row.sweep = stamp;
    rows[kept++] = row;
  }
  while (rows.length > kept) rows.pop();
}

function link(column: Column, row: Row): void {
  if (column.rows.length > 2 * column.occurrences + 8) prune(column);
  column.rows.push(row);
  column.occurrences++;
}

/**
 * The rows that a column occurs in, each with the column's coefficient in `found` until the next call.
 * Those of slacks without bounds are taken out first: that costs less than to update them.
 */
export function rowsOf(column: Column): Row[] {
  const { rows } = column;
  const stamp = ++sweeps;
  let kept = 0;
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    if (row.sweep === stamp || row.columns === NO_COLUMNS) continue;
    const place = placeOf(row, column);
    if (place < 0) continue;
    const { basic } = row;
    if (basic.lower === undefined && basic.upper === undefined && basic.sum !== undefined) {
      removeRow(row);
      continue;
    }
    row.sweep = stamp;
    row.found = row.coefficients[place];
    rows[kept++] = row;
  }
  while (rows.length > kept) rows.pop();
  return rows;
}

/** Makes a dormant slack basic. */
export function addRow(slack: Column): void {
  const { columns, coefficients } = slack.sum!;
  let scale: Whole = 1;
  for (let i = 0; i < columns.length; i++) if (columns[i].row !== undefined) scale = lcm(scale, columns[i].row!.scale);
  const row: Row = { basic: slack, scale, columns: [], coefficients: [], sweep: 0, found: 0 };
  for (let i = 0; i < columns.length; i++) {
    if (columns[i].row !== undefined) continue;
    row.columns.push(columns[i]);
    row.coefficients.push(times(coefficients[i], scale));
    link(columns[i], row);
  }
  for (let i = 0; i < columns.length; i++) {
    const source = columns[i].row;
    if (source !== undefined) combine(row, 1, times(coefficients[i], quotient(scale, source.scale)), source, undefined);
  }
  reduce(row);
  slack.row = row;
  slack.dormant = false;
  slack.value = valueOf(slack.sum!, "value");
  slack.delta = valueOf(slack.sum!, "delta");
}

/** Makes a basic slack dormant. */
function removeRow(row: Row): void {
  for (let i = 0; i < row.columns.length; i++) row.columns[i].occurrences--;
  row.columns = NO_COLUMNS;
  row.basic.row = undefined;
  row.basic.dormant = true;
}

/**
 * Exchanges the row's basic column for `entering`, which must be the last column that `rowsOf` was asked about.
 * No value changes. Gives the number of entries written.
 */
export function pivot(row: Row, entering: Column): number {
  const { basic: leaving, columns, coefficients } = row;
  const others = entering.rows;
  let place = placeOf(row, entering);
  const pivotal = coefficients[place];
  for (; place > 0 && columns[place - 1].id > leaving.id; place--) {
    columns[place] = columns[place - 1];
    coefficients[place] = coefficients[place - 1];
  }
  for (; place + 1 < columns.length && columns[place + 1].id < leaving.id; place++) {
    columns[place] = columns[place + 1];
    coefficients[place] = coefficients[place + 1];
  }
  columns[place] = leaving;
  coefficients[place] = opposite(row.scale);
  if (pivotal > 0) for (let i = 0; i < coefficients.length; i++) coefficients[i] = opposite(coefficients[i]);
  row.scale = magnitude(pivotal);
  row.basic = entering;
  entering.row = row;
  leaving.row = undefined;
  entering.occurrences = 0;
  link(leaving, row);

  let work = columns.length;
  for (let other = others.pop(); other !== undefined; other = others.pop()) {
    if (other === row) continue;
    const coefficient = other.found;
    const common = gcd(coefficient, row.scale);
    const factor = quotient(row.scale, common);
    combine(other, factor, quotient(coefficient, common), row, entering);
    other.scale = times(other.scale, factor);
    reduce(other);
    work += (other.columns.length + columns.length) * (typeof other.scale === "number" ? 1 : BIG_ENTRY_WORK);
  }
  return work;
}

/** The right side of `target` becomes own·(itself without `dropped`) + factor·(that of `source`). */
function combine(target: Row, own: Whole, factor: Whole, source: Row, dropped: Column | undefined): void {
  const { columns: left, coefficients: leftCoefficients } = target;
  const { columns: right, coefficients: rightCoefficients } = source;
  let size = 0;
  let i = 0;
  for (let j = 0; j <= right.length; j++) {
    const isLast = j === right.length;
    for (; i < left.length && (isLast || left[i].id < right[j].id); i++) {
      if (left[i] === dropped) continue;
      mergedColumns[size] = left[i];
      mergedCoefficients[size++] = own === 1 ? leftCoefficients[i] : times(own, leftCoefficients[i]);
    }
    if (isLast) break;
    const column = right[j];
    let coefficient = times(factor, rightCoefficients[j]);
    if (i < left.length && left[i] === column) coefficient = plus(coefficient, times(own, leftCoefficients[i++]));
    else link(column, target);
    if (coefficient === 0) {
      column.occurrences--;
    } else {
      mergedColumns[size] = column;
      mergedCoefficients[size++] = coefficient;
    }
  }
  target.columns = mergedColumns.slice(0, size);
  target.coefficients = mergedCoefficients.slice(0, size);
}

function reduce(row: Row): void {
  const { coefficients } = row;
  let common = row.scale;
  for (let i = 0; common !== 1 && i < coefficients.length; i++) common = gcd(common, coefficients[i]);
  if (common === 1) return;
  row.scale = quotient(row.scale, common);
  for (let i = 0; i < coefficients.length; i++) coefficients[i] = quotient(coefficients[i], common);
}
