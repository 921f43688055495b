// Derived clauses in the shapes that others expect.
import {
  EPSILON,
  GENERATED,
  GOAL_ATOM,
  isQuery,
  variablesOf,
  type Atom,
  type Clause,
  type ClauseSystem,
  type Problem,
} from "../../horn/system.ts";
import { and, atomTerm, implies, quantify } from "../../terms/build.ts";
import { FALSE, TRUE, type Term } from "../../terms/term.ts";

/** The system as if it had been read, with one assertion for each clause. */
export function problemOf(system: ClauseSystem): Problem {
  const formula = ({ predicate, args }: Atom): Term => atomTerm(predicate, args);
  const clauses = system.clauses.map((clause, i): Clause => ({
    ...clause,
    id: i + 1,
    origin: { ...clause.origin, assertion: i + 1 },
  }));
  const assertions = clauses.map(clause => ({
    origin: clause.origin,
    formula: quantify(
      "forall",
      variablesOf(clause),
      implies(and([clause.constraint, ...clause.body.map(formula)]), isQuery(clause) ? FALSE : formula(clause.head)),
    ),
  }));
  return { predicates: system.predicates, clauses, assertions };
}

/** CHC-COMP asks for one query, after the other clauses. Several derive a new predicate, and the one query is on that. */
export function withOneQuery({ predicates, clauses }: ClauseSystem, name: string): ClauseSystem {
  const rules = clauses.filter(clause => !isQuery(clause));
  const queries = clauses.filter(isQuery);
  if (queries.length <= 1) return { predicates, clauses: rules.concat(queries) };
  const head = { predicate: { name, sorts: [] }, args: [] };
  const query = { id: EPSILON, origin: GENERATED, head: GOAL_ATOM, body: [head], constraint: TRUE };
  return {
    predicates: [...predicates, head.predicate],
    clauses: rules.concat(
      queries.map(clause => ({ ...clause, head })),
      query,
    ),
  };
}
