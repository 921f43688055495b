// Predicates, clauses and problems, as the builder's callers write them.
import { groupBy, unique } from "../../base/collections.ts";
import { InputError, UsageError } from "../../base/errors.ts";
import { DEFAULT_LIMITS } from "../../base/limits.ts";
import { Clausifier } from "../../formats/smtlib/clausify.ts";
import type { Assertion, Clause, Origin, Problem } from "../../horn/system.ts";
import { and, atomTerm, implies, quantify } from "../../terms/build.ts";
import { forgetTermsWith, type Predicate as Relation, type Term } from "../../terms/term.ts";
import { freeVariables, subterms } from "../../terms/walk.ts";
import { Expression, termOf, type Operand } from "./expressions.ts";
import { Bool, expectName, expectSort, type Sort } from "./sorts.ts";

export interface Predicate<S extends readonly Sort[]> {
  (...args: { [I in keyof S]: Operand<S[I]["kind"]> }): Expression<"Bool">;
  /** The key of its formula in a model. */
  readonly relation: Relation;
}

export function predicate<const S extends readonly Sort[]>(name: string, sorts: S): Predicate<S> {
  const relation = {
    name: expectName(name, "a predicate"),
    sorts: sorts.map(sort => expectSort(sort, `the predicate ${name}`)),
  };
  const atom = (...args: readonly Operand[]): Expression<"Bool"> => {
    if (args.length !== sorts.length)
      throw new UsageError(`${name} takes ${sorts.length} arguments, not ${args.length}`);
    return new Expression(
      atomTerm(
        relation,
        args.map((arg, i) => termOf(arg, sorts[i], `argument ${i + 1} of ${name}`)),
      ),
    );
  };
  return Object.assign(atom, { relation }) as unknown as Predicate<S>;
}

/** An implication that holds for all values of its variables. */
export interface Rule {
  readonly implication: Term;
  readonly name?: string;
}

/** `head` holds wherever all of `body` does. */
export function rule(head: Operand<"Bool">, body: readonly Operand<"Bool">[] = [], name?: string): Rule {
  if (!Array.isArray(body)) throw new UsageError("the body of a rule is a list of formulas");
  const premises = body.map((part, i) => termOf(part, Bool, `part ${i + 1} of a body`));
  return {
    implication: implies(and(premises), termOf(head, Bool, "the head of a rule")),
    name: name && expectName(name, "a rule"),
  };
}

/** All of `body` never holds together. */
export function query(body: readonly Operand<"Bool">[], name?: string): Rule {
  return rule(false, body, name);
}

function expectDistinctNames<T>(things: readonly T[], nameOf: (thing: T) => string, what: string): void {
  for (const [name, same] of groupBy(things, nameOf))
    if (same.length > 1) throw new UsageError(`${what} called ${name}`);
}

/** Witnesses number the rules from 1, in this order. */
export function problem(rules: readonly Rule[]): Problem {
  const clausifier = new Clausifier(DEFAULT_LIMITS.clauses);
  const assertions: Assertion[] = [];
  const clauses: Clause[] = [];
  for (const { implication, name } of rules) {
    const number = assertions.length + 1;
    const where = `rule ${number}${name === undefined ? "" : ` (${name})`}`;
    if (!implication) throw new UsageError(`${where} was not made by rule or query`);
    const variables = freeVariables([implication]);
    expectDistinctNames(variables, each => each.data, `${where} has two variables`);
    const origin: Origin = { assertion: number, line: number, column: 1, ...(name && { label: name }) };
    const formula = quantify("forall", variables, implication);
    try {
      for (const shape of clausifier.clauses(formula, origin, clauses.length))
        clauses.push({ ...shape, id: clauses.length + 1, origin });
    } catch (error) {
      throw error instanceof InputError ? new UsageError(`${where}: ${error.detail}`) : error;
    }
    assertions.push({ origin, formula });
  }
  const terms = subterms(assertions.map(({ formula }) => formula));
  const predicates = unique(terms.flatMap(term => (term.op === "atom" ? [term.data] : [])));
  expectDistinctNames(predicates, each => each.name, "there are two predicates");
  return forgetTermsWith({ predicates, clauses, assertions });
}
