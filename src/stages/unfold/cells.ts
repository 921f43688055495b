// The cells that the queries depend on directly: those at fixed places, and one at any index of each array that a query reads elsewhere.
import type { Budget } from "../../base/budget.ts";
import { unique } from "../../base/collections.ts";
import { isQuery, type ClauseSystem } from "../../horn/system.ts";
import type { Transformed } from "../../reasoning/stage.ts";
import { accessOf, isRead } from "../../smt/arrays/access.ts";
import { freeVariables } from "../../terms/walk.ts";
import { CellAbstraction } from "../arrays/abstraction.ts";
import { fixedViews, hasIndex, plainCell } from "../arrays/cells.ts";
import { Guesses, isIndexVariable, scopesOf } from "../arrays/scope.ts";
import type { View } from "../arrays/view.ts";

const MOST_CELLS = 12;
const MOST_INSTANCES = 3;

export function toQueriedCells(system: ClauseSystem, budget: Budget): Transformed {
  const scopes = scopesOf(system, budget);
  const asked = new Guesses(MOST_CELLS);
  for (const scope of scopes.filter(each => isQuery(each.clause))) {
    for (const read of scope.terms.filter(isRead)) {
      const isFixed = scope.atoms.some(atom => scope.restate(read, atom).length > 0);
      asked.offer(scope, isFixed ? read : plainCell(accessOf(read).array));
    }
  }
  asked.spread(scopes);
  const views = [...fixedViews(system, budget)].map(([predicate, fixed]) => {
    const wanted = asked.of(predicate).filter(isRead);
    // Each further cell of such an array would claim one of the few instances.
    const general = new Set(wanted.filter(hasIndex).map(cell => accessOf(cell).array));
    const others = fixed.cells.filter(cell => isRead(cell) && !general.has(accessOf(cell).array));
    const view: View = {
      indices: freeVariables(wanted).filter(isIndexVariable),
      cells: unique([...wanted, ...others]),
    };
    return [predicate, view] as const;
  });
  return new CellAbstraction(system, new Map(views), MOST_INSTANCES, budget);
}
