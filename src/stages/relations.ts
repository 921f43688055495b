// The input's recursive functions become predicates for their graphs. What a model says of one goes back as a lemma.
import { Budget } from "../base/budget.ts";
import { GaveUp } from "../base/errors.ts";
import { dependencyOrder } from "../horn/dependencies.ts";
import { mapSteps, type Step } from "../horn/derivation.ts";
import { termsOfLemmas, type Lemma, type Statement } from "../horn/lemmas.ts";
import { withEquations } from "../horn/local-definitions.ts";
import { interpret, isOwnClauses, parametersOf, withLemmas } from "../horn/model.ts";
import {
  EPSILON,
  GENERATED,
  inputFunctions,
  mapTerms,
  termsOf,
  variablesOf,
  type Atom,
  type Clause,
  type ClauseSystem,
} from "../horn/system.ts";
import { isImplicit } from "../reasoning/own-clauses.ts";
import { pathsOf } from "../reasoning/paths.ts";
import type { Transformed } from "../reasoning/stage.ts";
import { valueIn } from "../reasoning/unroll/copy.ts";
import { add, and, atomTerm, eq, implies, int, ite, le, not } from "../terms/build.ts";
import { call, definitionOf, isRecursive, unfold, type Call } from "../terms/functions.ts";
import { asTest } from "../terms/measures.ts";
import { BOOL, type Datatype } from "../terms/sort.ts";
import { FALSE, TRUE, variable, type DefinedFunction, type Predicate, type Term } from "../terms/term.ts";
import { isConstructor } from "../terms/theories/datatypes.ts";
import { sizeFunction } from "../terms/theories/size.ts";
import { conjuncts, freeVariables, freshCopy, isQuantifier, rewrite, substitute, subterms } from "../terms/walk.ts";

export function asRelations(old: ClauseSystem, budget: Budget): Transformed {
  const graphs = new Map(
    inputFunctions(old).map((target): [DefinedFunction, Predicate] => [
      target,
      { name: target.name, sorts: [...target.sorts, target.result] },
    ]),
  );
  const targets = new Map([...graphs].map(([target, predicate]) => [predicate, target]));
  const rules = [...graphs].flatMap(([target, predicate]) => rulesOf(target, predicate, budget));
  const sources = new Map(old.clauses.map(clause => [withoutCalls(clause, graphs), clause]));
  const system = {
    predicates: [...old.predicates, ...graphs.values()],
    clauses: [...sources.keys(), ...rules.map(clause => withoutCalls(clause, graphs))],
  };
  return {
    system,
    keepsLemmas: true,
    async modelBack(model) {
      if ([...model].some(([each, formula]) => !isOwnClauses(model, each) && isImplicit(formula)))
        throw new GaveUp("a lemma about a function cannot rest on other clauses");
      const statementFor = (predicate: Predicate): Statement => {
        const atom = { predicate, args: parametersOf(predicate).map(freshCopy) };
        const term = atomTerm(predicate, atom.args);
        return { variables: atom.args, measure: [term], body: implies(term, interpret(model, atom)) };
      };
      const isStated = (each: Predicate): boolean =>
        targets.has(each) && (model.get(each) ?? TRUE) !== TRUE && !isOwnClauses(model, each);
      const own = dependencyOrder(system).map(({ predicates }) => predicates.filter(isStated).map(statementFor));
      const given = model.lemmas ?? [];
      const isAboutAtoms = (lemma: Lemma): boolean => subterms(termsOfLemmas([lemma])).some(term => term.op === "atom");
      const lemmas = [...given.filter(each => !isAboutAtoms(each)), ...own, ...given.filter(isAboutAtoms)];
      return withLemmas(
        new Map([...model].filter(([each]) => !targets.has(each))),
        lemmas.filter(each => each.length > 0).map(lemma => lemma.map(each => aboutCalls(each, targets))),
      );
    },
    derivationBack: async derivation =>
      mapSteps<Step>(derivation, (step, premises) => {
        const clause = sources.get(step.clause);
        if (!clause) return step;
        const values = new Map(variablesOf(clause).map(each => [each, valueIn(step.values, each)]));
        return { clause, fact: step.fact, premises: premises.slice(0, clause.body.length), values };
      }),
  };
}

function rulesOf(target: DefinedFunction, predicate: Predicate, budget: Budget): Clause[] {
  const parameters = definitionOf(target).parameters.map(freshCopy);
  const body = unfold(call(target, parameters), budget);
  const results: Term[][] =
    target.result === BOOL
      ? [
          [TRUE, body],
          [FALSE, not(body)],
        ]
      : [[body, TRUE]];
  return results.flatMap(([result, constraint]) => {
    const whole = {
      id: EPSILON,
      origin: GENERATED,
      head: { predicate, args: [...parameters, result] },
      body: [],
      constraint,
    };
    return pathsOf(whole, budget).map(({ clause }) => ({
      ...clause,
      constraint: and(conjuncts(clause.constraint).map(asTester)),
    }));
  });
}

/** Of two constructors, not the one is the other, which engines can take for a pattern. */
function asTester(literal: Term): Term {
  const test = literal.op === "not" ? asTest(literal.args[0]) : undefined;
  const others = test?.op === "is" ? test.data.datatype.constructors.filter(each => each !== test.data) : [];
  return others.length === 1 ? isConstructor(others[0], test!.args[0]) : literal;
}

function withoutCalls(clause: Clause, graphs: ReadonlyMap<DefinedFunction, Predicate>): Clause {
  const isCall = (term: Term): term is Call => term.op === "call" && graphs.has(term.data);
  if (subterms(subterms(termsOf(clause)).filter(isQuantifier)).some(isCall))
    throw new GaveUp("a call stands under a quantifier");
  const atoms: Atom[] = [];
  const memo = new Map<Term, Term>();
  const named = (term: Term): Term => {
    if (!isCall(term)) return term;
    const result = variable("result", term.sort);
    atoms.push({ predicate: graphs.get(term.data)!, args: [...term.args, result] });
    return result;
  };
  const changed = mapTerms(clause, term => rewrite(term, named, memo));
  return { ...changed, body: [...changed.body, ...atoms] };
}

/** An atom of a graph becomes an equation with a call, and the size of its derivation the function's measure. */
function aboutCalls(statement: Statement, targets: ReadonlyMap<Predicate, DefinedFunction>): Statement {
  const callOf = (term: Term): Call | undefined => {
    const target = term.op === "atom" ? targets.get(term.data) : undefined;
    return target && call(target, term.args.slice(0, -1));
  };
  const equationOf = (term: Term): Term => (callOf(term) ? eq(term.args.at(-1)!, callOf(term)!) : term);
  const equations = (statement.measure ?? []).filter(callOf).map(equationOf);
  if (equations.length === 0) return statement;
  const put = (term: Term): Term => withEquations(rewrite(term, equationOf), equations, new Budget());
  const measure = statement.measure!.map(each => put(callOf(each) ? depthOf(callOf(each)!) : each));
  const body = put(statement.body);
  return { variables: freeVariables([body, ...measure]), body, measure };
}

function depthOf({ data, args }: Call): Term {
  const { parameters, measure } = definitionOf(data);
  if (!isRecursive(data)) return int(0);
  if (!measure) return call(sizeFunction(args[0].sort as Datatype), [args[0]]);
  const first = substitute(
    measure[0],
    parameters.map((each, i) => [each, args[i]]),
  );
  return ite(le(int(0), first), add([first, int(1)]), int(0));
}
