// The proof obligations of a witness as a script for any SMT solver, so that nobody has to trust our checker either.
import type { Budget } from "../base/budget.ts";
import { printFunctions } from "../formats/smtlib/print-functions.ts";
import { printDatatypes, printDeclaration, printSort, printTerm } from "../formats/smtlib/print.ts";
import { witnessNames } from "../formats/witness/names.ts";
import { printDefinition } from "../formats/witness/print-model.ts";
import type { Witness } from "../formats/witness/read.ts";
import { termsOfLemmas } from "../horn/lemmas.ts";
import type { Fact, ListedStep } from "../horn/listing.ts";
import { isOwnClauses, type Model } from "../horn/model.ts";
import { GOAL, type Problem } from "../horn/system.ts";
import { instance } from "../kernel/instance.ts";
import { obligationsOf } from "../kernel/model.ts";
import { claimsOf, factAfter, isRepeat, termsOfFact } from "../kernel/repeats.ts";
import { describeOrigin } from "../kernel/report.ts";
import { atomTerm, not, quantify } from "../terms/build.ts";
import { valueTerm } from "../terms/evaluate.ts";
import { bodiesOf, definitionOf, functionGroups } from "../terms/functions.ts";
import { FALSE, type DefinedFunction, type Term, type Variable } from "../terms/term.ts";
import { freeVariables, freshCopy, subterms } from "../terms/walk.ts";

/** Law: the witness holds when every `check-sat` answers `unsat`. It must have passed `checkDefinitions` or `checkShape`. */
export function printObligations(
  problem: Problem,
  witness: Exclude<Witness, { verdict: "unbounded" }>,
  budget: Budget,
): string {
  const names = witnessNames(problem, "portable");
  const model: Model = witness.verdict === "sat" ? witness.model : new Map();
  const stated = [...problem.assertions.map(each => each.formula), ...model.values(), ...termsOfLemmas(model.lemmas)];
  const groups = functionGroups(stated);
  const functions = groups.flat().map(definitionOf);
  const formulas = [...stated, ...functions.flatMap(each => [...each.parameters, ...bodiesOf(each)])];
  const sorts = new Set([
    ...problem.predicates.flatMap(each => each.sorts),
    ...subterms(formulas).map(term => term.sort),
  ]);
  const lines = [
    "; The witness holds if every check-sat answers unsat.",
    `(set-logic ALL)\n${printDatatypes(sorts, names)}`.trimEnd(),
  ];
  for (const target of groups.flat()) names.function(target);
  const defined = new Set<DefinedFunction>();
  // An endless definition would make every later answer `unsat`, so each comes after the proof that it terminates.
  const defineFor = (terms: readonly Term[]): void => {
    const missing = functionGroups(terms).filter(([first]) => !defined.has(first));
    for (const target of missing.flat()) defined.add(target);
    lines.push(...printFunctions(missing, names, budget));
  };
  const print = (term: Term): string => printTerm(term, names, budget);
  const refute = (title: string, claims: readonly Term[]): void => {
    defineFor(claims);
    names.forgetVariables();
    lines.push(`; ${title.replace(/[\p{Cc}\u2028\u2029]/gu, " ")}`, "(push 1)");
    for (const each of freeVariables(claims))
      lines.push(`(declare-const ${names.variable(each)} ${printSort(each.sort, names)})`);
    for (const claim of claims) lines.push(`(assert ${print(claim)})`);
    lines.push("(check-sat)", "(pop 1)");
  };

  if (witness.verdict === "sat") {
    const least = problem.predicates.filter(predicate => isOwnClauses(model, predicate));
    for (const predicate of least) lines.push(printDeclaration(predicate, names));
    const obligations = obligationsOf(problem, model, budget);
    // An assertion that holds trivially has no obligation.
    const firstClause = obligations.find(each => each.assertion);
    for (const obligation of obligations) {
      const { title, formula, known, assertion } = obligation;
      for (const predicate of obligation === firstClause ? problem.predicates : []) {
        if (least.includes(predicate)) continue;
        defineFor([model.get(predicate)!]);
        lines.push(printDefinition(predicate, model.get(predicate)!, names, budget));
      }
      refute(title, [...known, assertion && least.length === 0 ? not(assertion.formula) : formula]);
    }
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
