// A Peano number is exactly its count of successors. Only an induction shows that, so a model that relies on it says so.
import { stateLemma } from "../../horn/lemmas.ts";
import { eq, implies, quantify } from "../../terms/build.ts";
import type { Call } from "../../terms/functions.ts";
import type { Sort } from "../../terms/sort.ts";
import { variable } from "../../terms/term.ts";
import { sizeOf } from "./folds.ts";

const stated = new WeakSet<Sort>();

export function stateInjectivity(sorts: Iterable<Sort>): void {
  for (const sort of sorts) {
    if (stated.has(sort)) continue;
    stated.add(sort);
    const [x, y] = [variable("x", sort), variable("y", sort)];
    const injective = quantify("forall", [x, y], implies(eq(sizeOf(x), sizeOf(y)), eq(x, y)));
    stateLemma((sizeOf(x) as Call).data, [injective]);
  }
}
