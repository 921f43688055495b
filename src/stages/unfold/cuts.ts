// The predicates that stay when all else is unfolded: the heads of loops and of recursions.
import type { Budget } from "../../base/budget.ts";
import { clausesByHead, GOAL, type ClauseSystem } from "../../horn/system.ts";
import { groupsAmong } from "../../reasoning/own-clauses.ts";
import type { Predicate } from "../../terms/term.ts";

/** Law: every cycle of the system has a predicate of the result. So has GOAL. */
export function cutPoints(system: ClauseSystem, budget: Budget): Set<Predicate> {
  const definitions = clausesByHead(system);
  const cuts = new Set([GOAL]);
  for (const { head, body } of system.clauses)
    if (body.some(atom => atom.predicate === head.predicate)) cuts.add(head.predicate);
  const pending = [new Set(system.predicates.filter(each => !cuts.has(each)))];
  for (const among of pending) {
    budget.tick(among.size);
    for (const { predicates } of groupsAmong(among, definitions).filter(group => group.recursive)) {
      const members = new Set(predicates);
      const isEntered = (predicate: Predicate): boolean =>
        definitions.get(predicate)!.some(({ body }) => body.every(atom => !members.has(atom.predicate)));
      const header = predicates.find(isEntered) ?? predicates[0];
      cuts.add(header);
      members.delete(header);
      pending.push(members);
    }
  }
  return cuts;
}
