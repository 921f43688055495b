// What stages, engines and the schedule may ask of a system.
import { cached } from "../base/collections.ts";
import { isNonLinearTerm } from "../terms/polynomial.ts";
import { STRING, isBasic, roleOf, sortsWithin, type Sort } from "../terms/sort.ts";
import type { Term } from "../terms/term.ts";
import { isMap } from "../terms/theories/maps.ts";
import { isStringOperation } from "../terms/theories/sequences.ts";
import { isSizeFunction } from "../terms/theories/size.ts";
import { isLinearOperator } from "../terms/theory.ts";
import { isQuantifier, subterms } from "../terms/walk.ts";
import { isLinear, termsOf, type ClauseSystem } from "./system.ts";

export interface Features {
  /** No body has two atoms. */
  readonly linear: boolean;
  /** Every argument is Int, Real or Bool. */
  readonly arithmetic: boolean;
  /** So is every term, and every operator belongs to quantifier-free linear arithmetic. */
  readonly linearArithmetic: boolean;
  /** A product of variables, or a division by one. */
  readonly products: boolean;
  /** Calls of recursive functions. */
  readonly calls: boolean;
  readonly quantifiers: boolean;
  /** Whether such a sort occurs anywhere, also inside another. */
  readonly reals: boolean;
  readonly arrays: boolean;
  readonly bitVectors: boolean;
  /** A twentieth of the terms are vectors of one bit, as the wires of hardware are. */
  readonly wires: boolean;
  readonly datatypes: boolean;
  /** Such as lists and trees. */
  readonly recursiveDatatypes: boolean;
  /** Sequences, or operations on strings. Strings that are only compared count as a datatype. */
  readonly sequences: boolean;
  readonly floats: boolean;
  /** Operators on whole arrays, such as those of sets. */
  readonly maps: boolean;
  readonly heaps: boolean;
  readonly uninterpreted: boolean;
  readonly predicates: number;
  /** Distinct subterms and clauses. */
  readonly size: number;
  /** Small enough to be worked on by the calling thread without delaying its signals and timers. */
  readonly fitsMainThread: boolean;
}

const MOST_CLAUSES_ON_MAIN_THREAD = 2000;
const MOST_TERMS_ON_MAIN_THREAD = 100_000;
const WIDEST_ON_MAIN_THREAD = 256;
const LARGEST_ON_MAIN_THREAD = 1n << 1024n;

const known = new WeakMap<ClauseSystem, Features>();

function isRecursive(sort: Sort): boolean {
  if (sort.kind !== "Datatype") return false;
  return sortsWithin(sort.constructors.flatMap(({ fields }) => fields.map(field => field.sort))).has(sort);
}

/** One operation on such values, or on a numeral that `isLong`, can block a thread for seconds. */
function isWide(sort: Sort): boolean {
  return sort.kind === "Float" || (sort.kind === "BitVec" && sort.width > WIDEST_ON_MAIN_THREAD);
}

function isLong(term: Term): boolean {
  return (
    term.op === "number" &&
    (term.data.num > LARGEST_ON_MAIN_THREAD ||
      -term.data.num > LARGEST_ON_MAIN_THREAD ||
      term.data.den > LARGEST_ON_MAIN_THREAD)
  );
}

/** Worked out once for each system. */
export function featuresOf(system: ClauseSystem): Features {
  return cached(known, system, () => {
    const terms = subterms(system.clauses.flatMap(termsOf));
    const size = terms.length + system.clauses.length;
    const sorts = new Set(system.predicates.flatMap(predicate => predicate.sorts));
    const arithmetic = [...sorts].every(isBasic);
    for (const term of terms) sorts.add(term.sort);
    const all = [...sortsWithin(sorts)];
    const kinds = new Set(all.map(sort => sort.kind));
    return {
      size,
      predicates: system.predicates.length,
      linear: isLinear(system),
      arithmetic,
      linearArithmetic: arithmetic && terms.every(isLinearOperator),
      products: terms.some(isNonLinearTerm),
      calls: terms.some(term => term.op === "call" && !isSizeFunction(term.data)),
      quantifiers: terms.some(isQuantifier),
      reals: kinds.has("Real"),
      arrays: kinds.has("Array"),
      bitVectors: kinds.has("BitVec"),
      wires: 20 * terms.filter(({ sort }) => sort.kind === "BitVec" && sort.width === 1).length > terms.length,
      datatypes: kinds.has("Datatype"),
      recursiveDatatypes: all.some(isRecursive),
      sequences: kinds.has("Seq") || (sorts.has(STRING) && terms.some(isStringOperation)),
      floats: kinds.has("Float") || kinds.has("RoundingMode"),
      maps: kinds.has("Array") && terms.some(isMap),
      heaps: all.some(sort => roleOf(sort) === "heap"),
      uninterpreted: all.some(sort => roleOf(sort) === "uninterpreted"),
      fitsMainThread:
        system.clauses.length <= MOST_CLAUSES_ON_MAIN_THREAD &&
        size <= MOST_TERMS_ON_MAIN_THREAD &&
        !all.some(isWide) &&
        !terms.some(isLong),
    };
  });
}
