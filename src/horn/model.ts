import type { Budget } from "../base/budget.ts";
import { cached, unique } from "../base/collections.ts";
import { and, atomTerm, not } from "../terms/build.ts";
import type { Sort } from "../terms/sort.ts";
import { FALSE, TRUE, sameTerms, variable, type Predicate, type Term, type Variable } from "../terms/term.ts";
import { substitute, substitution } from "../terms/walk.ts";
import type { Lemma } from "./lemmas.ts";
import { GOAL, type Atom, type Clause } from "./system.ts";

/** For each predicate a formula over `parametersOf(predicate)`. One that is missing is `true`; GOAL is `false`. */
export interface Model extends ReadonlyMap<Predicate, Term> {
  /** In the order of their proofs. Each may use the earlier ones, and the clauses may use all. */
  readonly lemmas?: readonly Lemma[];
}

/** The model with further lemmas after its own. */
export function withLemmas(model: Model, lemmas: readonly Lemma[] = []): Model {
  if (lemmas.length === 0) return model;
  return Object.assign(new Map(model), { lemmas: unique([...(model.lemmas ?? []), ...lemmas]) });
}

const parameters = new WeakMap<Sort, Variable[]>();

/** The variable for an argument position, the same for every predicate, so copies of one can share formulas. */
export function parameter(index: number, sort: Sort): Variable {
  return (cached(parameters, sort, (): Variable[] => [])[index] ??= variable(`x${index}`, sort));
}

export function parametersOf(predicate: Predicate): Variable[] {
  return predicate.sorts.map((sort, index) => parameter(index, sort));
}

/** As a predicate's formula, this means "the least that its clauses allow, given the other definitions". */
export function ownClauses(predicate: Predicate): Term {
  return atomTerm(predicate, parametersOf(predicate));
}

export function isOwnClauses(model: Model, predicate: Predicate): boolean {
  const formula = model.get(predicate);
  return formula?.op === "atom" && formula.data === predicate && sameTerms(formula.args, parametersOf(predicate));
}

/** A formula over the parameters of the atom's predicate, said of the atom's arguments. */
export function instantiate(formula: Term, atom: Atom): Term {
  if (formula.op === "bool") return formula;
  return substitute(
    formula,
    atom.args.map((arg, index) => [parameter(index, arg.sort), arg]),
  );
}

export function interpret(model: Model, atom: Atom): Term {
  return atom.predicate === GOAL ? FALSE : instantiate(model.get(atom.predicate) ?? TRUE, atom);
}

/** Law: unsatisfiable exactly when the model satisfies the clause. */
export function violation(model: Model, clause: Clause): Term {
  return and([
    clause.constraint,
    ...clause.body.map(atom => interpret(model, atom)),
    not(interpret(model, clause.head)),
  ]);
}

/** The conjunction, predicate by predicate. */
export function conjoinModels(left: Model, right: Model): Model {
  const both = new Map(left);
  for (const [predicate, formula] of right) both.set(predicate, and([left.get(predicate) ?? TRUE, formula]));
  return withLemmas(withLemmas(both, left.lemmas), right.lemmas);
}

/** As `instantiate`, for many formulas that share their parts. */
export function saidOf(atom: Atom, budget?: Budget): (formula: Term) => Term {
  return substitution(
    parametersOf(atom.predicate).map((each, i) => [each, atom.args[i]]),
    budget,
  );
}
