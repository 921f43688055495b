// An exact primal simplex, for blocks with too many vertices to list. The tableau is that of Simplify (Detlefs, Nelson
// and Saxe, 2005): every unknown is a row or a column, and columns stand at zero.
import type { Budget } from "../base/budget.ts";
import { magnitude, opposite, plus, times } from "../base/whole.ts";
import { isBelow, type Ratio } from "./ratio.ts";
import { combine, negatedVector, unit, weight, type Vector } from "./vector.ts";

/** After this many pivots in a row that go nowhere, Bland's rule takes over, which cannot cycle. */
const MOST_STALLS = 12;

interface Unknown {
  readonly rank: number;
  /** Kept at zero or above. */
  restricted: boolean;
  /** If it is a row: its constant, its coefficient for each column, and last their positive denominator. */
  row: Vector | undefined;
  /** If it is a column: which, from 1. */
  column: number;
}

export class Simplex {
  private readonly variables: Unknown[] = [];
  private readonly slacks: Unknown[];
  private readonly columns: Unknown[];
  private readonly basis: Unknown[];
  /** The position of the denominator. */
  private readonly last: number;
  private stalls = 0;

  /** A tableau at a point that satisfies the inequalities, of which there is at least one; undefined if no point does. */
  static feasible(inequalities: readonly Vector[], budget: Budget): Simplex | undefined {
    const simplex = new Simplex(inequalities);
    return simplex.slacks.every(slack => simplex.restrict(slack, budget)) ? simplex : undefined;
  }

  private constructor(inequalities: readonly Vector[]) {
    this.last = inequalities[0].length;
    for (let column = 1; column < this.last; column++)
      this.variables.push({ rank: column, restricted: false, row: undefined, column });
    this.slacks = inequalities.map((row, i) => ({
      rank: this.last + i,
      restricted: false,
      row: [...row, 1],
      column: 0,
    }));
    this.columns = this.variables.slice();
    this.basis = this.slacks.slice();
  }

  /** The inequalities, by index, that hold with equality everywhere. */
  flat(budget: Budget): number[] {
    const loose = new Set<Unknown>();
    return this.slacks.flatMap((slack, i) => {
      if (loose.has(slack)) return [];
      if (!this.passesZero(slack, 1, budget)) return [i];
      for (const other of this.basis) if (other.row![0] > 0) loose.add(other);
      return [];
    });
  }

  /** Drops inequality `index` if the others imply it, and tells whether it did. */
  dropIfRedundant(index: number, budget: Budget): boolean {
    const slack = this.slacks[index];
    slack.restricted = false;
    if (this.passesZero(slack, -1, budget)) return !this.restrict(slack, budget);
    if (slack.row) this.basis.splice(this.basis.indexOf(slack), 1);
    return true;
  }

  /** The least value of an affine form; undefined if it has none. */
  minimum(form: Vector, budget: Budget): Ratio | undefined {
    const { last } = this;
    let row: Vector = unit(last + 1, last).with(0, form[0]);
    this.variables.forEach((variable, i) => {
      if (form[i + 1] === 0) return;
      const factor = times(form[i + 1], row[last]);
      row = variable.row
        ? combine(variable.row[last], row, factor, variable.row.with(last, 0))
        : combine(1, row, factor, unit(last + 1, variable.column));
    });
    const objective: Unknown = { rank: Infinity, restricted: false, row, column: 0 };
    this.basis.push(objective);
    try {
      for (;;) {
        const column = this.improving(objective, -1);
        if (!column) return [objective.row![0], objective.row![last]];
        if (!this.advance(objective, column, -1, budget)) return undefined;
      }
    } finally {
      this.basis.pop();
    }
  }

  /** Raises the unknown to zero or above and keeps it there. False if it cannot get there. */
  private restrict(unknown: Unknown, budget: Budget): boolean {
    while (unknown.row && unknown.row[0] < 0) {
      const column = this.improving(unknown, 1);
      if (!column) return false;
      if (!this.advance(unknown, column, 1, budget)) this.pivot(unknown, column, budget);
    }
    return (unknown.restricted = true);
  }

