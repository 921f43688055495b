// The abstractions of arrays, from coarse to fine. A spurious counterexample leads from one to the next.
import type { Budget } from "../../base/budget.ts";
import type { ClauseSystem } from "../../horn/system.ts";
import type { Transformed } from "../../reasoning/stage.ts";
import { CellAbstraction } from "./abstraction.ts";
import { fixedViews, indexedViews, plainViews } from "./cells.ts";
import { paired, type Views } from "./view.ts";

export interface Precision {
  readonly views: (system: ClauseSystem, budget: Budget) => Views;
  readonly mostInstances: number;
}

function pairedViews(system: ClauseSystem, budget: Budget): Views {
  return new Map([...indexedViews(system, budget)].map(([predicate, view]) => [predicate, paired(view)]));
}

export const FIXED_CELLS: Precision = { views: fixedViews, mostInstances: 1 };
export const ONE_CELL_ONCE: Precision = { views: indexedViews, mostInstances: 1 };
export const ONE_CELL: Precision = { views: indexedViews, mostInstances: 6 };
export const PLAIN_CELL: Precision = { views: plainViews, mostInstances: 8 };
export const TWO_CELLS: Precision = { views: pairedViews, mostInstances: 5 };

export function abstractArrays(system: ClauseSystem, precision: Precision, budget: Budget): CellAbstraction {
  return new CellAbstraction(system, precision.views(system, budget), precision.mostInstances, budget);
}

function ladder(system: ClauseSystem, [precision, ...finer]: readonly Precision[], budget: Budget): Transformed {
  const abstraction = abstractArrays(system, precision, budget);
  return {
    system: abstraction.system,
    modelBack: model => abstraction.modelBack(model),
    derivationBack: (derivation, context) => abstraction.derivationBack(derivation, context),
    refine: async (_, context) => (finer.length > 0 ? ladder(system, finer, context.budget) : undefined),
  };
}

const LADDERS = [[FIXED_CELLS, ONE_CELL, TWO_CELLS], [ONE_CELL_ONCE, ONE_CELL, TWO_CELLS], [TWO_CELLS]];

/** Starts with that many cells at any index. */
export function toCells(system: ClauseSystem, count: number, budget: Budget): Transformed {
  return ladder(system, LADDERS[count], budget);
}
