// Lemmas about the functions of a model. They belong to a function, so they go wherever its calls go.
import { cached } from "../base/collections.ts";
import { functionGroups, type DefinedFunction } from "../terms/functions.ts";
import type { Term } from "../terms/term.ts";

/**
 * Closed formulas that are proved together. One that begins with `forall` over a datatype is proved by structural
 * induction on that first variable, and may assume each of them for the fields.
 */
export type Lemma = readonly Term[];

const stated = new WeakMap<DefinedFunction, Lemma[]>();
const positions = new WeakMap<Lemma, number>();
let count = 0;

/** The checker proves lemmas in the order in which they were first stated, and each may use the earlier ones. */
export function stateLemma(target: DefinedFunction, lemma: Lemma): void {
  cached(positions, lemma, () => count++);
  cached(stated, target, (): Lemma[] => []).push(lemma);
}

/** The lemmas of the functions that the formulas call, or that those lemmas call, in order. */
export function lemmasOf(formulas: Iterable<Term>): Lemma[] {
  if (count === 0) return [];
  const found = new Set<Lemma>();
  const visit = (roots: Iterable<Term>): void => {
    for (const target of functionGroups(roots).flat()) for (const lemma of stated.get(target) ?? []) found.add(lemma);
  };
  visit(formulas);
  for (const lemma of found) visit(lemma);
  return [...found].sort((a, b) => positions.get(a)! - positions.get(b)!);
}
