// The proof obligations of a witness as a script for any SMT solver, so that nobody has to trust our checker either.
import type { Budget } from "../base/budget.ts";
import { printFunctions } from "../formats/smtlib/print-functions.ts";
import { printDatatypes, printDeclaration, printSort, printTerm } from "../formats/smtlib/print.ts";
import { witnessNames } from "../formats/witness/names.ts";
import { printDefinition } from "../formats/witness/print-model.ts";
import type { Witness } from "../formats/witness/read.ts";
import type { Fact, ListedStep } from "../horn/listing.ts";
import { lemmasOf } from "../horn/lemmas.ts";
import { GOAL, type Problem } from "../horn/system.ts";
import { atomTerm, not, quantify } from "../terms/build.ts";
import { valueTerm } from "../terms/evaluate.ts";
import { bodiesOf, definitionOf, functionGroups } from "../terms/functions.ts";
import { FALSE, type Term, type Variable } from "../terms/term.ts";
import { freeVariables, freshCopy, subterms } from "../terms/walk.ts";
import { instance } from "./instance.ts";
import { inductionCases } from "./lemmas.ts";
import { claimsOf, factAfter, isRepeat, termsOfFact } from "./repeats.ts";
import { describeOrigin } from "./report.ts";

/** Law: the witness holds when every `check-sat` answers `unsat`. It must have passed `checkDefinitions` or `checkShape`. */
export function printObligations(problem: Problem, witness: Witness, budget: Budget): string {
  const names = witnessNames(problem, "portable");
  const definitions = witness.verdict === "sat" ? [...witness.model.values()] : [];
  const assertions = problem.assertions.map(each => each.formula);
  const lemmas = lemmasOf(definitions);
  const groups = functionGroups([...assertions, ...definitions, ...lemmas.flat()]);
  const functions = groups.flat().map(definitionOf);
  const formulas = [
    ...assertions,
    ...definitions,
    ...lemmas.flat(),
    ...functions.flatMap(each => [...each.parameters, ...bodiesOf(each)]),
  ];
  const sorts = new Set([
    ...problem.predicates.flatMap(each => each.sorts),
    ...subterms(formulas).map(term => term.sort),
  ]);
  const lines = [
    "; The witness holds if every check-sat answers unsat.",
    `(set-logic ALL)\n${printDatatypes(sorts, names)}`.trimEnd(),
    ...printFunctions(groups, names, budget),
  ];
  const print = (term: Term): string => printTerm(term, names, budget);
  const refute = (title: string, claims: readonly Term[]): void => {
    names.forgetVariables();
    lines.push(`; ${title.replace(/[\p{Cc}\u2028\u2029]/gu, " ")}`, "(push 1)");
    for (const each of freeVariables(claims))
      lines.push(`(declare-const ${names.variable(each)} ${printSort(each.sort, names)})`);
    for (const claim of claims) lines.push(`(assert ${print(claim)})`);
    lines.push("(check-sat)", "(pop 1)");
  };

  if (witness.verdict === "sat") {
    for (const predicate of problem.predicates)
      lines.push(printDefinition(predicate, witness.model.get(predicate)!, names, budget));
    lemmas.forEach((lemma, i) => {
      for (const { title, formula } of inductionCases(lemma, i)) refute(title, [formula]);
      lines.push(`; lemma ${i + 1} follows by structural induction`, ...lemma.map(each => `(assert ${print(each)})`));
    });
    for (const { origin, formula } of problem.assertions) refute(describeOrigin(origin), [not(formula)]);
  } else {
    for (const predicate of problem.predicates) lines.push(printDeclaration(predicate, names));
    const facts = new Map<string, Fact>();
    const follows = (step: ListedStep, premises: readonly Fact[], range: readonly Term[] = []): void => {
      const { origin, formula } = problem.assertions[step.assertion - 1];
      const claims = [...range, instanceAt(formula, step, budget), ...premises.map(factTerm), not(factTerm(step.fact))];
      refute(`step ${step.name}, by ${describeOrigin(origin)}`, claims);
    };
    const factOf = (name: string): Fact => facts.get(name)!;
    for (const listed of witness.steps) {
      if (!isRepeat(listed)) follows(listed, listed.premises.map(factOf));
      for (const claim of isRepeat(listed) ? claimsOf(listed, factOf) : []) {
        if ("step" in claim) follows(claim.step, claim.premises, [claim.range]);
        else refute(`repeat ${claim.repeat.name}: ${claim.meaning}`, [claim.range, not(claim.formula)]);
      }
      facts.set(listed.name, factAfter(listed));
    }
  }
  return `${lines.join("\n")}\n`;
}

function factTerm(fact: Fact): Term {
  return fact.predicate === GOAL ? FALSE : atomTerm(fact.predicate, termsOfFact(fact));
}

function instanceAt(formula: Term, { values }: ListedStep, budget: Budget): Term {
  const open: Variable[] = [];
  const variable = (bound: Variable): Term =>
    values.has(bound) ? valueTerm(values.get(bound)!, bound.sort) : open[open.push(freshCopy(bound)) - 1];
  const body = instance(formula, { variable }, budget);
  return quantify("forall", open, body);
}
