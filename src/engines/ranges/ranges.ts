// Proves array programs safe with invariants of the form "every cell in this range satisfies that".
import type { ClauseSystem } from "../../horn/system.ts";
import { unknown, type Answer, type Engine, type EngineContext } from "../../reasoning/engine.ts";
import { interleave } from "../../reasoning/interleave.ts";
import {
  guardedInvariants,
  implicationsOf,
  type GuardedInvariants,
  type Guess,
} from "../../reasoning/weaken/guarded.ts";
import { conjunctions } from "../../reasoning/weaken/houdini.ts";
import { neededLemmas } from "../../reasoning/weaken/needed.ts";
import {
  FIXED_CELLS,
  ONE_CELL,
  PLAIN_CELL,
  TWO_CELLS,
  abstractArrays,
  type Precision,
} from "../../stages/arrays/stages.ts";
import type { Predicate } from "../../terms/term.ts";
import { RangeGuesses } from "./templates.ts";
import { vocabularyOf, type Vocabulary } from "./vocabulary.ts";

interface Attempt {
  readonly name: string;
  readonly precision: Precision;
  readonly share: number;
  readonly handicap: number;
}

const ATTEMPTS: readonly Attempt[] = [
  { name: "fixed cells", precision: FIXED_CELLS, share: 2, handicap: 0 },
  { name: "one cell", precision: ONE_CELL, share: 4, handicap: 5_000 },
  { name: "two cells", precision: TWO_CELLS, share: 1, handicap: 300_000 },
];

/** Where cells hold addresses of other cells. */
const ON_HEAPS: readonly Attempt[] = [
  { name: "fixed cells", precision: FIXED_CELLS, share: 1, handicap: 0 },
  { name: "one cell of the heap", precision: PLAIN_CELL, share: 16, handicap: 0 },
  { name: "one cell", precision: ONE_CELL, share: 1, handicap: 50_000 },
];

/** How many comparisons may be conditions, round by round. */
const CONDITIONS = [0, 2, 24];

export const ranges: Engine = {
  name: "ranges",

  async solve(system, context) {
    const vocabulary = vocabularyOf(system, context.budget);
    const isHeap = system.predicates.some(each => vocabulary.pointers.of(each).length > 0);
    const tasks = (isHeap ? ON_HEAPS : ATTEMPTS).map(attempt => ({
      ...attempt,
      run: (own: EngineContext) => tryTemplates(attempt, system, vocabulary, own),
    }));
    return (await interleave(tasks, context)) ?? unknown("no invariant over ranges of cells excludes the query");
  },
};

async function tryTemplates(
  { name, precision }: Attempt,
  old: ClauseSystem,
  vocabulary: Vocabulary,
  context: EngineContext,
): Promise<Answer | undefined> {
  const abstraction = abstractArrays(old, precision, context.budget);
  const { system } = abstraction;
  const templates = new Map(
    old.predicates.map(each => [abstraction.namesake(each), new RangeGuesses(abstraction, each, vocabulary)]),
  );
  let known: GuardedInvariants = new Map();
  for (const conditions of CONDITIONS) {
    const guesses = (predicate: Predicate): Guess[] => {
      const own = templates.get(predicate)!;
      return conditions === 0 ? own.plain() : own.conditional(known.get(predicate)!, conditions);
    };
    known = await guardedInvariants(system, guesses, known, context);
    const lemmas = implicationsOf(known);
    const needed = await neededLemmas(system, lemmas, context);
    const result = `${needed ? "safe" : "no proof"} after ${context.budget.stepsUsed} steps`;
    context.log(`${name}, with ${conditions} conditions: ${result}`);
    if (needed) return { verdict: "sat", model: await abstraction.modelBack(conjunctions(needed)) };
    // These have no quantifiers, so other engines can use them.
    if (precision === FIXED_CELLS && conditions === 0)
      context.publish(await abstraction.modelBack(conjunctions(lemmas)));
  }
  return undefined;
}
