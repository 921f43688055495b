// Reads `define-fun`s as z3, Eldarica, Golem and we write them. They may use each other, in any order.
import type { Budget } from "../../base/budget.ts";
import { components } from "../../base/graph.ts";
import { parametersOf, type Model } from "../../horn/model.ts";
import type { ClauseSystem } from "../../horn/system.ts";
import { BOOL } from "../../terms/sort.ts";
import type { Predicate, Term } from "../../terms/term.ts";
import { substitution, subterms } from "../../terms/walk.ts";
import { Elaborator, elaborateSort } from "../smtlib/elaborate.ts";
import { excerpt } from "../smtlib/lexer.ts";
import { Names } from "../smtlib/names.ts";
import { TreeTokens, expectList, expectSymbol, failAt, headOf, showSExpr, type SExpr } from "../smtlib/sexpr.ts";
import { showSort } from "../smtlib/sorts.ts";
import { mismatchAt } from "./mismatch.ts";

interface Definition {
  readonly name: string;
  readonly items: readonly SExpr[];
}

export function tokensOf(expr: SExpr): TreeTokens {
  const tokens = new TreeTokens(expr);
  tokens.next();
  return tokens;
}

/** A name that is no predicate of the system is a helper. `onUnused` hears of those that no other definition mentions. */
export function modelOf(
  exprs: readonly SExpr[],
  system: ClauseSystem,
  budget?: Budget,
  onUnused?: (name: string) => void,
): Model {
  const definitions = new Map<string, Definition>();
  for (const expr of exprs) {
    if (headOf(expr) !== "define-fun") failAt(expr, `expected a define-fun, found ${excerpt(showSExpr(expr))}`);
    const items = expectList(expr, "(define-fun name (parameters) sort body)", 5);
    const name = expectSymbol(items[1], "a name");
    if (definitions.has(name)) mismatchAt(items[1], `${excerpt(name)} is defined twice`);
    definitions.set(name, { name, items });
  }
  const used = new Set<Definition>();
  const mentions = ({ items }: Definition): Definition[] => {
    const own = new Set(expectList(items[2], "a list of parameters").map(headOf));
    const found = new Set<Definition>();
    for (const tokens = new TreeTokens(items[4]); tokens.next() !== "end";) {
      const other = tokens.kind === "symbol" && !own.has(tokens.text) ? definitions.get(tokens.text) : undefined;
      if (other) found.add(other);
    }
    for (const other of found) used.add(other);
    return [...found];
  };

  const { signature } = new Names("user", system);
  const elaborator = new Elaborator(signature, budget);
  const model = new Map<Predicate, Term>();
  for (const definition of components(definitions.values(), mentions).flat()) {
    const { name, items } = definition;
    const parameters = elaborator.sortedVariables(tokensOf(items[2]));
    const sort = elaborateSort(items[3], signature);
    const predicate = signature.lookup(name).find(meaning => meaning.kind === "predicate")?.predicate;
    if (
      predicate &&
      (sort !== BOOL ||
        parameters.length !== predicate.sorts.length ||
        parameters.some((each, i) => each.sort !== predicate.sorts[i]))
    ) {
      mismatchAt(
        items[1],
        `${excerpt(name)} is declared with (${predicate.sorts.map(showSort).join(" ")}) Bool, but defined with other sorts`,
      );
    }
    const body = elaborator.term(tokensOf(items[4]), parameters);
    if (predicate && body.sort !== BOOL) mismatchAt(items[4], `the definition of ${excerpt(name)} is not a formula`);
    const atom = subterms([body]).find(term => term.op === "atom");
    if (atom)
      mismatchAt(
        items[1],
        `the definition of ${excerpt(name)} uses ${excerpt(atom.data.name)}, which is recursive or not defined`,
      );
    signature.define(name, parameters, body);
    if (predicate)
      model.set(
        predicate,
        substitution(
          parametersOf(predicate).map((each, i) => [parameters[i], each]),
          budget,
        )(body),
      );
    else if (!used.has(definition)) onUnused?.(name);
  }
  return model;
}
