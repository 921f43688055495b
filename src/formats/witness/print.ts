// Witnesses as text, in the user's own names. The results end without a newline.
import type { Budget } from "../../base/budget.ts";
import { cached } from "../../base/collections.ts";
import type { Derivation } from "../../horn/derivation.ts";
import { listSteps, type Fact } from "../../horn/listing.ts";
import { parametersOf, type Model } from "../../horn/model.ts";
import { GOAL, type ClauseSystem, type Problem } from "../../horn/system.ts";
import { boundVariables } from "../../terms/build.ts";
import type { Value } from "../../terms/evaluate.ts";
import { anyValue } from "../../terms/inhabitant.ts";
import { Rational } from "../../terms/rational.ts";
import type { Sort } from "../../terms/sort.ts";
import { TRUE, type Predicate, type Term, type Variable } from "../../terms/term.ts";
import { Names } from "../smtlib/names.ts";
import { applied, printNumber, printSortedVariables, printTerm } from "../smtlib/print-term.ts";
import { quoteSymbol } from "../smtlib/vocabulary.ts";
import { binders } from "./binders.ts";

/** A definition for every predicate of the system, one a line. */
export function printModel(system: ClauseSystem, model: Model, budget?: Budget): string {
  const names = new Names("user", system);
  return [
    "(",
    ...system.predicates.map(
      predicate => `  ${printDefinition(predicate, model.get(predicate) ?? TRUE, names, budget)}`,
    ),
    ")",
  ].join("\n");
}

function printDefinition(predicate: Predicate, formula: Term, names: Names, budget?: Budget): string {
  names.forgetVariables();
  return `(define-fun ${names.predicate(predicate)} ${printSortedVariables(parametersOf(predicate), names)} Bool ${printTerm(formula, names, budget)})`;
}

export function printValue(value: Value, sort: Sort, names: Names): string {
  return typeof value === "boolean"
    ? String(value)
    : value instanceof Rational
      ? printNumber(value, sort)
      : printTerm(value, names);
}

export function printFact({ predicate, args }: Fact, names: Names): string {
  return predicate === GOAL
    ? "false"
    : applied(
        names.predicate(predicate),
        args.map((value, i) => printValue(value, predicate.sorts[i], names)),
      );
}

/** One step a line, each after its premises. The derivation must be over the problem's own clauses. */
export function printDerivation(problem: Problem, derivation: Derivation, budget?: Budget): string {
  const names = new Names("user", problem);
  const slots = new Map<number, Slot[]>();
  const lines = listSteps(derivation).map(({ name, assertion, fact, premises, values }) => {
    const given = cached(slots, assertion, () => slotsOf(problem.assertions[assertion - 1].formula)).flatMap(
      ({ symbol, variable, isOuter }) => {
        const value = values.get(variable) ?? (isOuter ? anyValue(variable.sort) : undefined);
        return value === undefined ? [] : [`(${symbol} ${printValue(value, variable.sort, names)})`];
      },
    );
    budget?.tick(given.length + 1);
    const part = (keyword: string, items: readonly string[]): string =>
      items.length === 0 ? "" : ` (${keyword} ${items.join(" ")})`;
    return `  (step ${name} (clause ${assertion}) ${printFact(fact, names)}${part("premises", premises)}${part("with", given)})`;
  });
  return `(derivation\n${lines.join("\n")})`;
}

interface Slot {
  readonly symbol: string;
  readonly variable: Variable;
  /** Such a variable gets a value even if the step does not use it, so that no quantifier is left for a checker. */
  readonly isOuter: boolean;
}

function slotsOf(formula: Term): Slot[] {
  const top = formula.op === "not" ? formula.args[0] : formula;
  const outer = new Set(top.op === (top === formula ? "forall" : "exists") ? boundVariables(top) : []);
  return [...binders(formula)].map(([name, variable]) => ({
    symbol: quoteSymbol(name),
    variable,
    isOuter: outer.has(variable),
  }));
}
