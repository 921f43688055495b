import type { Budget } from "../../base/budget.ts";
import { cached } from "../../base/collections.ts";
import type { Fact, ListedStep } from "../../horn/listing.ts";
import { GOAL, type Problem } from "../../horn/system.ts";
import type { Value } from "../../terms/evaluate.ts";
import { INT, REAL, isBasic, type Sort } from "../../terms/sort.ts";
import type { Variable } from "../../terms/term.ts";
import { Elaborator } from "../smtlib/elaborate.ts";
import { excerpt } from "../smtlib/lexer.ts";
import { expectCount, expectList, expectSymbol, failAt, headOf, showSExpr, type SExpr } from "../smtlib/sexpr.ts";
import { showSort } from "../smtlib/sorts.ts";
import { binders } from "./binders.ts";
import { mismatchAt } from "./mismatch.ts";
import { witnessNames } from "./names.ts";
import { tokensOf } from "./read-model.ts";

const STEP = "(step name (clause n) fact (premises …) (with …))";

/** The steps as they are written. Whether they follow is for the checker to say. */
export function stepsFrom(exprs: readonly SExpr[], problem: Problem, budget?: Budget): ListedStep[] {
  const { signature } = witnessNames(problem);
  const elaborator = new Elaborator(signature, budget);
  const scopes = new Map<number, Map<string, Variable>>();

  const valueOf = (expr: SExpr, sort: Sort): Value => {
    budget?.tick();
    const term = elaborator.term(tokensOf(expr));
    const fits = term.sort === sort || (term.sort === INT && sort === REAL);
    if (fits && (term.op === "bool" || term.op === "number")) return term.data;
    return fits && !isBasic(sort)
      ? term
      : mismatchAt(expr, `${excerpt(showSExpr(expr))} is not a value of sort ${showSort(sort)}`);
  };

  const factOf = (expr: SExpr): Fact => {
    const name = headOf(expr) ?? expectSymbol(expr, "a fact");
    const args = expr.kind === "list" ? expr.items.slice(1) : [];
    const predicate =
      name === "false" ? GOAL : signature.lookup(name).find(meaning => meaning.kind === "predicate")?.predicate;
    if (!predicate) return mismatchAt(expr, `the problem has no predicate ${excerpt(name)}`);
    if (args.length !== predicate.sorts.length)
      mismatchAt(expr, `${excerpt(name)} takes ${predicate.sorts.length} arguments, not ${args.length}`);
    return { predicate, args: args.map((arg, i) => valueOf(arg, predicate.sorts[i])) };
  };

  return exprs.map(expr => {
    const [, name, clause, fact, ...parts] = expectList(expr, STEP);
    if (headOf(expr) !== "step" || !fact || headOf(clause) !== "clause") failAt(expr, `expected ${STEP}`);
    const assertion = expectCount(expectList(clause, "(clause n)", 2)[1], "the number of a clause");
    const { formula } = problem.assertions[assertion - 1] ?? mismatchAt(clause, `there is no clause ${assertion}`);
    const premises: string[] = [];
    const values = new Map<Variable, Value>();
    for (const part of parts) {
      const keyword = headOf(part);
      if (keyword !== "premises" && keyword !== "with") failAt(part, "expected (premises …) or (with …)");
      for (const item of expectList(part, keyword).slice(1)) {
        if (keyword === "premises") {
          premises.push(stepName(item));
          continue;
        }
        const [symbol, value] = expectList(item, "a variable with its value", 2);
        const text = expectSymbol(symbol, "a variable");
        const variable = cached(scopes, assertion, () => binders(formula)).get(text);
        // An assertion that the reader could decide by itself binds nothing any more.
        if (!variable && formula.op === "bool") continue;
        if (!variable) return mismatchAt(symbol, `clause ${assertion} has no variable ${excerpt(text)}`);
        if (values.has(variable)) mismatchAt(symbol, `${excerpt(text)} has two values`);
        values.set(variable, valueOf(value, variable.sort));
      }
    }
    return { name: stepName(name), assertion, fact: factOf(fact), premises, values };
  });
}

function stepName(expr: SExpr): string {
  return expr.kind === "numeral" ? expr.text : expectSymbol(expr, "the name of a step");
}
