// The standard widening (Halbwachs, 1979), up to thresholds (Halbwachs, Proy and Roumanoff, 1997).
import type { Budget } from "../base/budget.ts";
import type { Block } from "./block.ts";
import type { Constraint } from "./constraint.ts";
import { substitute } from "./equations.ts";
import { entails, minimize } from "./minimize.ts";
import type { Product } from "./product.ts";
import { primitiveRowOf, type Row } from "./row.ts";

/** The constraints of `larger` that could stand in for one of `old`, and the thresholds that it satisfies. */
export function widen(old: Product, larger: Product, thresholds: readonly Constraint[], budget: Budget): Product {
  // Modulo the old equations each old facet has just one form, so no generators are needed to recognise it.
  const isStable = (row: Row): boolean => {
    budget.tick();
    const reduced = substitute(row, old.equations, budget);
    return reduced.variables.length === 0
      ? reduced.values[0] === 0
      : old.blockOf(reduced.variables[0])?.states(reduced) === true;
  };
  const blocks: Block[] = [];
  const rows: Row[] = [];
  for (const block of larger.blocks) {
    const stable = old.blockOf(block.variables[0])?.equals(block) ? block.rows : block.rows.filter(isStable);
    if (stable.length === block.rows.length) blocks.push(block);
    else stable.forEach(row => rows.push(row));
  }
  if (blocks.length === larger.blocks.length) return larger;
  for (let i = 0; i < thresholds.length; i++) {
    budget.tick();
    const row = primitiveRowOf(thresholds[i]);
    if (entails(larger, row, budget)) rows.push(row);
  }
  return minimize(larger.equations, blocks, rows, budget)!;
}
