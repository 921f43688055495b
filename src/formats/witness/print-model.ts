// A model as text, in the user's own names.
import type { Budget } from "../../base/budget.ts";
import { closedForm, termsOfLemmas, type Lemma } from "../../horn/lemmas.ts";
import { isOwnClauses, parametersOf, type Model } from "../../horn/model.ts";
import type { ClauseSystem } from "../../horn/system.ts";
import { definitionOf, functionGroups, isRecursive, unfold } from "../../terms/functions.ts";
import { TRUE, type DefinedFunction, type Predicate, type Term } from "../../terms/term.ts";
import { rewrite, subterms } from "../../terms/walk.ts";
import type { Names } from "../smtlib/names.ts";
import { printFunctions } from "../smtlib/print-functions.ts";
import { applied, printSortedVariables, printStandardTerm } from "../smtlib/print-term.ts";
import { witnessNames } from "./names.ts";

/** Inlining may make a definition this many times as large, and this much larger besides. */
const INLINING_FACTOR = 4;
const INLINING_ALLOWANCE = 2000;

/** The functions, a definition for every predicate of the system, and the lemmas, one a line. No final newline. */
export function printModel(system: ClauseSystem, model: Model, budget?: Budget): string {
  const names = witnessNames(system);
  const least = system.predicates.filter(predicate => isOwnClauses(model, predicate));
  const defined = system.predicates.filter(predicate => !isOwnClauses(model, predicate));
  const formulas = defined.map(predicate => withoutHelpers(model.get(predicate) ?? TRUE, budget));
  const lemmas = (model.lemmas ?? []).map(lemma =>
    lemma.map(each => ({ ...each, body: withoutHelpers(each.body, budget) })),
  );
  const groups = functionGroups([...formulas, ...termsOfLemmas(lemmas)]);
  const lines = [
    ...printFunctions(groups, names, budget),
    ...groups.flat().flatMap(target => printMeasure(target, names, budget) ?? []),
    ...defined.map((predicate, i) => printDefinition(predicate, formulas[i], names, budget)),
    ...(least.length > 0
      ? [
          applied(
            "least",
            least.map(predicate => names.predicate(predicate)),
          ),
        ]
      : []),
    ...lemmas.map(lemma => printLemma(lemma, names, budget)),
  ];
  return ["(", ...lines.map(line => `  ${line}`), ")"].join("\n");
}

function printMeasure(target: DefinedFunction, names: Names, budget?: Budget): string | undefined {
  const { parameters, measure } = definitionOf(target);
  if (!measure || names.isBuiltIn(target)) return undefined;
  names.forgetVariables();
  const binder = printSortedVariables(parameters, names);
  return applied("decreases", [
    names.function(target),
    binder,
    ...measure.map(each => printStandardTerm(each, names, budget)),
  ]);
}

export function printLemma(lemma: Lemma, names: Names, budget?: Budget): string {
  const print = (term: Term): string => printStandardTerm(term, names, budget);
  const statements = lemma.map(statement => {
    names.forgetVariables();
    const { variables, body, measure } = statement;
    if (!measure) return print(closedForm(statement));
    return `(claim ${printSortedVariables(variables, names)} (on${measure.map(each => ` ${print(each)}`).join("")}) ${print(body)})`;
  });
  return applied(lemma.some(each => each.measure) ? "induction" : "lemma", statements);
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