  /** Whether the unknown can be strictly positive (direction 1) or strictly negative (direction -1). */
  private passesZero(unknown: Unknown, direction: number, budget: Budget): boolean {
    for (;;) {
      if (unknown.row && (direction > 0 ? unknown.row[0] > 0 : unknown.row[0] < 0)) return true;
      const column = unknown.row ? this.improving(unknown, direction) : unknown;
      if (!column) return false;
      const blocker = this.blocker(
        column,
        !unknown.row ? direction > 0 : unknown.row[column.column] > 0 === direction > 0,
        budget,
      );
      // From zero, any step that has a length will do, and need not be taken.
      if (!blocker || (blocker.row![0] !== 0 && (!unknown.row || unknown.row[0] === 0))) return true;
      this.pivot(blocker, column, budget);
    }
  }

  private improving({ row }: Unknown, direction: number): Unknown | undefined {
    let best: Unknown | undefined;
    for (let i = 1; i < this.last; i++) {
      const column = this.columns[i - 1];
      if (row![i] === 0 || (column.restricted && row![i] > 0 !== direction > 0)) continue;
      if (
        !best ||
        (this.stalls > MOST_STALLS ? column.rank < best.rank : magnitude(row![i]) > magnitude(row![best.column]))
      )
        best = column;
    }
    return best;
  }

  /** Moves the column as far as it can go, so that the target moves in `direction`. False if nothing stops it. */
  private advance(target: Unknown, column: Unknown, direction: number, budget: Budget): boolean {
    const blocker = this.blocker(column, target.row![column.column] > 0 === direction > 0, budget);
    if (blocker) this.pivot(blocker, column, budget);
    return blocker !== undefined;
  }

  /** The restricted row that first reaches zero as the column moves. */
  private blocker({ column }: Unknown, upwards: boolean, budget: Budget): Unknown | undefined {
    budget.tick(1 + (this.basis.length >> 5));
    let best: Unknown | undefined;
    for (let i = 0; i < this.basis.length; i++) {
      const each = this.basis[i];
      const row = each.row!;
      if (!each.restricted || row[column] === 0 || row[column] > 0 === upwards) continue;
      if (best) {
        const mine = magnitude(row[column]);
        const theirs = magnitude(best.row![column]);
        if (
          each.rank < best.rank
            ? isBelow(best.row![0], theirs, row[0], mine)
            : !isBelow(row[0], mine, best.row![0], theirs)
        )
          continue;
      }
      best = each;
    }
    return best;
  }

  /** The budget is polled only at the end, so that a tableau is never left half changed. */
  private pivot(leaving: Unknown, entering: Unknown, budget: Budget): void {
    const { last, basis } = this;
    const { column } = entering;
    this.stalls = leaving.row![0] === 0 ? this.stalls + 1 : 0;
    const swapped = leaving.row!.slice();
    swapped[last] = opposite(leaving.row![column]);
    swapped[column] = opposite(leaving.row![last]);
    const solved = swapped[last] > 0 ? swapped : negatedVector(swapped);
    // With this change, one combination both removes the old column from a row and brings in the new.
    const change = solved.slice();
    change[column] = plus(solved[column], opposite(solved[last]));
    change[last] = 0;
    let work = basis.length;
    for (let i = 0; i < basis.length; i++) {
      const row = basis[i].row!;
      if (basis[i] === leaving) basis[i] = entering;
      else if (row[column] !== 0) {
        const next = combine(solved[last], row, row[column], change);
        basis[i].row = next;
        work += weight(next);
      }
    }
    entering.row = solved;
    leaving.row = undefined;
    leaving.column = column;
    this.columns[column - 1] = leaving;
    budget.tick(1 + (work >> 6));
  }
}
