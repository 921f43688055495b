// An earlier model as hints for a problem that was read anew, or has changed since. Predicates are matched by name.
import { groupBy } from "../base/collections.ts";
import { InputError } from "../base/errors.ts";
import { ArgumentNames } from "../horn/argument-names.ts";
import { isOwnClauses, type Model } from "../horn/model.ts";
import type { ClauseSystem, Problem } from "../horn/system.ts";
import { functionGroups } from "../terms/functions.ts";
import { sortsWithin } from "../terms/sort.ts";
import { TRUE, type Predicate, type Term } from "../terms/term.ts";
import { subterms } from "../terms/walk.ts";
import { printSortedVariables, printStandardTerm } from "./smtlib/print-term.ts";
import { showSort } from "./smtlib/sorts.ts";
import { witnessNames } from "./witness/names.ts";
import { printModel } from "./witness/print.ts";
import { readModel } from "./witness/read.ts";

/** `warn` hears of each formula that is left out. */
export function matchByName(hints: Model, system: ClauseSystem, warn: (message: string) => void): Model {
  const own = new Set(system.predicates);
  const namesakes = groupBy(system.predicates, predicate => predicate.name);
  const signature = ({ sorts }: Predicate): string => sorts.map(showSort).join(" ");
  const matched = new Map<Predicate, Term>();
  for (const [old, formula] of hints) {
    const candidates = own.has(old) ? [old] : (namesakes.get(old.name) ?? []);
    const predicate = candidates.find(each => signature(each) === signature(old));
    const carried = predicate && (predicate === old ? formula : translate(formula, old, predicate));
    if (carried) matched.set(predicate, carried);
    else if (candidates.length === 0) warn(`the hint ${old.name} names no predicate of the problem`);
    else warn(`the hint ${old.name} does not fit the predicate's sorts, and is left out`);
  }
  return matched;
}

/** Each reading makes its own datatypes, so a formula over some goes through its text. */
function translate(formula: Term, old: Predicate, predicate: Predicate): Term | undefined {
  const sorts = sortsWithin(subterms([formula]).map(term => term.sort));
  if (![...sorts].some(sort => sort.kind === "Datatype")) return formula;
  const text = printModel({ predicates: [old], clauses: [] }, new Map([[old, formula]]));
  try {
    return readModel(text, { predicates: [predicate], clauses: [] }).get(predicate);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** A model, for a person to edit: its parameters have the names that the clauses give them. */
export function printInvariants(problem: Problem, model: Model, predicates = problem.predicates): string {
  if (model.lemmas || predicates.some(each => isOwnClauses(model, each))) return printModel(problem, model);
  const names = witnessNames(problem);
  const argumentNames = new ArgumentNames(problem);
  const functions = functionGroups([...model.values()]);
  if (functions.flat().some(each => !names.isBuiltIn(each))) return printModel(problem, model);
  const lines = predicates.map(predicate => {
    names.forgetVariables();
    const parameters = printSortedVariables(argumentNames.parametersOf(predicate), names);
    const body = printStandardTerm(argumentNames.restate(predicate, model.get(predicate) ?? TRUE), names);
    return `  (define-fun ${names.predicate(predicate)} ${parameters} Bool ${body})`;
  });
  return ["(", ...lines, ")"].join("\n");
}
