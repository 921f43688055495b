// Our witnesses in the forms that z3 prints, for clients that parse those. The results end without a newline.
import { cached } from "../base/collections.ts";
import { stepsOf, type Derivation, type Step } from "../horn/derivation.ts";
import { parametersOf, type Model } from "../horn/model.ts";
import { isQuery, variablesOf, type Atom, type Clause, type Problem } from "../horn/system.ts";
import { and, atomTerm } from "../terms/build.ts";
import type { Value } from "../terms/evaluate.ts";
import { functionGroups } from "../terms/functions.ts";
import { TRUE, type Predicate, type Term, type Variable } from "../terms/term.ts";
import { conjuncts, subterms } from "../terms/walk.ts";
import { Names } from "./smtlib/names.ts";
import { printFunctions } from "./smtlib/print-functions.ts";
import { applied, printSortedVariables, printTerm } from "./smtlib/print-term.ts";
import { printModel } from "./witness/print-model.ts";
import { printFact, printValue } from "./witness/print.ts";

/** z3 derives this predicate in place of `false`, and refutes it in a last step. */
function goalName({ predicates }: Problem): string {
  let number = 0;
  while (predicates.some(({ name }) => name === `query!${number}`)) number++;
  return `query!${number}`;
}

function closed(variables: readonly Variable[], body: string, names: Names): string {
  return variables.length === 0 ? body : `(forall ${printSortedVariables(variables, names)} ${body})`;
}

function printRule(clause: Clause, goal: string, names: Names): string {
  const formula = ({ predicate, args }: Atom): Term => atomTerm(predicate, args);
  names.forgetVariables();
  const body = and([...clause.body.map(formula), clause.constraint]);
  const head = isQuery(clause) ? goal : printTerm(formula(clause.head), names);
  return closed(variablesOf(clause), body === TRUE ? head : `(=> ${printTerm(body, names)} ${head})`, names);
}

/** A proof term: one hyper-resolution for each step, which ends in the step's fact. */
export function printRefutation(problem: Problem, derivation: Derivation): string {
  const names = new Names("user", problem);
  const goal = goalName(problem);
  const bindings: string[] = [];
  // SMT-LIB reserves the symbols that begin with @, so none of the user's is hidden.
  const bind = (text: string): string => `@x${bindings.push(`(let ((@x${bindings.length + 1} ${text}))`)}`;
  const rules = new Map<Clause, string>();
  const proofs = new Map<Step, string>();
  for (const step of stepsOf(derivation)) {
    const { clause, premises } = step;
    const rule = cached(rules, clause, () => bind(`(asserted ${printRule(clause, goal, names)})`));
    const fact = isQuery(clause) ? goal : printFact({ predicate: clause.head.predicate, args: step.fact }, names);
    const positions = premises.map((_, i) => ` 0 ${i + 1}`).join("");
    const parts = [rule, ...premises.map(premise => proofs.get(premise)!), fact];
    proofs.set(step, bind(applied(`(_ hyper-res 0 0${positions})`, parts)));
  }
  const last = `(mp ${proofs.get(derivation)} (asserted (=> ${goal} false)) false)`;
  return `${bindings.join("\n")}\n${last}${")".repeat(bindings.length)}`;
}

/** The reply to `get-proof`. */
export function printProof(problem: Problem, derivation: Derivation): string {
  return `((set-logic HORN)\n(declare-fun ${goalName(problem)} () Bool)\n(proof\n${printRefutation(problem, derivation)}))`;
}

/** What `:print-certificate` prints when the query is unreachable: an equation for each relation. */
export function printCertificate(problem: Problem, model: Model): string {
  const names = new Names("user", problem);
  const functions = printFunctions(functionGroups([...model.values()]), names);
  const equations = problem.predicates.map(predicate => {
    names.forgetVariables();
    const parameters = parametersOf(predicate);
    const atom = applied(
      names.predicate(predicate),
      parameters.map(each => names.variable(each)),
    );
    return closed(parameters, `(= ${atom} ${printTerm(model.get(predicate) ?? TRUE, names)})`, names);
  });
  const whole = equations.length > 1 ? `(and ${equations.join("\n     ")})` : (equations[0] ?? "true");
  return [...functions, whole].join("\n");
}

/** What `:print-answer` prints under the Datalog engine: the tuples as a formula, in which `(:var i)` is column i. */
export function printTuples(problem: Problem, { sorts }: Predicate, tuples: readonly (readonly Value[])[]): string {
  const names = new Names("user", problem);
  const rows = tuples.map(tuple => {
    const cells = tuple.map((value, i) => `(= (:var ${i}) ${printValue(value, sorts[i], names)})`);
    return cells.length > 1 ? applied("and", cells) : (cells[0] ?? "true");
  });
  return rows.length > 1 ? `(or ${rows.join("\n    ")})` : (rows[0] ?? "false");
}

/**
 * z3's models have only a formula for each predicate, and clients such as solc refuse anything else. Undefined if this one has no more.
 * Otherwise the invariants that can be said so: they hold of every derivable fact, but need not be a model.
 */
export function printPlainInvariants(problem: Problem, model: Model): string | undefined {
  const isPlain = (formula: Term): boolean =>
    subterms([formula]).every(term => term.op !== "call" && term.op !== "atom");
  if (!model.lemmas?.length && [...model.values()].every(isPlain)) return undefined;
  const plain = new Map([...model].map(([predicate, formula]) => [predicate, and(conjuncts(formula).filter(isPlain))]));
  return printModel(problem, plain);
}
