import { cached, groupBy } from "../base/collections.ts";
import type { Position } from "../base/errors.ts";
import { functionGroups, hasFunctions } from "../terms/functions.ts";
import type { DefinedFunction, Predicate, Term, Variable } from "../terms/term.ts";
import { isSizeFunction } from "../terms/theories/size.ts";
import { freeVariables, freshCopy, substitution } from "../terms/walk.ts";

/** The arguments are any terms. */
export interface Atom {
  readonly predicate: Predicate;
  readonly args: readonly Term[];
}

/** `false` as a predicate, so that a query is a clause like any other. It stands in no body. */
export const GOAL: Predicate = { name: "false", sorts: [] };
export const GOAL_ATOM: Atom = { predicate: GOAL, args: [] };

/** The place in the input that a clause comes from. */
export interface Origin extends Position {
  /** Counts the input's assertions (or rules) from 1. */
  readonly assertion: number;
  /** Its `:named` label, or the name of its rule. */
  readonly label?: string;
}

/** head ← constraint, body. The constraint is any term without predicates. */
export interface Clause {
  /** Its symbol in trace trees: the clauses as read count from 1, and a copy keeps the id of its source. 0 marks an ε clause. */
  readonly id: number;
  readonly origin: Origin;
  readonly head: Atom;
  readonly body: readonly Atom[];
  readonly constraint: Term;
}

export const EPSILON = 0;
/** The origin of a clause that no assertion gave rise to. */
export const GENERATED: Origin = { assertion: 0, line: 0, column: 0 };

/** Immutable. Clauses may share variables, so rename a clause before combining it with another. */
export interface ClauseSystem {
  /** All that the clauses use, and perhaps more; never GOAL. */
  readonly predicates: readonly Predicate[];
  readonly clauses: readonly Clause[];
}

/** A closed formula of the input as it was read, with its predicates as `atom` terms. */
export interface Assertion {
  readonly origin: Origin;
  readonly formula: Term;
}

/**
 * What a user asked. `assertions[i].origin.assertion` is i + 1, and `clauses[i].id` is i + 1.
 * The variables of a clause are the very variables that its assertion binds.
 */
export interface Problem extends ClauseSystem {
  readonly assertions: readonly Assertion[];
}

export function termsOf(clause: Clause): Term[] {
  return [...clause.head.args, ...clause.body.flatMap(atom => atom.args), clause.constraint];
}

const knownVariables = new WeakMap<Clause, readonly Variable[]>();

/** The free variables, in order of first occurrence. */
export function variablesOf(clause: Clause): readonly Variable[] {
  let variables = knownVariables.get(clause);
  if (!variables) knownVariables.set(clause, (variables = freeVariables(termsOf(clause))));
  return variables;
}

export function mapTerms(clause: Clause, change: (term: Term) => Term): Clause {
  const mapAtom = ({ predicate, args }: Atom): Atom => ({ predicate, args: args.map(arg => change(arg)) });
  return {
    ...clause,
    head: mapAtom(clause.head),
    body: clause.body.map(mapAtom),
    constraint: change(clause.constraint),
  };
}

/** A copy over new variables. `variables[i]` stands for `variablesOf(original)[i]`. */
export function renamed(original: Clause): { clause: Clause; variables: Variable[] } {
  const old = variablesOf(original);
  const variables = old.map(freshCopy);
  return { clause: mapTerms(original, substitution(old.map((each, i) => [each, variables[i]]))), variables };
}

export function isQuery(clause: Clause): boolean {
  return clause.head.predicate === GOAL;
}

export function isLinear(system: ClauseSystem): boolean {
  return system.clauses.every(clause => clause.body.length <= 1);
}

export function clausesByHead(system: ClauseSystem): Map<Predicate, Clause[]> {
  return groupBy(system.clauses, clause => clause.head.predicate);
}

/** For each predicate, the clauses that have it in their body, each once. */
export function clausesByBody(system: ClauseSystem): Map<Predicate, Clause[]> {
  const users = new Map<Predicate, Clause[]>();
  for (const clause of system.clauses) {
    for (const { predicate } of clause.body) {
      const list = users.get(predicate);
      if (!list) users.set(predicate, [clause]);
      else if (list[list.length - 1] !== clause) list.push(clause);
    }
  }
  return users;
}

const knownFunctions = new WeakMap<ClauseSystem, DefinedFunction[]>();

/** The functions that the input defines and uses, each after those that it calls. */
export function inputFunctions(system: ClauseSystem | Problem): DefinedFunction[] {
  return cached(knownFunctions, system, () => {
    if (!hasFunctions()) return [];
    const terms =
      "assertions" in system ? system.assertions.map(each => each.formula) : system.clauses.flatMap(termsOf);
    return functionGroups(terms)
      .flat()
      .filter(each => !isSizeFunction(each));
  });
}
