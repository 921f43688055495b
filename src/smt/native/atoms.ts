// Comparisons as literals. Each is a bound on one column, so all comparisons of one sum share a slack,
// and binary clauses between neighbouring bounds let unit propagation do the reasoning along it.
import { gcd, lcm, opposite, plus, quotient, type Whole } from "../../base/whole.ts";
import type { Circuit, Gate } from "./circuit.ts";
import { FALSE_LITERAL, TRUE_LITERAL, type Literal } from "./literal.ts";
import {
  ceiling,
  compare,
  denominator,
  divide,
  floor,
  isWhole,
  multiply,
  negate,
  numerator,
  sign,
  type Exact,
} from "./numbers.ts";
import type { Sat } from "./sat.ts";
import type { Simplex } from "./simplex.ts";
import type { Bound, Column, Sum } from "./tableau.ts";

/** Σ coefficient·column + constant, in order of id, with no zero coefficient and no slack. */
export interface Form {
  readonly columns: readonly Column[];
  readonly coefficients: readonly Exact[];
  readonly constant: Exact;
}

/** What is known of a column that has atoms, or occurs in a slack. */
export interface Uses {
  /** The upper bounds that its atoms give, in ascending order. */
  readonly ladder: Bound[];
  readonly slacks: Column[];
  readonly gate: Gate | undefined;
}

export class Atoms {
  /** By literal. */
  readonly bounds: (Bound | undefined)[] = [];
  /** By column. */
  readonly uses: (Uses | undefined)[] = [];
  /** For an auxiliary column, the name of the formula that gives it its meaning. */
  readonly definitions = new Map<Column, Literal>();
  private readonly slacks = new Map<string, Column>();
  private readonly equations = new Map<Literal, Literal>();

  constructor(
    private readonly sat: Sat,
    private readonly circuit: Circuit,
    private readonly simplex: Simplex,
  ) {}

  /** form ≤ 0, or form < 0. */
  inequality(form: Form, strict: boolean): Literal {
    if (form.columns.length === 0) return sign(form.constant) < (strict ? 0 : 1) ? TRUE_LITERAL : FALSE_LITERAL;
    const { column, value } = this.isolate(form);
    return sign(form.coefficients[0]) > 0
      ? this.atMost(column, value, strict)
      : this.atMost(column, value, !strict) ^ 1;
  }

  /** form = 0. Only at level 0. */
  equation(form: Form): Literal {
    if (form.columns.length === 0) return form.constant === 0 ? TRUE_LITERAL : FALSE_LITERAL;
    const { column, value } = this.isolate(form);
    if (column.isInteger && !isWhole(value)) return FALSE_LITERAL;
    const atMost = this.atMost(column, value, false);
    let equal = this.equations.get(atMost);
    if (equal === undefined)
      this.equations.set(atMost, (equal = this.circuit.and([atMost, this.atMost(column, value, true) ^ 1])));
    return equal;
  }

  /** The column that is a multiple of the form's sum, and its value where the form is zero. */
  private isolate({ columns, coefficients, constant }: Form): { column: Column; value: Exact } {
    if (columns.length === 1) return { column: columns[0], value: divide(negate(constant), coefficients[0]) };
    let scale: Whole = 1;
    let common: Whole = 0;
    for (let i = 0; i < columns.length; i++) {
      if (!isWhole(coefficients[i])) scale = lcm(scale, denominator(coefficients[i]));
      common = gcd(common, numerator(coefficients[i]));
    }
    if (sign(coefficients[0]) < 0) common = opposite(common);
    const whole = coefficients.map(coefficient => quotient(multiply(coefficient, scale) as Whole, common));
    return {
      column: this.slack({ columns, coefficients: whole }),
      value: divide(multiply(negate(constant), scale), common),
    };
  }

  private slack(sum: Sum): Column {
    let key = "";
    for (let i = 0; i < sum.columns.length; i++) key += `${sum.coefficients[i]}*${sum.columns[i].id} `;
    let slack = this.slacks.get(key);
    if (slack === undefined) {
      this.slacks.set(
        key,
        (slack = this.simplex.addColumn(
          sum.columns.every(column => column.isInteger),
          sum,
        )),
      );
      this.usesOf(slack);
      for (const column of sum.columns) this.usesOf(column).slacks.push(slack);
    }
    return slack;
  }

  isUsed(column: Column): boolean {
    return column.id < this.uses.length && this.uses[column.id] !== undefined;
  }

  private usesOf(column: Column): Uses {
    while (this.uses.length <= column.id) this.uses.push(undefined);
    return (this.uses[column.id] ??= { ladder: [], slacks: [], gate: this.gateOf(column) });
  }

  private gateOf(column: Column): Gate | undefined {
    const inputs = this.definitionsIn(column.sum?.columns ?? [column]);
    return inputs.length > 0 ? { kind: "atom", inputs } : undefined;
  }

  definitionsIn(columns: readonly Column[]): Literal[] {
    const names: Literal[] = [];
    for (let i = 0; i < columns.length; i++) {
      const name = this.definitions.get(columns[i]);
      if (name !== undefined) names.push(name);
    }
    return names;
  }

  /** column ≤ limit, or column < limit. */
  atMost(column: Column, limit: Exact, strict: boolean): Literal {
    const { isInteger } = column;
    const value = !isInteger ? limit : strict ? plus(ceiling(limit), -1) : floor(limit);
    const delta = strict && !isInteger ? -1 : 0;
    const { ladder, gate } = this.usesOf(column);
    const place = rung(ladder, value, delta);
    const above = place < ladder.length ? ladder[place] : undefined;
    if (above !== undefined && above.delta === delta && compare(above.value, value) === 0) return above.literal;

    const literal = this.circuit.add(gate);
    const upper: Bound = { column, isUpper: true, value, delta, literal };
    const lower: Bound = {
      column,
      isUpper: false,
      value: isInteger ? plus(value as Whole, 1) : value,
      delta: isInteger ? 0 : delta + 1,
      literal: literal ^ 1,
    };
    while (this.bounds.length < literal) this.bounds.push(undefined);
    this.bounds.push(upper, lower);
    if (place > 0) this.link(ladder[place - 1].literal ^ 1, literal);
    if (above !== undefined) this.link(literal ^ 1, above.literal);
    if (above === undefined) ladder.push(upper);
    else ladder.splice(place, 0, upper);
    return literal;
  }

  private link(a: Literal, b: Literal): void {
    this.sat.onClause?.([a, b], "link");
    if (this.sat.level === 0) this.sat.addClause([a, b]);
    else this.sat.addBinary(a, b);
  }

  boundOf(literal: Literal): Bound | undefined {
    return literal < this.bounds.length ? this.bounds[literal] : undefined;
  }
}

/** The place of the first bound that is no less than value + delta·δ. */
export function rung(ladder: readonly Bound[], value: Exact, delta: number): number {
  let low = 0;
  let high = ladder.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((compare(ladder[middle].value, value) || ladder[middle].delta - delta) < 0) low = middle + 1;
    else high = middle;
  }
  return low;
}
