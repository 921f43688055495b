// The normal form of a polyhedron that is not empty: solved equations, and independent blocks over the variables that
// they leave free (Halbwachs, Merchat and Gonnord, 2006; Singh, Püschel and Vechev, 2017).
import type { Budget } from "../base/budget.ts";
import { times, type Whole } from "../base/whole.ts";
import type { Block } from "./block.ts";
import { NO_EQUATIONS, substitute, type Equations } from "./equations.ts";
import { addRatios, type Ratio } from "./ratio.ts";
import { holds, negated, sortNumbers, type Row } from "./row.ts";
import { zeros } from "./vector.ts";

/** Stands for the value of a form while equations are substituted into it, and so records how it was scaled. */
const VALUE = -1;

export class Product {
  static readonly UNIVERSE = new Product(NO_EQUATIONS, []);

  private index: Map<number, Block> | undefined = undefined;

  /** Each equation's pivot is its highest variable. No block has a pivot, and no two blocks share a variable. */
  constructor(
    readonly equations: Equations,
    readonly blocks: readonly Block[],
  ) {}

  blockOf(variable: number): Block | undefined {
    if (!this.index) {
      this.index = new Map();
      for (let b = 0; b < this.blocks.length; b++) {
        const block = this.blocks[b];
        for (let i = 0; i < block.variables.length; i++) this.index.set(block.variables[i], block);
      }
    }
    return this.index.get(variable);
  }

  get isClosed(): boolean {
    return this.blocks.every(block => block.cuts.length === 0);
  }

  /** The minimal constraints, in an order that depends only on the set. */
  rows(): Row[] {
    const rows = sortNumbers(Array.from(this.equations.keys())).map(pivot => this.equations.get(pivot)!);
    const blocks =
      this.blocks.length > 1 ? this.blocks.toSorted((a, b) => a.variables[0] - b.variables[0]) : this.blocks;
    for (let b = 0; b < blocks.length; b++) {
      const own = blocks[b].rows;
      for (let i = 0; i < own.length; i++) rows.push(own[i]);
    }
    return rows;
  }

  /** The infimum of the row's left side; undefined if it is unbounded. */
  minimum(row: Row, budget: Budget): Ratio | undefined {
    if (!row.variables.some(variable => this.equations.has(variable))) return this.freeMinimum(row, 0, budget);
    const marked: Row = { variables: [VALUE, ...row.variables], values: row.values.toSpliced(1, 0, 1), relation: "=" };
    const reduced = substitute(marked, this.equations, budget, VALUE);
    const least = this.freeMinimum(reduced, 1, budget);
    return least && [least[0], times(least[1], reduced.values[1])];
  }

  /** The same for a row without pivots, of which the first `skip` variables are ignored. Each block gives its own share. */
  freeMinimum({ variables, values }: Row, skip: number, budget: Budget): Ratio | undefined {
    const blocks: Block[] = [];
    const forms: Whole[][] = [];
    for (let i = skip; i < variables.length; i++) {
      const block = this.blockOf(variables[i]);
      if (!block) return undefined;
      let at = blocks.lastIndexOf(block);
      if (at < 0) {
        at = blocks.push(block) - 1;
        forms.push(zeros(block.variables.length + 1));
      }
      forms[at][block.variables.indexOf(variables[i]) + 1] = values[i + 1];
    }
    let total: Ratio = [values[0], 1];
    for (let b = 0; b < blocks.length; b++) {
      const share = blocks[b].minimum(forms[b], budget);
      if (!share) return undefined;
      total = addRatios(total, share);
    }
    return total;
  }

  /** Whether the row holds everywhere. Undefined for a strict row that the closure touches, where only the cuts can tell. */
  satisfies(row: Row, budget: Budget): boolean | undefined {
    const reduced = substitute(row, this.equations, budget);
    if (reduced.variables.length === 0) return holds(reduced);
    if (row.relation === "=") return false;
    const least = this.freeMinimum(reduced, 0, budget);
    if (!least || least[0] < 0) return false;
    if (least[0] > 0 || row.relation === ">=") return true;
    return reduced.variables.some(variable => this.blockOf(variable)!.cuts.length > 0) ? undefined : false;
  }

  /** All constraints as inequalities, an equation as two. */
  halfSpaces(): Row[] {
    return this.rows().flatMap(row =>
      row.relation === "=" ? [{ ...row, relation: ">=" as const }, negated(row, ">=")] : [row],
    );
  }
}
