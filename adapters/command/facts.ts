// Solvers print counterexamples in formats of their own, but nearly all write a ground fact as an SMT-LIB atom.
// Facts are only waypoints for our own search, so a guess at their order is safe.
import type { Budget } from "../../src/base/budget.ts";
import { parseSExprs } from "../../src/formats/smtlib/sexpr.ts";
import type { Encoding } from "../z3/encoding.ts";
import type { Claim } from "../../src/reasoning/replay/replay.ts";
import { itemsOf, orUnreadable, readClosedTerm } from "../z3/values.ts";

/** A fact is offered this many of those before it as premises. */
const NEIGHBOURS = 8;

/** The last claims of a chain through the ground atoms in `text`, which is read backwards if `false` precedes them. */
export function readFacts(text: string, encoding: Encoding, budget: Budget): Claim[] {
  const facts: Omit<Claim, "premises">[] = [];
  const tokens = /\((p\d+)\s|[()]/g;
  let open: { name: string; start: number; depth: number } | undefined;
  let first: number | undefined;
  for (const { 0: token, 1: name, index } of text.matchAll(tokens)) {
    budget.tick();
    if (!open && name) open = { name, start: index, depth: 0 };
    if (!open || (open.depth += token === ")" ? -1 : 1) > 0) continue;
    const predicate = encoding.predicate(open.name);
    const atom = text.slice(open.start, index + 1);
    const args = itemsOf(orUnreadable(() => parseSExprs(atom))?.[0])
      .slice(1)
      .map(arg => readClosedTerm(arg, encoding));
    if (predicate && args.length === predicate.sorts.length && !args.includes(undefined)) {
      facts.push({ predicate, args });
      first ??= open.start;
    }
    open = undefined;
  }
  if (/\bfalse\b/i.test(text.slice(0, first ?? 0))) facts.reverse();
  const claims: Claim[] = [];
  for (const fact of facts) claims.push({ ...fact, premises: claims.slice(-NEIGHBOURS).reverse() });
  return claims.slice(-NEIGHBOURS).reverse();
}
