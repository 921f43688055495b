import { trim } from "../trim.ts";
import type { Clause, ClauseSystem } from "../../horn/system.ts";
import { FALSE, sameTerms } from "../../terms/term.ts";
import { keepingOnly, type Simplified } from "./pass.ts";

/** Whether the clause holds in every interpretation, for a reason that shows on its face. */
function isTautology({ head, body, constraint }: Clause): boolean {
  return (
    constraint === FALSE || body.some(atom => atom.predicate === head.predicate && sameTerms(atom.args, head.args))
  );
}

/** Drops tautologies, and the predicates that have no derivation or that no query depends on. */
export function slice(old: ClauseSystem): Simplified | undefined {
  const trimmed = trim({ predicates: old.predicates, clauses: old.clauses.filter(clause => !isTautology(clause)) });
  const { system } = trimmed;
  if (system.clauses.length === old.clauses.length && system.predicates.length === old.predicates.length)
    return undefined;
  return { ...trimmed, forward: keepingOnly(system) };
}
