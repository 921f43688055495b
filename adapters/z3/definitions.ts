import type { Budget } from "../../src/base/budget.ts";
import { elaborateTerm } from "../../src/formats/smtlib/elaborate.ts";
import { headOf, parseSExprs, type SExpr } from "../../src/formats/smtlib/sexpr.ts";
import { productivePredicates } from "../../src/horn/dependencies.ts";
import { parametersOf, type Model } from "../../src/horn/model.ts";
import type { ClauseSystem } from "../../src/horn/system.ts";
import { bool } from "../../src/terms/build.ts";
import { BOOL } from "../../src/terms/sort.ts";
import type { Predicate, Term } from "../../src/terms/term.ts";
import { subterms } from "../../src/terms/walk.ts";
import type { Encoding } from "./encoding.ts";
import { itemsOf, orUnreadable, symbolOf } from "./values.ts";

function readDefinition(definition: SExpr, predicate: Predicate, encoding: Encoding, budget: Budget): Term | undefined {
  const [, , binders, , body] = itemsOf(definition);
  const parameters = parametersOf(predicate);
  if (!body || itemsOf(binders).length !== parameters.length) return undefined;
  const scope = new Map(itemsOf(binders).map((binder, i) => [symbolOf(itemsOf(binder)[0]), parameters[i]]));
  const formula = orUnreadable(() => elaborateTerm(body, encoding.signature, scope, budget));
  return formula?.sort === BOOL && !subterms([formula]).some(term => term.op === "atom") ? formula : undefined;
}

/**
 * Reads the reply to `get-model`; undefined if it is no list of definitions. A predicate whose definition cannot be read is left
 * out. One that the solver did not define, because no clause constrains it, is false unless it has a derivation.
 */
export function readDefinitions(
  reply: string,
  system: ClauseSystem,
  encoding: Encoding,
  budget: Budget,
): Model | undefined {
  const exprs = orUnreadable(() => parseSExprs(reply, { budget })) ?? [];
  if (exprs[0]?.kind !== "list") return undefined;
  const definitions =
    headOf(exprs[0]) === "define-fun" ? exprs : exprs[0].items.slice(headOf(exprs[0]) === "model" ? 1 : 0);
  if (definitions.some(each => each.kind !== "list")) return undefined;
  const productive = productivePredicates(system);
  const model = new Map(system.predicates.map(predicate => [predicate, bool(productive.has(predicate))]));
  for (const definition of definitions) {
    const predicate =
      headOf(definition) === "define-fun" ? encoding.predicate(symbolOf(itemsOf(definition)[1])) : undefined;
    if (!predicate) continue;
    budget.tick();
    const formula = readDefinition(definition, predicate, encoding, budget);
    if (formula) model.set(predicate, formula);
    else model.delete(predicate);
  }
  return model;
}
