// Invariants of a few predicates with many short clauses: linear equations, orders between two arguments and the clauses' own
// tests, at first plain and then under a condition. Only the guesses that the query needs are ever checked.
import { unique } from "../../base/collections.ts";
import { parametersOf } from "../../horn/model.ts";
import { isQuery, type ClauseSystem } from "../../horn/system.ts";
import { unknown, type Answer, type EngineContext } from "../../reasoning/engine.ts";
import { vocabularyOf, type Vocabulary } from "../../reasoning/interpret/vocabulary.ts";
import { linearView } from "../../reasoning/linear-view.ts";
import { conjunctions } from "../../reasoning/weaken/houdini.ts";
import { neededLemmas } from "../../reasoning/weaken/needed.ts";
import { proveFromGuesses, type Guesser } from "../../reasoning/weaken/relevant.ts";
import { inLogic } from "../../smt/solver.ts";
import { eq, le, not, zero } from "../../terms/build.ts";
import { BOOL, isNumeric } from "../../terms/sort.ts";
import { TRUE, type Predicate, type Term } from "../../terms/term.ts";
import { conjuncts } from "../../terms/walk.ts";
import { Guesses } from "./guesser.ts";

const MOST_ORDERED = 30;
const MOST_GUARDS = 24;

export async function guesses(given: ClauseSystem, outer: EngineContext): Promise<Answer> {
  const system = { predicates: given.predicates, clauses: given.clauses.map(linearView) };
  const context = inLogic(outer, "linear");
  const vocabulary = vocabularyOf(system, context.budget);
  for (const isGuarded of [false, true]) {
    const all = new Map(system.predicates.map(each => [each, guessesFor(each, system, vocabulary, isGuarded)]));
    const guesser: Guesser = {
      excluding: (predicate, state) => all.get(predicate)!.excluding(state),
      admit: (predicate, state) => all.get(predicate)!.admit(state),
      use: (predicate, guess) => all.get(predicate)!.use(guess),
    };
    const model = await proveFromGuesses(system, guesser, new Map(), context);
    if (!model) continue;
    const lemmas = new Map([...model].map(([predicate, formula]) => [predicate, conjuncts(formula)]));
    return { verdict: "sat", model: conjunctions((await neededLemmas(system, lemmas, context)) ?? lemmas) };
  }
  return unknown("the guesses do not exclude the query");
}

function guessesFor(predicate: Predicate, system: ClauseSystem, vocabulary: Vocabulary, isGuarded: boolean): Guesses {
  const parameters = parametersOf(predicate);
  const numbers = parameters.filter(each => isNumeric(each.sort));
  const either = (tests: readonly Term[]): Term[] => tests.flatMap(each => [each, not(each)]);
  const flags = parameters.filter(each => each.sort === BOOL);
  const asked = system.clauses.filter(isQuery).flatMap(({ body }) => body.filter(atom => atom.predicate === predicate));
  const constants = asked.flatMap(({ args }) =>
    args.flatMap((arg, i) => (arg.op === "number" ? [eq(parameters[i], arg)] : [])),
  );
  const goals = [...constants, ...vocabulary.goals.get(predicate)!];
  const orders = (numbers.length > MOST_ORDERED ? [] : numbers).flatMap(x =>
    numbers.flatMap(y => (x !== y && x.sort === y.sort ? [le(x, y)] : [])),
  );
  const facts = unique([
    ...either([...goals, ...flags]),
    ...numbers.map(each => le(zero(each.sort), each)),
    ...orders,
    ...either(vocabulary.all.get(predicate)!),
  ]);
  const guards = either(unique([...flags, ...goals, ...vocabulary.guards.get(predicate)!])).slice(0, MOST_GUARDS);
  return new Guesses([TRUE, ...(isGuarded ? guards : [])], facts, numbers);
}
