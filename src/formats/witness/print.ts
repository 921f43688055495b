// Witnesses as text, in the user's own names. The results end without a newline.
import type { Budget } from "../../base/budget.ts";
import { cached } from "../../base/collections.ts";
import type { Derivation } from "../../horn/derivation.ts";
import {
  listWritten,
  type Fact,
  type Listed,
  type ListedRepeat,
  type ListedStep,
  type Recurrence,
} from "../../horn/listing.ts";
import { GOAL, type Problem } from "../../horn/system.ts";
import { boundVariables } from "../../terms/build.ts";
import type { Value } from "../../terms/evaluate.ts";
import { anyValue } from "../../terms/inhabitant.ts";
import { Rational } from "../../terms/rational.ts";
import type { Sort } from "../../terms/sort.ts";
import type { Term, Variable } from "../../terms/term.ts";
import type { Names } from "../smtlib/names.ts";
import { applied, printNumber, printSortedVariables, printTerm } from "../smtlib/print-term.ts";
import { quoteSymbol } from "../smtlib/vocabulary.ts";
import { binders } from "./binders.ts";
import { witnessNames } from "./names.ts";

export { printModel } from "./print-model.ts";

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

/**
 * One step a line, each after its premises, with repeats only if plain steps would be too many.
 * The derivation must be over the problem's own clauses.
 */
export function printDerivation(problem: Problem, derivation: Derivation, budget?: Budget): string {
  const names = witnessNames(problem);
  const print = stepPrinter(problem, names, budget);
  const lines = listWritten(derivation).map(each => {
    if ("body" in each) names.forgetVariables();
    return print([each], "  ");
  });
  return `(derivation\n${lines.join("\n")})`;
}

export function printRecurrence(problem: Problem, { steps, window, set, choices, body }: Recurrence): string {
  const names = witnessNames(problem);
  const print = stepPrinter(problem, names);
  const slots = window.map(({ name, state }) => `(${name} ${printSortedVariables(state, names)})`);
  return `(recurrence
  (start\n${print(steps, "    ")})
  (window ${slots.join(" ")})
  ${printTerm(set, names)}
  (choose ${printSortedVariables(choices, names)}\n${print(body, "    ")}))`;
}

function stepPrinter(
  problem: Problem,
  names: Names,
  budget?: Budget,
): (list: readonly Listed[], indent: string) => string {
  const slots = new Map<number, Slot[]>();
  const part = (keyword: string, items: readonly string[]): string =>
    items.length === 0 ? "" : ` (${keyword} ${items.join(" ")})`;
  const printStep = ({ name, assertion, fact, premises, values }: ListedStep): string => {
    const given = cached(slots, assertion, () => slotsOf(problem.assertions[assertion - 1].formula)).flatMap(
      ({ symbol, variable, isOuter }) => {
        const value = values.get(variable) ?? (isOuter ? anyValue(variable.sort) : undefined);
        return value === undefined ? [] : [`(${symbol} ${printValue(value, variable.sort, names)})`];
      },
    );
    budget?.tick(given.length + 1);
    return `(step ${name} (clause ${assertion}) ${printFact(fact, names)}${part("premises", premises)}${part("with", given)})`;
  };
  const printRepeat = ({ name, counter, count, fact, start, body }: ListedRepeat, indent: string): string => {
    const range = `(${names.variable(counter)} ${printTerm(count, names)})`;
    return `(repeat ${name} ${range} ${printFact(fact, names)} (premises ${start})\n${printAll(body, `${indent}  `)})`;
  };
  const printAll = (list: readonly Listed[], indent: string): string =>
    list.map(each => indent + ("body" in each ? printRepeat(each, indent) : printStep(each))).join("\n");
  return printAll;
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
