import type { Budget } from "../../base/budget.ts";
import { parametersOf } from "../../horn/model.ts";
import { evaluator, type Value } from "../../terms/evaluate.ts";
import type { Predicate, Term } from "../../terms/term.ts";

/** The guesses over the predicate's parameters that none of its sampled facts makes false. */
export function plausibleAmong(
  guesses: readonly Term[],
  predicate: Predicate,
  samples: ReadonlyMap<Predicate, readonly (readonly Value[])[]> | undefined,
  budget: Budget,
): Term[] {
  const parameters = parametersOf(predicate);
  const facts = samples?.get(predicate) ?? [];
  const runs = facts.map(fact => evaluator(new Map(parameters.map((each, i) => [each, fact[i]]))));
  budget.tick(guesses.length);
  return guesses.filter(guess => runs.every(evaluate => evaluate(guess) !== false));
}
