// A model as text, in the user's own names.
import type { Budget } from "../../base/budget.ts";
import { lemmasOf } from "../../horn/lemmas.ts";
import { parametersOf, type Model } from "../../horn/model.ts";
import type { ClauseSystem } from "../../horn/system.ts";
import { functionGroups, isRecursive, unfold } from "../../terms/functions.ts";
import { TRUE, type Predicate, type Term } from "../../terms/term.ts";
import { rewrite, subterms } from "../../terms/walk.ts";
import type { Names } from "../smtlib/names.ts";
import { printFunctions } from "../smtlib/print-functions.ts";
import { printSortedVariables, printStandardTerm } from "../smtlib/print-term.ts";
import { witnessNames } from "./names.ts";

/** Inlining may make a definition this many times as large, and this much larger besides. */
const INLINING_FACTOR = 4;
const INLINING_ALLOWANCE = 2000;

/** The helper functions, a definition for every predicate of the system, and the lemmas, one a line. No final newline. */
export function printModel(system: ClauseSystem, model: Model, budget?: Budget): string {
  const names = witnessNames(system);
  const formulas = system.predicates.map(predicate => withoutHelpers(model.get(predicate) ?? TRUE, budget));
  const lemmas = lemmasOf(model.values()).map(lemma => lemma.map(each => withoutHelpers(each, budget)));
  const lines = [
    ...printFunctions(functionGroups([...formulas, ...lemmas.flat()]), names, budget),
    ...system.predicates.map((predicate, i) => printDefinition(predicate, formulas[i], names, budget)),
    ...lemmas.map(lemma => {
      names.forgetVariables();
      return `(lemma ${lemma.map(each => printStandardTerm(each, names, budget)).join(" ")})`;
    }),
  ];
  return ["(", ...lines.map(line => `  ${line}`), ")"].join("\n");
}

export function printDefinition(predicate: Predicate, formula: Term, names: Names, budget?: Budget): string {
  names.forgetVariables();
  const parameters = printSortedVariables(parametersOf(predicate), names);
  return `(define-fun ${names.predicate(predicate)} ${parameters} Bool ${printStandardTerm(formula, names, budget)})`;
}

/** Inlines the functions that are not recursive, if the formula stays small: CHC-COMP's validator drops their definitions. */
function withoutHelpers(formula: Term, budget?: Budget): Term {
  const isHelper = (term: Term): term is Term & { op: "call" } => term.op === "call" && !isRecursive(term.data);
  let parts = subterms([formula]);
  const largest = INLINING_FACTOR * parts.length + INLINING_ALLOWANCE;
  let inlined = formula;
  while (parts.some(isHelper)) {
    inlined = rewrite(inlined, term => (isHelper(term) ? unfold(term, budget) : term), undefined, budget);
    parts = subterms([inlined]);
    if (parts.length > largest) return formula;
  }
  return inlined;
}
