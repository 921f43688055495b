// The abstractions of arrays, from coarse to fine. A spurious counterexample leads from one to the next.
import type { Budget } from "../../base/budget.ts";
import { featuresOf, sortsWithin } from "../../horn/features.ts";
import { termsOf, type ClauseSystem } from "../../horn/system.ts";
import { subterms } from "../../terms/walk.ts";
import type { Stage, Transformed } from "../stage.ts";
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

/** The system has arrays, and none that is indexed by arrays. */
export function hasCells(system: ClauseSystem): boolean {
  if (!featuresOf(system).arrays) return false;
  const sorts = [...sortsWithin(subterms(system.clauses.flatMap(termsOf)).map(term => term.sort))];
  return sorts.every(sort => sort.kind !== "Array" || sort.index.kind !== "Array");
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

function stage(name: string, about: string, precisions: readonly Precision[]): Stage {
  return {
    name,
    about,
    preserves: "sat",
    applies: hasCells,
    apply: (system, context) => ladder(system, precisions, context.budget),
  };
}

export const fixedCells = stage("fixed-cells", "arrays as the cells that the clauses read, and as equations", [
  FIXED_CELLS,
  ONE_CELL,
  TWO_CELLS,
]);
export const oneCell = stage("cells", "arrays as one cell at any index", [ONE_CELL_ONCE, ONE_CELL, TWO_CELLS]);
export const twoCells = stage("two-cells", "arrays as two cells at any indices", [TWO_CELLS]);
