// The cells that the queries depend on directly: those at fixed places, and one at any index of each array that a query reads elsewhere.
import type { Budget } from "../../base/budget.ts";
import { isQuery, type ClauseSystem } from "../../horn/system.ts";
import type { Transformed } from "../../reasoning/stage.ts";
import { accessOf, isRead } from "../../smt/arrays/access.ts";
import { freeVariables } from "../../terms/walk.ts";
import { CellAbstraction } from "../arrays/abstraction.ts";
import { fixedViews, plainCell } from "../arrays/cells.ts";
import { Guesses, isIndexVariable, scopesOf } from "../arrays/scope.ts";
import type { View } from "../arrays/view.ts";

const MOST_CELLS = 8;
const MOST_INSTANCES = 3;

export function toQueriedCells(system: ClauseSystem, budget: Budget): Transformed {
  const scopes = scopesOf(system, budget);
  const anywhere = new Guesses(MOST_CELLS);
  for (const scope of scopes.filter(each => isQuery(each.clause))) {
    for (const read of scope.terms.filter(isRead)) {
      const isFixed = scope.atoms.some(atom => scope.restate(read, atom).length > 0);
      if (!isFixed) anywhere.offer(scope, plainCell(accessOf(read).array));
    }
  }
  anywhere.spread(scopes);
  const views = [...fixedViews(system, budget)].map(([predicate, { cells }]) => {
    const added = anywhere.of(predicate);
    const view: View = {
      indices: freeVariables(added).filter(isIndexVariable),
      cells: [...cells.filter(isRead), ...added],
    };
    return [predicate, view] as const;
  });
  return new CellAbstraction(system, new Map(views), MOST_INSTANCES, budget);
}
