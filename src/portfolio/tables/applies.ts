// Where the stages and engines apply. It is said here, so that asking loads none of their code.
import { cached } from "../../base/collections.ts";
import { featuresOf } from "../../horn/features.ts";
import { isLinear, termsOf, type ClauseSystem } from "../../horn/system.ts";
import { areTranslatable } from "../../smt/bit-vectors/translation.ts";
import { INT, isNumeric, sortsWithin } from "../../terms/sort.ts";
import type { Term } from "../../terms/term.ts";
import { bvOperator } from "../../terms/theories/bit-vectors.ts";
import { fold, subterms } from "../../terms/walk.ts";

/** The system has arrays, and none that is indexed by arrays. */
export function hasCells(system: ClauseSystem): boolean {
  if (!featuresOf(system).arrays) return false;
  const sorts = [...sortsWithin(subterms(system.clauses.flatMap(termsOf)).map(term => term.sort))];
  return sorts.every(sort => sort.kind !== "Array" || sort.index.kind !== "Array");
}

/** Whether it has bit-vectors, and none of them within an array, a datatype or a quantifier. */
export function isTranslatable(system: ClauseSystem): boolean {
  const { bitVectors, arrays, datatypes, quantifiers, floats, sequences } = featuresOf(system);
  if (floats || sequences) return false;
  if (!bitVectors || !(arrays || datatypes || quantifiers)) return bitVectors;
  return areTranslatable(subterms(system.clauses.flatMap(termsOf)));
}

const BITWISE = /^(bv(n?and|n?or|xn?or|not|shl|lshr|ashr)|concat|extract|(ext_)?rotate_\w+)$/;

export function hasBitwiseOperators(system: ClauseSystem): boolean {
  if (!featuresOf(system).bitVectors) return false;
  return subterms(system.clauses.flatMap(termsOf)).some(term => BITWISE.test(bvOperator(term) ?? ""));
}

const MOST_TERMS = 20_000;
const DEEPEST_TERM = 300;
const suitable = new WeakMap<ClauseSystem, boolean>();

/**
 * Whether a system is one for the methods of this folder and of engines/datatypes: it has a datatype and no
 * quantifier, and its terms are few and shallow. They may therefore recurse over the terms of a clause.
 */
export function isDatatypeProgram(system: ClauseSystem): boolean {
  return cached(suitable, system, () => {
    const { datatypes, quantifiers, sequences, size } = featuresOf(system);
    if (!datatypes || quantifiers || sequences || size > MOST_TERMS) return false;
    const depths = new Map<Term, number>();
    const depthOf = (term: Term): number =>
      fold<number>(term, (_, args) => 1 + args.reduce((a, b) => Math.max(a, b), 0), depths);
    return system.clauses.every(clause => termsOf(clause).every(term => depthOf(term) <= DEEPEST_TERM));
  });
}

export function isTransitionSystem(system: ClauseSystem): boolean {
  const { linear, linearArithmetic } = featuresOf(system);
  return linear && linearArithmetic && system.predicates.length > 0;
}

export function canProject(system: ClauseSystem): boolean {
  return featuresOf(system).linearArithmetic;
}

export function canInduct(system: ClauseSystem): boolean {
  return isLinear(system) && canProject(system);
}

const LARGEST_SYSTEM = 3000;
const LARGEST_LINEAR = 400;

/** Exact summaries are for programs of a few procedures. A linear system is the case of one level. */
export function suitsSummaries(system: ClauseSystem): boolean {
  const { linear, linearArithmetic, size } = featuresOf(system);
  return linearArithmetic && size <= (linear ? LARGEST_LINEAR : LARGEST_SYSTEM);
}

export function isOverIntegers(system: ClauseSystem): boolean {
  return system.predicates.every(({ sorts }) => sorts.every(sort => sort === INT));
}

export function isNonLinear(system: ClauseSystem): boolean {
  return !isLinear(system);
}

export function suitsPolynomials(system: ClauseSystem): boolean {
  const { size, quantifiers, bitVectors, datatypes } = featuresOf(system);
  const hasNumbers = system.predicates.some(({ sorts }) => sorts.some(isNumeric));
  return hasNumbers && size <= MOST_TERMS && !quantifiers && !bitVectors && !datatypes;
}

export function suitsPairing(system: ClauseSystem): boolean {
  const { linear, size, quantifiers, bitVectors } = featuresOf(system);
  return !linear && size <= LARGEST_SYSTEM && !quantifiers && !bitVectors;
}
