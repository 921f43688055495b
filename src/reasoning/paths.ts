// A clause as its paths: conjunctions of literals without `ite`, in which each variable that an equation defines is replaced.
import type { Budget } from "../base/budget.ts";
import { postorder } from "../base/graph.ts";
import { mapSteps, type Step } from "../horn/derivation.ts";
import { definitionsIn } from "../horn/local-definitions.ts";
import { mapTerms, termsOf, variablesOf, type Clause, type ClauseSystem } from "../horn/system.ts";
import { and, eq, not } from "../terms/build.ts";
import { completingEvaluator, type Assignment } from "../terms/evaluate.ts";
import { anyValue } from "../terms/inhabitant.ts";
import { addLinear, comparisonOf, hasOnlyIntKeys, linearForm, linearTerm, normalize } from "../terms/linear.ts";
import { Rational } from "../terms/rational.ts";
import { INT } from "../terms/sort.ts";
import { FALSE, NO_ARGS, TRUE, sameTerms, type Term, type Variable } from "../terms/term.ts";
import { conjuncts, disjuncts, freeVariables, isQuantifier, substitution } from "../terms/walk.ts";
import type { Transformed } from "./stage.ts";
import { valueIn } from "./unroll/copy.ts";

const MOST_PATHS = 64;

export interface Path {
  readonly clause: Clause;
  /** The variables that were replaced. Each is a term in those that come after it, and in the path's own. */
  readonly definitions: readonly (readonly [Variable, Term])[];
}

/** Law: together they derive what the clause does. A clause with too many stays whole. */
export function pathsOf(clause: Clause, budget: Budget, most = MOST_PATHS): Path[] {
  const whole = solvedPath({ clause, definitions: [] }, budget);
  const paths: Path[] = [];
  const pending = [whole];
  for (let visited = 0, path = pending.pop(); path; path = pending.pop()) {
    if (path.clause.constraint === FALSE) continue;
    const cases = casesOf(path.clause, budget);
    if (!cases) paths.push(path);
    for (const each of cases?.reverse() ?? []) pending.push(solvedPath({ ...path, clause: each }, budget));
    if (paths.length > most || ++visited > 8 * most) return [whole];
  }
  return paths;
}

/** Leaves out the paths that derive one of their premises. */
export function splitPaths(old: ClauseSystem, budget: Budget, most?: number): Transformed {
  const sources = new Map<Clause, [Clause, Path]>();
  for (const source of old.clauses)
    for (const path of pathsOf(source, budget, most))
      if (!isIdle(path.clause)) sources.set(path.clause, [source, path]);
  return {
    system: { predicates: old.predicates, clauses: [...sources.keys()] },
    modelBack: async model => model,
    forward: model => model,
    derivationBack: async derivation =>
      mapSteps<Step>(derivation, (step, premises) => {
        const [clause, path] = sources.get(step.clause)!;
        return { clause, premises, fact: step.fact, values: valuesOf(clause, path, step.values) };
      }),
  };
}

/** The values of a clause's variables, from those of one of its paths. */
export function valuesOf(source: Clause, { definitions }: Path, given: Assignment): Assignment {
  const values = new Map(given);
  const evaluate = completingEvaluator(values);
  for (const [each, term] of definitions.toReversed()) values.set(each, evaluate(term) ?? anyValue(each.sort));
  return new Map(variablesOf(source).map(each => [each, valueIn(values, each)]));
}

function isIdle({ head, body }: Clause): boolean {
  return body.some(atom => atom.predicate === head.predicate && sameTerms(atom.args, head.args));
}

function casesOf(clause: Clause, budget: Budget): Clause[] | undefined {
  const literals = conjuncts(clause.constraint);
  const choice = literals.find(each => disjuncts(each).length > 1);
  if (choice)
    return disjuncts(choice).map(option => ({
      ...clause,
      constraint: and(literals.map(each => (each === choice ? option : each))),
    }));
  const outside = postorder(termsOf(clause), term => (isQuantifier(term) ? NO_ARGS : term.args));
  const test = outside.find(term => term.op === "ite")?.args[0];
  if (!test) return undefined;
  return [TRUE, FALSE].map(value => {
    const decided = mapTerms(clause, substitution([[test, value]], budget));
    return { ...decided, constraint: and([eq(test, value), decided.constraint]) };
  });
}

/** The clause without the variables that its equations define. */
export function withoutDefinitions(clause: Clause, budget: Budget): Clause {
  return solvedPath({ clause, definitions: [] }, budget, new Set()).clause;
}

export function solvedPath(
  path: Path,
  budget: Budget,
  kept = new Set(path.clause.body.flatMap(atom => atom.args)),
): Path {
  let { clause } = path;
  const definitions = [...path.definitions];
  for (;;) {
    const found = definitionsIn(clause.constraint, kept);
    if (found.length === 0) found.push(...linearDefinitionIn(clause.constraint, kept));
    if (found.length === 0) break;
    const values = new Map<Term, Term>();
    for (const [each, term] of found) values.set(each, substitution(values, budget)(term));
    definitions.push(...(values as Map<Variable, Term>));
    const put = substitution(values, budget);
    clause = mapTerms(clause, put);
    clause = { ...clause, constraint: and(conjuncts(clause.constraint).filter(each => !isIdentity(each))) };
  }
  const literals = new Set(conjuncts(clause.constraint));
  const isAbsurd = [...literals].some(each => literals.has(not(each)));
  return { clause: { ...clause, constraint: isAbsurd ? FALSE : and([...literals]) }, definitions };
}

function isIdentity(literal: Term): boolean {
  const comparison = literal.op === "=" && comparisonOf(literal);
  return typeof comparison === "object" && normalize(comparison) === true;
}

function linearDefinitionIn(formula: Term, kept: ReadonlySet<Term>): [Variable, Term][] {
  for (const literal of conjuncts(formula)) {
    const form = literal.op === "=" ? comparisonOf(literal)?.form : undefined;
    if (!form) continue;
    const inside = new Set(freeVariables([...form.coefficients.keys()].filter(key => key.op !== "var")));
    const isWhole = hasOnlyIntKeys(form) && [form.constant, ...form.coefficients.values()].every(c => c.isInteger);
    for (const [key, factor] of form.coefficients) {
      if (key.op !== "var" || kept.has(key) || inside.has(key)) continue;
      if (key.sort === INT && !(isWhole && factor.abs().isOne)) continue;
      return [[key, linearTerm(addLinear(linearForm(key), form, Rational.MINUS_ONE.div(factor)), key.sort)]];
    }
  }
  return [];
}
