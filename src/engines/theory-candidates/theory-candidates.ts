// Candidate invariants for Houdini in the words of sets, floats and sequences, with the constants that the clauses have.
import { groupBy, unique } from "../../base/collections.ts";
import { postorder } from "../../base/graph.ts";
import { parametersOf } from "../../horn/model.ts";
import { hasPlainFloats } from "../../horn/plain-floats.ts";
import { termsOf, type ClauseSystem } from "../../horn/system.ts";
import { unknown, type Answer, type Engine, type EngineContext } from "../../reasoning/engine.ts";
import { sampleFacts } from "../../reasoning/sample/forward.ts";
import { plausibleAmong } from "../../reasoning/sample/plausible.ts";
import { conjunctions, houdini } from "../../reasoning/weaken/houdini.ts";
import { neededLemmas } from "../../reasoning/weaken/needed.ts";
import { withFloats } from "../../smt/floats/solver.ts";
import { limitedSolver, within, type Solver } from "../../smt/solver.ts";
import { eq, int, le, not } from "../../terms/build.ts";
import { evaluator, valueTerm } from "../../terms/evaluate.ts";
import { BOOL, INT, REG_LAN, STRING } from "../../terms/sort.ts";
import { FALSE, NO_ARGS, type Predicate, type Term } from "../../terms/term.ts";
import { select } from "../../terms/theories/arrays.ts";
import { fp } from "../../terms/theories/floats.ts";
import { emptySet, intersection, isSetSort, subset } from "../../terms/theories/maps.ts";
import { application } from "../../terms/theories/operator.ts";
import { REGULAR_OPERATORS } from "../../terms/theories/regular.ts";
import { commonOperator, isSequenceSort, lengthOf, sequenceOperation } from "../../terms/theories/sequences.ts";

const MOST_CONSTANTS = 24;
const MOST_FOR_PAIRS = 16;
const STEPS_A_QUERY = 100_000;
const SAMPLES = 20;
const SAMPLING_STEPS = 20_000;

export const theoryCandidates: Engine = { name: "theory-candidates", solve };

async function solve(system: ClauseSystem, given: EngineContext): Promise<Answer> {
  const isOnBits = hasPlainFloats(system);
  const solver = (): Solver =>
    isOnBits ? withFloats(() => given.solver("bits"), given.budget) : limitedSolver(given.solver(), STEPS_A_QUERY);
  const context = { ...given, solver };
  const constants = constantsOf(system);
  const samples = await within(context, { steps: SAMPLING_STEPS }, part => sampleFacts(system, part, SAMPLES));
  const plausible = (predicate: Predicate): Term[] =>
    plausibleAmong(guessesOver(parametersOf(predicate), constants), predicate, samples, context.budget);
  const all = system.predicates.map(predicate => [predicate, plausible(predicate)] as const);
  const hasHard = all.some(([, guesses]) => guesses.some(isHard));
  for (const takesHard of hasHard ? [false, true] : [true]) {
    const candidates = new Map(
      all.map(([each, guesses]) => [each, guesses.filter(guess => takesHard || !isHard(guess))]),
    );
    const inductive = await houdini(system, candidates, context);
    const needed = await neededLemmas(system, inductive, context);
    if (needed) return { verdict: "sat", model: conjunctions(needed) };
    context.publish(conjunctions(inductive));
  }
  return unknown("no conjunction of simple facts about sets, floats and sequences excludes the query");
}

/** Z3 often gets lost among several of these. */
function isHard(guess: Term): boolean {
  return commonOperator(guess.op === "not" ? guess.args[0] : guess) === "contains";
}

/** The values of the largest closed terms, those of the last clauses first, since queries come last. */
function constantsOf(system: ClauseSystem): Term[] {
  const evaluate = evaluator(new Map());
  const isClosed = (term: Term): boolean => term.sort !== BOOL && evaluate(term) !== undefined;
  const terms = postorder(system.clauses.toReversed().flatMap(termsOf), term => (isClosed(term) ? NO_ARGS : term.args));
  const values = unique(terms.filter(isClosed).map(term => valueTerm(evaluate(term)!, term.sort)));
  return [...groupBy(values, value => value.sort).values()].flatMap(group => group.slice(0, MOST_CONSTANTS));
}

function guessesOver(parameters: readonly Term[], constants: readonly Term[]): Term[] {
  const others = parameters.length > MOST_FOR_PAIRS ? constants : [...parameters, ...constants];
  const pairs = parameters.flatMap(x => others.filter(y => y !== x).flatMap(y => [...ofTwo(x, y), ...ofTwo(y, x)]));
  return unique([FALSE, ...parameters.flatMap(ofOne), ...pairs]);
}

function ofOne(x: Term): Term[] {
  if (x.sort === BOOL) return [x, not(x)];
  if (x.sort === INT) return [le(int(0), x)];
  if (isSetSort(x.sort)) return [eq(x, emptySet(x.sort)), not(eq(x, emptySet(x.sort)))];
  if (x.sort.kind !== "Float") return [];
  return (["fp.isNaN", "fp.isInfinite", "fp.isZero", "fp.isNegative"] as const).map(name => not(fp(name, [x])));
}

/** Asked in both orders. */
function ofTwo(x: Term, y: Term): Term[] {
  const bothWays = (formula: Term): Term[] => [formula, not(formula)];
  if (isSetSort(x.sort) && x.sort.index === y.sort) return bothWays(select(x, y));
  if (x.sort === STRING && y.sort === REG_LAN)
    return bothWays(application("str.in_re", REGULAR_OPERATORS["str.in_re"], [x, y]));
  if (isSequenceSort(x.sort) && x.op === "var" && y.sort === INT) return [le(lengthOf(x), y), le(y, lengthOf(x))];
  if (x.sort !== y.sort) return [];
  if (x.sort === INT) return [le(x, y)];
  if (x.sort.kind === "Float") return [fp("fp.leq", [x, y]), fp("fp.lt", [x, y]), not(fp("fp.lt", [x, y]))];
  if (isSetSort(x.sort)) return [subset(x, y), ...(x.id < y.id ? [eq(intersection(x, y), emptySet(x.sort))] : [])];
  if (!isSequenceSort(x.sort)) return x.id < y.id ? bothWays(eq(x, y)) : [];
  const affixes = (["prefixof", "suffixof"] as const).map(name => sequenceOperation(name, [x, y]));
  return [...affixes, ...(x.op === "var" ? bothWays(sequenceOperation("contains", [x, y])) : [])];
}
