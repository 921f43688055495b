// From summaries that keep growing to an invariant. Each predicate has one case for each of its clauses. A case starts
// as the convex hull of what its clause has given so far, and loses each literal that a further fact of the clause breaks.
import { unique } from "../../base/collections.ts";
import { interpret, parametersOf, type Model } from "../../horn/model.ts";
import { clausesByBody, clausesByHead, isQuery, type Clause, type ClauseSystem } from "../../horn/system.ts";
import { Polyhedron } from "../../polyhedra/polyhedron.ts";
import { satisfy, type Context } from "../../smt/solver.ts";
import { and, le, not, or } from "../../terms/build.ts";
import { completingEvaluator } from "../../terms/evaluate.ts";
import { comparisonOf } from "../../terms/linear.ts";
import { isNumeric } from "../../terms/sort.ts";
import { FALSE, type Predicate, type Term } from "../../terms/term.ts";
import { conjuncts, substitution } from "../../terms/walk.ts";
import { Dimensions, rowTerm } from "../../reasoning/interpret/rows.ts";
import type { Summaries } from "./summaries.ts";

/** The literals of this many cubes, the newest, are candidates beside the hull. */
const QUOTED_CUBES = 4;

/** Law: the result satisfies every clause but the queries. Undefined if the solver cannot tell. */
export async function extrapolate(
  system: ClauseSystem,
  summaries: Summaries,
  context: Context,
): Promise<Model | undefined> {
  const rules = system.clauses.filter(clause => !isQuery(clause));
  const definitions = clausesByHead(system);
  const users = clausesByBody({ ...system, clauses: rules });
  const cases = new Map<Clause, Term[]>();
  const model = new Map<Predicate, Term>();
  const update = (predicate: Predicate): void =>
    void model.set(predicate, or((definitions.get(predicate) ?? []).map(clause => and(cases.get(clause)!))));

  for (const predicate of system.predicates) {
    const found = summaries.casesOf(predicate);
    const all = found.map(({ formula }) => formula);
    const common = candidatesOf(all, predicate, context);
    for (const clause of definitions.get(predicate) ?? []) {
      const own = found.filter(each => each.clause.id === clause.id).map(({ formula }) => formula);
      cases.set(clause, unique([...candidatesOf(own, predicate, context), ...common]));
    }
    update(predicate);
  }

  const pending = new Set(rules);
  for (const clause of pending) {
    pending.delete(clause);
    const { predicate, args } = clause.head;
    const ofHead = substitution(parametersOf(predicate).map((each, i) => [each, args[i]]));
    const body = clause.body.map(atom => interpret(model, atom));
    const outcome = await satisfy(and([clause.constraint, ...body, not(interpret(model, clause.head))]), context);
    if (outcome.status === "unknown") return undefined;
    if (outcome.status === "unsat") continue;
    const evaluate = completingEvaluator(outcome.model);
    cases.set(
      clause,
      cases.get(clause)!.filter(literal => evaluate(ofHead(literal))),
    );
    update(predicate);
    for (const each of [clause, ...(users.get(predicate) ?? [])]) pending.add(each);
  }
  return model;
}

function candidatesOf(cubes: readonly Term[], predicate: Predicate, { budget }: Context): Term[] {
  if (cubes.length === 0) return [FALSE];
  const dimensions = new Dimensions(predicate);
  let hull = Polyhedron.EMPTY;
  for (const cube of cubes) {
    const comparisons = conjuncts(cube).flatMap(literal => comparisonOf(literal) ?? []);
    const plain = comparisons.filter(({ form }) => [...form.coefficients.keys()].every(key => key.op === "var"));
    hull = hull.hull(Polyhedron.of(plain.flatMap(comparison => dimensions.rows(comparison))), budget);
  }
  const literals = [
    ...hull.constraints(budget).map(row => rowTerm(predicate, row)),
    ...cubes.slice(-QUOTED_CUBES).flatMap(conjuncts),
  ];
  return literals.flatMap(literal => {
    const [left, right] = literal.args;
    return literal.op === "=" && isNumeric(left.sort) ? [le(left, right), le(right, left)] : [literal];
  });
}
