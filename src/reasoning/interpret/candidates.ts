// Guesses for Houdini: the clauses' own comparisons, small templates, and what sampled runs suggest.
import { unique } from "../../base/collections.ts";
import { parametersOf } from "../../horn/model.ts";
import type { ClauseSystem } from "../../horn/system.ts";
import { eq, int, le, lt, mod, not, or, sub, zero } from "../../terms/build.ts";
import { evaluator, type Value } from "../../terms/evaluate.ts";
import { Rational } from "../../terms/rational.ts";
import { BOOL, INT, isNumeric } from "../../terms/sort.ts";
import { FALSE, numeral, type Predicate, type Term, type Variable } from "../../terms/term.ts";
import type { Candidates } from "../weaken/houdini.ts";
import type { Vocabulary } from "./vocabulary.ts";

export type Samples = ReadonlyMap<Predicate, readonly (readonly Value[])[]>;

const MOST_PAIRS = 400;
const MOST_IMPLICATIONS = 3000;

function pairs<T>(items: readonly T[], limit: number): [T, T][] {
  if (items.length * (items.length - 1) > 2 * limit) return [];
  return items.flatMap((a, i) => items.slice(i + 1).map((b): [T, T] => [a, b]));
}

/** The comparison, its negation, and their weaker neighbours. */
function readings(term: Term): Term[] {
  const [left, right] = term.args;
  return term.op === "="
    ? [term, not(term), le(left, right), le(right, left)]
    : [term, not(term), le(right, left), le(left, right), lt(left, right)];
}

function templates(numbers: readonly Variable[]): Term[] {
  const related = pairs(numbers, MOST_PAIRS).filter(([a, b]) => a.sort === b.sort);
  return [
    ...numbers.flatMap(x => [le(zero(x.sort), x), le(x, zero(x.sort)), lt(zero(x.sort), x)]),
    ...related.flatMap(([a, b]) => [le(a, b), le(b, a), lt(a, b), lt(b, a)]),
  ];
}

/** The least and greatest value seen for each number, and its parity. */
function observed(parameters: readonly Variable[], facts: readonly (readonly Value[])[]): Term[] {
  if (facts.length === 0) return [];
  return parameters.flatMap((x, i) => {
    if (!isNumeric(x.sort)) return [];
    const values = facts.map(fact => fact[i] as Rational).sort((a, b) => a.compare(b));
    const bounds = [le(numeral(values[0], x.sort), x), le(x, numeral(values[values.length - 1], x.sort))];
    const even = values.every(value => value.sub(values[0]).div(Rational.of(2)).isInteger);
    return x.sort === INT && even && values.length > 2
      ? [...bounds, eq(mod(sub(x, numeral(values[0], INT)), int(2)), int(0))]
      : bounds;
  });
}

/** With `implications`, also disjunctions of two: a flag or a guard, and a flag or a comparison. */
export function candidatesFor(
  system: ClauseSystem,
  vocabulary: Vocabulary,
  samples: Samples,
  implications: boolean,
): Candidates {
  return new Map(
    system.predicates.map(predicate => {
      const parameters = parametersOf(predicate);
      const facts = samples.get(predicate) ?? [];
      const flags = parameters.filter(each => each.sort === BOOL).flatMap(flag => [flag, not(flag)]);
      const numbers = parameters.filter(each => isNumeric(each.sort));
      const own = unique(vocabulary.all.get(predicate)!.flatMap(readings));
      const literals = unique([...flags, ...own, ...templates(numbers), ...observed(parameters, facts)]);
      const runs = facts.map(fact => evaluator(new Map(parameters.map((each, i) => [each, fact[i]]))));
      const plausible = (formula: Term): boolean => runs.every(evaluate => evaluate(formula) !== false);
      const guesses = [FALSE, ...literals].filter(plausible);
      if (!implications) return [predicate, guesses];

      const tests = [...vocabulary.goals.get(predicate)!, ...vocabulary.guards.get(predicate)!].flatMap(test => [
        test,
        not(test),
      ]);
      const conditions = unique([...flags, ...tests]);
      const disjunctions: Term[] = [];
      for (const consequence of unique([...conditions, ...literals])) {
        if (disjunctions.length > MOST_IMPLICATIONS) break;
        for (const condition of conditions) {
          if (condition === consequence) break;
          const guess = or([condition, consequence]);
          if (condition !== not(consequence) && plausible(guess)) disjunctions.push(guess);
        }
      }
      return [predicate, [...guesses, ...disjunctions]];
    }),
  );
}
