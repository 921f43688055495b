// The replies to `get-value` and `eval`: what a term comes to in a model.
import { GaveUp } from "../base/errors.ts";
import { printSortedVariables, printTerm } from "../formats/smtlib/print-term.ts";
import { witnessNames } from "../formats/witness/names.ts";
import { printValue } from "../formats/witness/print.ts";
import { interpret, isOwnClauses, parametersOf, type Model } from "../horn/model.ts";
import { implicationOf } from "../horn/queries.ts";
import { GENERATED, GOAL_ATOM, variablesOf, type Atom, type Clause, type Problem } from "../horn/system.ts";
import type { Verdict } from "../portfolio/result.ts";
import { eliminateQuantifiers } from "../smt/projection/eliminate.ts";
import { satisfy, type Context } from "../smt/solver.ts";
import { and, bool, eq, not, quantify } from "../terms/build.ts";
import { evaluator, valueTerm } from "../terms/evaluate.ts";
import { TRUE, variable, type Predicate, type Term } from "../terms/term.ts";
import { isLinearOperator } from "../terms/theory.ts";
import { freeVariables, isQuantifier, rewrite, subterms } from "../terms/walk.ts";

export interface Valuation {
  readonly problem: Problem;
  readonly model: Model;
  readonly context: Context;
  decide(problem: Problem): Promise<Verdict>;
}

/** Throws GaveUp if the model does not settle the value, as with a division by zero, or no solver finds it. */
export async function valueText(term: Term, valuation: Valuation): Promise<string> {
  const { problem, model, context } = valuation;
  const meanings = new Map<Term, Term>();
  for (const part of subterms([term])) {
    if (part.op !== "atom" || !isOwnClauses(model, part.data)) continue;
    meanings.set(part, bool(await isDerivable({ predicate: part.data, args: part.args }, valuation)));
  }
  const interpreted = rewrite(
    term,
    part => (part.op === "atom" ? interpret(model, { predicate: part.data, args: part.args }) : part),
    meanings,
    context.budget,
  );
  const terms = subterms([interpreted]);
  const isLinear = terms.every(each => isQuantifier(each) || isLinearOperator(each));
  const plain = isLinear ? await eliminateQuantifiers(interpreted, context) : interpreted;
  let value = evaluator(new Map())(plain);
  if (value === undefined) {
    const result = variable("value", term.sort);
    const some = await satisfy(eq(result, plain), context);
    value = some.status === "sat" ? some.model.get(result) : undefined;
    if (value === undefined) throw new GaveUp(some.status === "unknown" ? some.reason : "no solver found it");
    const other = await satisfy(not(eq(valueTerm(value, term.sort), plain)), context);
    if (other.status !== "unsat") throw new GaveUp(other.status === "sat" ? "the model leaves it open" : other.reason);
  }
  return printValue(value, term.sort, witnessNames(problem));
}

/** As z3 gives the value of a predicate without its arguments. */
export function lambdaText(predicate: Predicate, { problem, model }: Valuation): string {
  if (isOwnClauses(model, predicate)) throw new GaveUp("the model gives it no formula");
  const names = witnessNames(problem);
  const parameters = printSortedVariables(parametersOf(predicate), names);
  return `(lambda ${parameters} ${printTerm(model.get(predicate) ?? TRUE, names)})`;
}

/** A predicate that the model defines by its own clauses holds of what they derive, given the other definitions. */
async function isDerivable(atom: Atom, { problem, model, decide }: Valuation): Promise<boolean> {
  if (freeVariables(atom.args).length > 0 || subterms(atom.args).some(part => part.op === "atom"))
    throw new GaveUp(`the model gives ${atom.predicate.name} no formula, so it takes only values`);
  const isLeast = ({ predicate }: Atom): boolean => isOwnClauses(model, predicate);
  const rules = problem.clauses
    .filter(clause => isLeast(clause.head))
    .map(({ head, body, constraint }) => ({
      head,
      body: body.filter(isLeast),
      constraint: and([constraint, ...body.filter(each => !isLeast(each)).map(each => interpret(model, each))]),
    }));
  const clauses = [...rules, { head: GOAL_ATOM, body: [atom], constraint: TRUE }].map((clause, i): Clause => ({
    ...clause,
    id: i + 1,
    origin: { ...GENERATED, assertion: i + 1 },
  }));
  const assertions = clauses.map(clause => ({
    origin: clause.origin,
    formula: quantify("forall", variablesOf(clause), implicationOf(clause)),
  }));
  const verdict = await decide({ predicates: problem.predicates, clauses, assertions });
  if (verdict === "unknown") throw new GaveUp(`no engine decided whether ${atom.predicate.name} holds there`);
  return verdict === "unsat";
}
