// Summaries are computed from the leaves up, so they also cover calls that the query never makes, which may be the
// hard ones. A polyhedral analysis from the query down bounds the calls, and the clauses are kept to those.
import { interpret } from "../../horn/model.ts";
import { isQuery, type Atom, type ClauseSystem } from "../../horn/system.ts";
import { satisfy, type Context } from "../../smt/solver.ts";
import { formulaOf, tabulate } from "../../stages/dimension/levels.ts";
import type { Transformed } from "../../reasoning/stage.ts";
import { restrict } from "../../reasoning/strengthen.ts";
import { and, implies, not } from "../../terms/build.ts";
import type { Predicate } from "../../terms/term.ts";
import { invariantsOf } from "../../reasoning/interpret/invariants.ts";

/** Undefined if the query may need every fact. */
export async function focus(system: ClauseSystem, context: Context): Promise<Transformed | undefined> {
  const invariants = await invariantsOf(system, context);
  const callers = system.clauses.flatMap(clause => {
    const constraint = and([clause.constraint, ...clause.body.map(atom => interpret(invariants, atom))]);
    const body: Atom[] = isQuery(clause) ? [] : [clause.head];
    return clause.body.map(head => ({ ...clause, head, body, constraint }));
  });
  const calls = await invariantsOf({ predicates: system.predicates, clauses: callers }, context);
  const exceptions: Predicate[] = [];
  for (const predicate of system.predicates) {
    const unneeded = and([formulaOf(invariants, predicate), not(formulaOf(calls, predicate))]);
    if ((await satisfy(unneeded, context)).status === "sat") exceptions.push(predicate);
  }
  if (exceptions.length === 0) return undefined;
  return restrict(
    system,
    clause => (isQuery(clause) ? [] : [interpret(calls, clause.head)]),
    model =>
      tabulate(system, predicate =>
        and([formulaOf(invariants, predicate), implies(formulaOf(calls, predicate), formulaOf(model, predicate))]),
      ),
  );
}
