import type { Budget } from "../../base/budget.ts";
import { cached } from "../../base/collections.ts";
import { GaveUp } from "../../base/errors.ts";
import type { Step } from "../../horn/derivation.ts";
import { termsOf, variablesOf, type Atom, type Clause } from "../../horn/system.ts";
import { and, eq } from "../../terms/build.ts";
import { definedness } from "../../terms/definedness.ts";
import type { Assignment, Value } from "../../terms/evaluate.ts";
import { anyValue } from "../../terms/inhabitant.ts";
import { BOOL } from "../../terms/sort.ts";
import { variable, type Predicate, type Term, type Variable } from "../../terms/term.ts";
import { freshCopy, substitution, subterms } from "../../terms/walk.ts";

/** A place in an unrolling for one fact of a predicate. It holds a derived fact when `active` is true. */
export interface Place {
  readonly predicate: Predicate;
  readonly active: Variable;
  readonly args: readonly Variable[];
}

export function newPlace(predicate: Predicate): Place {
  return { predicate, active: variable("active", BOOL), args: predicate.sorts.map(sort => variable("x", sort)) };
}

/** One use of a clause in an unrolling. */
export interface Copy {
  readonly clause: Clause;
  readonly head: readonly Variable[];
  readonly formula: Term;
  /** The variable that stands for each of `variablesOf(clause)`. */
  readonly variables: readonly Variable[];
  /** Says a term over the clause's variables of this copy. */
  readonly rename: (term: Term) => Term;
}

const safeConstraints = new WeakMap<Clause, Term>();

/** The constraint, restricted to where no unspecified value matters: a counterexample may depend on none. */
export function safeConstraint(clause: Clause): Term {
  return cached(safeConstraints, clause, () => and([clause.constraint, ...termsOf(clause).map(definedness)]));
}

const sizes = new WeakMap<Clause, number>();

/** The number of distinct terms, which is what one copy costs. */
export function sizeOf(clause: Clause): number {
  return cached(sizes, clause, () => subterms(termsOf(clause)).length);
}

/** Counts the terms of an unrolling. Either throw leaves it half built, so `budget` must be one whose end is final. */
export class Gauge {
  size = 0;

  constructor(private readonly budget: Budget) {}

  add(terms: number): void {
    this.budget.tick(terms);
    this.size += terms;
    if (this.budget.effort.exceeds("unrolledTerms", this.size)) throw new GaveUp("the unrolling is too large");
  }

  /** Charges for one query: even an easy one walks over much of the solver. */
  charge(): void {
    this.budget.tick(1 + (this.size >> 5));
  }
}

/** The clause over new variables, deriving `head` from `body`. A variable that is an argument takes that argument's name. */
export function copyClause(clause: Clause, head: readonly Variable[], body: readonly (readonly Variable[])[]): Copy {
  const names = new Map<Term, Variable>();
  const links: [Term, Variable][] = [];
  const connect = (atom: Atom, places: readonly Variable[]): void =>
    atom.args.forEach((arg, i) => {
      if (arg.op === "var" && !names.has(arg)) names.set(arg, places[i]);
      else links.push([arg, places[i]]);
    });
  clause.body.forEach((atom, i) => connect(atom, body[i]));
  connect(clause.head, head);
  const variables = variablesOf(clause).map(each => cached(names, each, () => freshCopy(each)));
  const rename = substitution(names);
  const formula = and([rename(safeConstraint(clause)), ...links.map(([arg, place]) => eq(place, rename(arg)))]);
  return { clause, head, formula, variables, rename };
}

/** A solver's model leaves out the variables that it never saw. */
export function valueIn(model: Assignment, unknown: Variable): Value {
  return model.get(unknown) ?? anyValue(unknown.sort);
}

export function stepOf(copy: Copy, model: Assignment, premises: readonly Step[]): Step {
  return {
    clause: copy.clause,
    fact: copy.head.map(each => valueIn(model, each)),
    premises,
    values: new Map(variablesOf(copy.clause).map((each, i) => [each, valueIn(model, copy.variables[i])])),
  };
}
