// Bound propagation. In slack = Σ coefficient·column, bounds on all but one of the columns bound that one too,
// which may decide some of its atoms. The sums are those of the input, which stay short while the tableau fills.
import { opposite, type Whole } from "../../base/whole.ts";
import { rung, type Atoms } from "./atoms.ts";
import { OPEN, type Clause, type Literal } from "./literal.ts";
import { add, ceiling, compare, divide, floor, multiply, subtract, type Exact } from "./numbers.ts";
import type { Sat } from "./sat.ts";
import type { Bound, Column, Sum } from "./tableau.ts";

const LONGEST_SUM = 24;

export class BoundPropagation {
  /** Whether to decide the atoms of a sum of two columns even while it has no bound. */
  thorough = false;
  private readonly reason: Clause = [];

  constructor(
    private readonly sat: Sat,
    private readonly atoms: Atoms,
  ) {}

  /** Assigns the atoms that follow from a new bound in one step. */
  follow({ column, isUpper }: Bound): void {
    if (column.sum !== undefined) return this.scan(column, !isUpper);
    const { slacks } = this.atoms.uses[column.id]!;
    this.sat.work += slacks.length >> 2;
    for (let i = 0; i < slacks.length; i++) {
      const slack = slacks[i];
      // Most slacks have no bound, and deciding their atoms mostly costs more than it saves.
      const isBounded = slack.lower !== undefined || slack.upper !== undefined;
      if (!isBounded && !this.thorough) continue;
      const { columns, coefficients } = slack.sum!;
      if (columns.length > (isBounded ? LONGEST_SUM : 2)) continue;
      this.scan(slack, coefficients[columns.indexOf(column)] > 0 === isUpper);
    }
  }

  /** Reads 0 = Σ coefficient·column − slack with every summand at its greatest, or at its least. */
  private scan(slack: Column, greatest: boolean): void {
    const sum = slack.sum!;
    const size = sum.columns.length;
    if (size > LONGEST_SUM) return;
    this.sat.work += 2;
    let unbounded = -1;
    for (let i = 0; i <= size; i++) {
      if (extreme(slack, sum, i, greatest) !== undefined) continue;
      if (unbounded >= 0) return;
      unbounded = i;
    }
    let total: Exact = 0;
    let strict = 0;
    for (let i = 0; i <= size; i++) {
      if (i === unbounded) continue;
      const bound = extreme(slack, sum, i, greatest)!;
      total = add(total, multiply(weight(sum, i), bound.value));
      if (bound.delta !== 0) strict++;
    }
    this.sat.work += 2 * size;
    if (unbounded >= 0) return this.conclude(slack, unbounded, greatest, total, strict > 0);
    for (let i = 0; i <= size; i++) {
      const bound = extreme(slack, sum, i, greatest)!;
      // The atoms of a column with one value are all decided.
      if (extreme(slack, sum, i, !greatest)?.value === bound.value) continue;
      this.conclude(
        slack,
        i,
        greatest,
        subtract(total, multiply(weight(sum, i), bound.value)),
        strict > Math.abs(bound.delta),
      );
    }
  }

  /** `rest` bounds all summands but the i-th. */
  private conclude(slack: Column, i: number, greatest: boolean, rest: Exact, strict: boolean): void {
    const sum = slack.sum!;
    const column = i < sum.columns.length ? sum.columns[i] : slack;
    if (this.atoms.uses[column.id]!.ladder.length === 0) return;
    const isUpper = weight(sum, i) > 0 !== greatest;
    const literal = this.strongestAtom(column, isUpper, divide(rest, opposite(weight(sum, i))), strict);
    if (literal === undefined || this.sat.truth[literal] !== OPEN) return;
    const { reason } = this;
    let size = 0;
    reason[size++] = literal;
    for (let k = 0; k <= sum.columns.length; k++)
      if (k !== i) reason[size++] = extreme(slack, sum, k, greatest)!.literal ^ 1;
    this.sat.imply(reason, size);
  }

  private strongestAtom(column: Column, isUpper: boolean, limit: Exact, strict: boolean): Literal | undefined {
    const known = isUpper ? column.upper : column.lower;
    if (known !== undefined && compare(limit, known.value) * (isUpper ? 1 : -1) >= (strict ? 1 : 0)) return undefined;
    const { ladder } = this.atoms.uses[column.id]!;
    const value = !column.isInteger ? limit : isUpper ? floor(limit) : ceiling(limit);
    const place = rung(ladder, value, !strict || column.isInteger ? 0 : isUpper ? -1 : 1);
    if (isUpper) return place < ladder.length ? ladder[place].literal : undefined;
    return place > 0 ? ladder[place - 1].literal ^ 1 : undefined;
  }
}

/** The slack itself counts as one more summand, after the others. */
function weight({ coefficients }: Sum, i: number): Whole {
  return i < coefficients.length ? coefficients[i] : -1;
}

function extreme(slack: Column, { columns, coefficients }: Sum, i: number, greatest: boolean): Bound | undefined {
  if (i === columns.length) return greatest ? slack.lower : slack.upper;
  return coefficients[i] > 0 === greatest ? columns[i].upper : columns[i].lower;
}
