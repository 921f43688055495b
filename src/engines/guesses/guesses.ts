// Invariants of a few predicates with many short clauses: the queries' own tests; then linear equations, orders between two
// arguments and all the clauses' tests, at first plain and then under a condition.
// Only the guesses that the query needs are ever checked.
import type { Budget } from "../../base/budget.ts";
import { unique } from "../../base/collections.ts";
import { featuresOf } from "../../horn/features.ts";
import { parametersOf, type Model } from "../../horn/model.ts";
import { isQuery, type Atom, type Clause, type ClauseSystem } from "../../horn/system.ts";
import { unknown, type Answer, type EngineContext } from "../../reasoning/engine.ts";
import { vocabularyOf, type Vocabulary } from "../../reasoning/interpret/vocabulary.ts";
import { linearView } from "../../reasoning/linear-view.ts";
import { conjunctions } from "../../reasoning/weaken/houdini.ts";
import { neededLemmas } from "../../reasoning/weaken/needed.ts";
import { proveFromGuesses, type Guesser } from "../../reasoning/weaken/relevant.ts";
import { inLogic, within, type Context } from "../../smt/solver.ts";
import { eq, le, not, zero } from "../../terms/build.ts";
import { BOOL, isNumeric } from "../../terms/sort.ts";
import { TRUE, variable, type Predicate, type Term } from "../../terms/term.ts";
import { conjuncts, subterms } from "../../terms/walk.ts";
import { Guesses } from "./guesser.ts";

const EXACT_STEPS = 500_000;
const MOST_ORDERED = 30;
const MOST_GUARDS = 16;
const LARGEST_MODEST = 2n ** 62n;

type Family = (predicate: Predicate) => Guesses;

export async function guesses(given: ClauseSystem, context: EngineContext): Promise<Answer> {
  const { budget } = context;
  const linear = { predicates: given.predicates, clauses: given.clauses.map(linearView) };
  const asked = testsOfQueries(linear, budget);
  let vocabulary: Vocabulary | undefined;
  const direct: Family = each => new Guesses([TRUE, ...either(asked.get(each)!)], either(asked.get(each)!), []);
  const wider =
    (isGuarded: boolean): Family =>
    each =>
      guessesFor(each, asked.get(each)!, (vocabulary ??= vocabularyOf(linear, budget)), isGuarded);
  let model: Model | undefined;
  for (const family of [direct, wider(false), wider(true)])
    model ??= await prove(linear, family, inLogic(context, "linear"));
  // Products and operations on bits count only now, since a solver may be slow on them.
  if (!featuresOf(given).linearArithmetic)
    model ??= await within(context, { steps: EXACT_STEPS }, part => prove(given, direct, part));
  return model ? { verdict: "sat", model } : unknown("the guesses do not exclude the query");
}

async function prove(system: ClauseSystem, family: Family, context: Context): Promise<Model | undefined> {
  const all = new Map(system.predicates.map(each => [each, family(each)]));
  const guesser: Guesser = {
    excluding: (predicate, state) => all.get(predicate)!.excluding(state),
    admit: (predicate, state) => all.get(predicate)!.admit(state),
    use: (predicate, guess) => all.get(predicate)!.use(guess),
  };
  const model = await proveFromGuesses(system, guesser, new Map(), context);
  if (!model) return undefined;
  const lemmas = new Map([...model].map(([predicate, formula]) => [predicate, conjuncts(formula)]));
  return conjunctions((await neededLemmas(system, lemmas, context)) ?? lemmas);
}

function either(tests: readonly Term[]): Term[] {
  return tests.flatMap(each => [each, not(each)]);
}

/** The flags, and what the queries test, said of each predicate that passes those values on. */
function testsOfQueries({ predicates, clauses }: ClauseSystem, budget: Budget): Map<Predicate, Term[]> {
  const copied = ({ predicate, args }: Atom): Atom => ({
    predicate,
    args: args.map(arg => (arg.op === "var" ? arg : variable("x", arg.sort))),
  });
  const flow = (clause: Clause): Clause =>
    isQuery(clause)
      ? clause
      : { ...clause, head: copied(clause.head), body: clause.body.map(copied), constraint: TRUE };
  const { all } = vocabularyOf({ predicates, clauses: clauses.map(flow) }, budget);
  const calls = clauses.filter(isQuery).flatMap(({ body }) => body);
  const testsOf = (predicate: Predicate): Term[] => {
    const parameters = parametersOf(predicate);
    const constants = calls
      .filter(atom => atom.predicate === predicate)
      .flatMap(({ args }) => args.flatMap((arg, i) => (arg.op === "number" ? [eq(parameters[i], arg)] : [])));
    const tests = [...constants, ...all.get(predicate)!, ...parameters.filter(each => each.sort === BOOL)];
    return unique(tests).filter(isModest).slice(0, MOST_GUARDS);
  };
  return new Map(predicates.map(each => [each, testsOf(each)]));
}

function guessesFor(predicate: Predicate, goals: readonly Term[], vocabulary: Vocabulary, isGuarded: boolean): Guesses {
  const parameters = parametersOf(predicate);
  const numbers = parameters.filter(each => isNumeric(each.sort));
  const flags = parameters.filter(each => each.sort === BOOL);
  const orders = (numbers.length > MOST_ORDERED ? [] : numbers).flatMap(x =>
    numbers.flatMap(y => (x !== y && x.sort === y.sort ? [le(x, y)] : [])),
  );
  const facts = unique([
    ...either([...goals, ...flags]),
    ...numbers.map(each => le(zero(each.sort), each)),
    ...orders,
    ...either(vocabulary.all.get(predicate)!),
  ]);
  const tests = unique([...flags, ...goals, ...vocabulary.guards.get(predicate)!, ...vocabulary.all.get(predicate)!]);
  const guards = either(tests.filter(isModest).slice(0, MOST_GUARDS));
  return new Guesses([TRUE, ...(isGuarded ? guards : [])], facts, numbers);
}

/** A test with a huge constant is about overflow, and tells no phases of the program apart. */
function isModest(test: Term): boolean {
  return subterms([test]).every(term => term.op !== "number" || term.data.abs().num < LARGEST_MODEST);
}
