// Rounding of constraints over the integers: the simplest cuts of Chvátal and Gomory.
import type { Budget } from "../base/budget.ts";
import { div } from "../base/integers.ts";
import { opposite, plus, quotient, times, whole } from "../base/whole.ts";
import { minimize } from "./minimize.ts";
import type { Product } from "./product.ts";
import type { Row } from "./row.ts";
import { content } from "./vector.ts";

/** A rounded row can make new facets that round again, without end. */
const ROUNDS = 3;

/** A part of the product with all its points that are whole where `isInt` says so. Undefined if none is left. */
export function tighten(product: Product, isInt: (variable: number) => boolean, budget: Budget): Product | undefined {
  for (let round = 0; round < ROUNDS; round++) {
    const rounded: Row[] = [];
    const consider = (row: Row): void => {
      budget.tick();
      const divisor = content(row.values, 1);
      if ((divisor === 1 && row.relation !== ">") || !row.variables.every(isInt)) return;
      const constant = whole(
        div(BigInt(row.relation === ">" ? plus(row.values[0], -1) : row.values[0]), BigInt(divisor)),
      );
      rounded.push({
        variables: row.variables,
        values: row.values.map((x, i) => (i === 0 ? constant : quotient(x, divisor))),
        relation: ">=",
      });
    };
    for (const [pivot, row] of product.equations) {
      const integral = row.variables.every(isInt);
      if (integral && content(row.values, 1) !== 1) return undefined;
      // A pivot has no rows of its own, and unless it is a whole combination of the others, theirs do not round for it.
      if (!isInt(pivot) || (integral && row.values[row.variables.length] === 1)) continue;
      for (const sign of [1, -1]) {
        const least = product.minimum({ variables: [pivot], values: [0, sign], relation: ">=" }, budget);
        if (least && BigInt(least[0]) % BigInt(least[1]) !== 0n)
          consider({ variables: [pivot], values: [opposite(least[0]), times(sign, least[1])], relation: ">=" });
      }
    }
    product.blocks.forEach(block => block.rows.forEach(consider));
    if (rounded.length === 0) break;
    const next = minimize(product.equations, product.blocks, rounded, budget);
    if (!next) return undefined;
    product = next;
  }
  return product;
}
