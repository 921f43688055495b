// Proves array programs from the query backwards, with lemmas that runs on short arrays suggest.
import type { Budget } from "../../base/budget.ts";
import { cached, range } from "../../base/collections.ts";
import { parametersOf } from "../../horn/model.ts";
import type { ClauseSystem } from "../../horn/system.ts";
import { unknown, type Answer, type EngineContext } from "../../reasoning/engine.ts";
import { interleave } from "../../reasoning/interleave.ts";
import { splitPaths } from "../../reasoning/paths.ts";
import { Random } from "../../reasoning/programs/values.ts";
import { sampleFacts } from "../../reasoning/sample/forward.ts";
import { restrict } from "../../reasoning/strengthen.ts";
import { conjunctions } from "../../reasoning/weaken/houdini.ts";
import { neededLemmas } from "../../reasoning/weaken/needed.ts";
import { proveFromGuesses, type Guesser } from "../../reasoning/weaken/relevant.ts";
import type { CellAbstraction } from "../../stages/arrays/abstraction.ts";
import { ONE_CELL, TWO_CELLS, abstractArrays } from "../../stages/arrays/stages.ts";
import { meaningsOf, ordering } from "../../stages/arrays/view.ts";
import { int, le } from "../../terms/build.ts";
import { Compiled } from "../../terms/compile.ts";
import { evaluator, type Evaluator } from "../../terms/evaluate.ts";
import { anyValue } from "../../terms/inhabitant.ts";
import { Rational } from "../../terms/rational.ts";
import { INT, isNumeric } from "../../terms/sort.ts";
import { TRUE, type Predicate, type Term, type Variable } from "../../terms/term.ts";
import type { Value } from "../../terms/value.ts";
import { conjuncts } from "../../terms/walk.ts";
import { Separator } from "./separation.ts";
import { RangeGuesses } from "./templates.ts";
import { vocabularyOf, type Vocabulary } from "./vocabulary.ts";

const MOST_FACTS = 500;
const SAMPLING_STEPS = 250_000;
const MOST_POINTS = 2400;
/** Indices are sampled from −1 up to this. */
const HIGHEST_INDEX = 8;
const PRECISIONS = [ONE_CELL, TWO_CELLS];
const HEAD_START = 150_000;

export async function cellLemmas(system: ClauseSystem, context: EngineContext): Promise<Answer> {
  const vocabulary = vocabularyOf(system, context.budget);
  const facts = await sampleFacts(
    withSmallBounds(splitPaths(system, context.budget).system),
    context,
    MOST_FACTS,
    SAMPLING_STEPS,
  );
  const tasks = PRECISIONS.map((precision, i) => ({
    name: `${i + 1} cells`,
    share: 1,
    handicap: i * HEAD_START,
    async run(own: EngineContext): Promise<Answer | undefined> {
      const abstraction = abstractArrays(system, precision, own.budget);
      const guesser = guesserFor(abstraction, vocabulary, facts, own);
      const model = await proveFromGuesses(abstraction.system, guesser, new Map(), own);
      own.log(`${i + 1} cells: ${model ? "safe" : "no proof"} after ${own.budget.stepsUsed} steps`);
      if (!model) return undefined;
      const lemmas = new Map([...model].map(([each, formula]) => [each, conjuncts(formula)]));
      const needed = (await neededLemmas(abstraction.system, lemmas, own)) ?? lemmas;
      return { verdict: "sat", model: await abstraction.modelBack(conjunctions(needed)) };
    },
  }));
  return (await interleave(tasks, context)) ?? unknown("no lemma about cells excludes the query");
}

/** Runs get through all loops only if the numbers that they start with are small. */
function withSmallBounds(system: ClauseSystem): ClauseSystem {
  const isSmall = (arg: Term): Term => (arg.op === "var" && arg.sort === INT ? le(arg, int(HIGHEST_INDEX - 2)) : TRUE);
  return restrict(
    system,
    ({ head, body }) => (body.length === 0 ? head.args.map(isSmall) : []),
    model => model,
  ).system;
}

function guesserFor(
  abstraction: CellAbstraction,
  vocabulary: Vocabulary,
  facts: ReadonlyMap<Predicate, (readonly Value[])[]>,
  { budget, seed }: EngineContext,
): Guesser {
  const sources = new Map(abstraction.old.predicates.map(each => [abstraction.namesake(each), each]));
  const separators = new Map<Predicate, Separator>();
  const used = new Map<Predicate, Set<Term>>();
  const costs = new Map<Term, number>();
  const separatorOf = (predicate: Predicate): Separator =>
    cached(separators, predicate, () => {
      const old = sources.get(predicate)!;
      const states = statesOf(abstraction, old, facts.get(old) ?? [], new Random(seed), budget);
      return new Separator(new RangeGuesses(abstraction, old, vocabulary).statements(states, budget), states, budget);
    });
  return {
    excluding(predicate, state) {
      const lemma = separatorOf(predicate).excluding(state);
      if (!lemma || used.get(predicate)?.has(lemma.formula)) return undefined;
      costs.set(lemma.formula, lemma.cost);
      return lemma.formula;
    },
    admit: (predicate, state) => separatorOf(predicate).admit(state),
    cost: guess => costs.get(guess)!,
    use: (predicate, guess) => void cached(used, predicate, () => new Set<Term>()).add(guess),
  };
}

/** The facts of the abstract predicate that those of the old one stand for, at small indices. */
function statesOf(
  abstraction: CellAbstraction,
  old: Predicate,
  facts: readonly (readonly Value[])[],
  random: Random,
  budget: Budget,
): Evaluator[] {
  const view = abstraction.views.get(old)!;
  const meanings = new Compiled([ordering(view, view.indices), ...meaningsOf(old, view)]);
  const parameters = parametersOf(abstraction.namesake(old));
  const valuesOf = ({ sort }: Variable): Value[] =>
    isNumeric(sort) ? range(HIGHEST_INDEX + 2).map(i => Rational.of(i - 1)) : [anyValue(sort)];
  const choices = view.indices.map(valuesOf);
  const perFact = Math.min(
    Math.ceil(MOST_POINTS / facts.length),
    choices.reduce((count, each) => count * each.length, 1),
  );
  return facts.flatMap(fact => {
    const start = random.below(HIGHEST_INDEX + 2);
    return range(perFact).flatMap(n => {
      // Most of what happens, happens at low indices.
      const pick = (values: readonly Value[]): Value =>
        choices.length === 1
          ? values[(start + n) % values.length]
          : values[random.below(1 + Math.max(random.below(values.length), 4)) % values.length];
      const indices = choices.map(pick);
      if (
        view.paired &&
        isNumeric(view.indices[0].sort) &&
        (indices[0] as Rational).compare(indices[indices.length / 2] as Rational) > 0
      )
        indices.reverse();
      const given = [...parametersOf(old), ...view.indices].map((each, i) => [each, [...fact, ...indices][i]] as const);
      budget.tick(meanings.size);
      const [isOrdered, ...values] = meanings.run(new Map(given));
      return isOrdered && !values.includes(undefined)
        ? [evaluator(new Map(parameters.map((each, i) => [each, values[i]!])))]
        : [];
    });
  });
}
