// From a model of a product to a certificate: the paired predicates are least models, and each invariant is a lemma.
import type { Budget } from "../../base/budget.ts";
import { GaveUp } from "../../base/errors.ts";
import { dependencyOrder } from "../../horn/dependencies.ts";
import type { Statement } from "../../horn/lemmas.ts";
import { interpret, ownClauses, parametersOf, withLemmas, type Model } from "../../horn/model.ts";
import type { ClauseSystem } from "../../horn/system.ts";
import { isImplicit, spelledOut } from "../../reasoning/own-clauses.ts";
import { and, atomTerm, implies } from "../../terms/build.ts";
import { TRUE, type Predicate, type Term } from "../../terms/term.ts";
import { freshCopy } from "../../terms/walk.ts";
import type { Tuple } from "./pairing.ts";

interface Paired {
  readonly old: ClauseSystem;
  readonly system: ClauseSystem;
  readonly tuples: readonly Tuple[];
  readonly tables: ReadonlySet<Predicate>;
}

export function certificateOf(found: Model, { old, system, tuples, tables }: Paired, budget: Budget): Model {
  if ([...found.values()].some(formula => isImplicit(formula)))
    throw new GaveUp("a lemma cannot rest on the product's clauses");
  const isStated = (predicate: Predicate): boolean => (found.get(predicate) ?? TRUE) !== TRUE;
  const used = tuples.filter(each => isStated(each.predicate));
  const paired = new Set(used.flatMap(each => each.atoms.map(atom => atom.predicate)));
  // An atom in between two unfoldings needs its derivation too.
  for (const { predicates } of dependencyOrder(old))
    if (predicates.some(each => paired.has(each))) for (const each of predicates) paired.add(each);
  const singles = [...paired].filter(isStated).map((predicate): Tuple => {
    const variables = parametersOf(predicate).map(freshCopy);
    return { predicate, variables, atoms: [{ predicate, args: variables }] };
  });
  const statements = new Map(
    [...used, ...singles].map(({ predicate, variables, atoms }): [Predicate, Statement] => {
      const measure = atoms.map(atom => atomTerm(atom.predicate, atom.args));
      return [
        predicate,
        { variables, measure, body: implies(and(measure), interpret(found, { predicate, args: variables })) },
      ];
    }),
  );
  const lemmas = dependencyOrder(system).map(({ predicates }) =>
    predicates.flatMap(each => statements.get(each) ?? []),
  );
  const exact = spelledOut(old, new Map([...tables].map(each => [each, ownClauses(each)])), budget);
  const formulaOf = (each: Predicate): Term =>
    exact.get(each) ?? (paired.has(each) ? ownClauses(each) : (found.get(each) ?? TRUE));
  const model = new Map(old.predicates.map(each => [each, formulaOf(each)]));
  return withLemmas(model, [...(found.lemmas ?? []), ...lemmas.filter(each => each.length > 0)]);
}
