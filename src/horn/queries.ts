// The assertions of a problem that hold a query, and the problem that asks only some of them.
import { groupBy } from "../base/collections.ts";
import { and, atomTerm, implies, quantify } from "../terms/build.ts";
import { FALSE, type Term } from "../terms/term.ts";
import { isQuery, variablesOf, type Atom, type Clause, type ClauseSystem, type Problem } from "./system.ts";

/** The query clauses, by the number of their assertion, in input order. */
export function queriesOf(system: ClauseSystem): Map<number, Clause[]> {
  return groupBy(system.clauses.filter(isQuery), clause => clause.origin.assertion);
}

/** The clause as an implication, with its variables free. */
export function implicationOf(clause: Clause): Term {
  const formula = ({ predicate, args }: Atom): Term => atomTerm(predicate, args);
  return implies(and([clause.constraint, ...clause.body.map(formula)]), isQuery(clause) ? FALSE : formula(clause.head));
}

/** The other queries are gone. Every clause and assertion keeps its number, so a derivation is one of `problem` too. */
export function onlyQueries(problem: Problem, asked: ReadonlySet<number>): Problem {
  const isDropped = (clause: Clause): boolean => isQuery(clause) && !asked.has(clause.origin.assertion);
  const clausesOf = groupBy(problem.clauses, clause => clause.origin.assertion);
  const assertions = problem.assertions.map(({ origin, formula }) => {
    const clauses = clausesOf.get(origin.assertion) ?? [];
    if (!clauses.some(isDropped)) return { origin, formula };
    const rest = clauses.filter(clause => !isQuery(clause));
    return {
      origin,
      formula: quantify("forall", [...new Set(rest.flatMap(variablesOf))], and(rest.map(implicationOf))),
    };
  });
  return { predicates: problem.predicates, clauses: problem.clauses.filter(clause => !isDropped(clause)), assertions };
}
