import { boundVariables } from "../../terms/build.ts";
import type { Term, Variable } from "../../terms/term.ts";
import { isQuantifier } from "../../terms/walk.ts";
import { writable } from "../smtlib/vocabulary.ts";

/**
 * The variables that an assertion binds, outermost first, by the names that `with` gives them.
 * Where several share a name, the first keeps it and the others are `name!1`, `name!2`, …
 */
export function binders(formula: Term): Map<string, Variable> {
  const bound = new Set<Variable>();
  const reached = new Set([formula]);
  for (const term of reached) {
    if (isQuantifier(term)) for (const each of boundVariables(term)) bound.add(each);
    for (const arg of term.args) if (arg.args.length > 0) reached.add(arg);
  }
  const own = new Set([...bound].map(each => writable(each.data)));
  const suffixes = new Map<string, number>();
  const named = new Map<string, Variable>();
  for (const each of bound) {
    const wish = writable(each.data);
    let name = wish;
    while (named.has(name) || (name !== wish && own.has(name))) {
      suffixes.set(wish, (suffixes.get(wish) ?? 0) + 1);
      name = `${wish}!${suffixes.get(wish)}`;
    }
    named.set(name, each);
  }
  return named;
}
