// What the lemmas about a predicate may speak of, on each rung of the ladder.
import { unique } from "../../base/collections.ts";
import { parametersOf } from "../../horn/model.ts";
import type { ClauseSystem } from "../../horn/system.ts";
import { graphOf, type Functions } from "../../reasoning/programs/functions.ts";
import { count, isOrdered, isScalar, scalarOf } from "../../stages/datatypes/folds.ts";
import {
  guarded,
  leavesOf,
  measuredFields,
  measuresOf,
  type Family,
  type Leaf,
  type Measure,
} from "../../stages/datatypes/measures.ts";
import { and, eq, int, mod, mul } from "../../terms/build.ts";
import { call } from "../../terms/functions.ts";
import { BOOL, INT } from "../../terms/sort.ts";
import { variable, type Predicate, type Term } from "../../terms/term.ts";
import { isDatatype, isPeano, isRecursiveSort } from "../../terms/theories/datatype-sorts.ts";
import { isConstructor, selectField } from "../../terms/theories/datatypes.ts";

/** Any integer: a lemma that mentions it holds for all its values. It stands for an element, or for a position. */
export const PROBE = variable("k", INT);

export interface Feature {
  /** Over the predicate's parameters and the probe. */
  readonly term: Term;
  /** A tally counts the elements that equal the probe, or an argument. A product stands in equations only. */
  readonly role: Measure["role"] | "tally" | "product" | "parity";
}

export interface Rung {
  readonly name: string;
  readonly families: readonly Family[];
  /** How deep the folds of a clause's variables are unfolded. */
  readonly depth: number;
  /** How often each element occurs. */
  readonly counts?: boolean;
  /** The element at each position of a list. */
  readonly positions?: boolean;
  /** That lists which differ are not sorted permutations of each other. */
  readonly permutations?: boolean;
  /** The parts of the arguments that the patterns of the clauses look into. */
  readonly patterns?: boolean;
  /** Products of the inputs. */
  readonly products?: boolean;
  /** Halves and parities. */
  readonly halves?: boolean;
  /** The functions that the clauses themselves define. */
  readonly functions?: boolean;
}

const MOST_FACTORS = 3;
const MOST_FUNCTIONS = 12;

/** The parts of the arguments that are lists or trees. */
export function containersOf(args: readonly Term[]): Leaf[] {
  return args.flatMap(leavesOf).filter(({ term }) => isRecursiveSort(term.sort) && !isPeano(term.sort));
}

/** The arguments that are Int or Peano numbers, as Int. */
export function numbersOf(args: readonly Term[]): Term[] {
  return args.flatMap(leavesOf).flatMap(leaf => (isOrdered(leaf.term.sort) ? guarded(leaf, scalarOf(leaf.term)) : []));
}

/** The features of the result come last, so that equations give it in terms of the inputs. */
export function featuresFor(predicate: Predicate, output: number | undefined, rung: Rung): Feature[] {
  const parameters = parametersOf(predicate);
  const inputs = parameters.filter((_, i) => i !== output);
  const outputs = parameters.filter((_, i) => i === output);
  const families = new Set(rung.families);
  const features: Feature[] = inputs.flatMap(each => measuresOf(each, families));
  if (rung.products && output !== undefined) features.push(...products(numbersOf(inputs)));
  if (rung.counts) features.push(...tallies([...inputs, ...outputs], inputs));
  features.push(...outputs.flatMap(each => measuresOf(each, families)));
  if (rung.halves) features.push(...halves(features));
  const containers = containersOf(parameters);
  for (const [i, left] of containers.entries()) {
    for (const right of containers.slice(i + 1).filter(each => each.term.sort === left.term.sort))
      features.push({ term: and([left.guard, right.guard, eq(left.term, right.term)]), role: "truth" });
  }
  return features;
}

function halves(features: readonly Feature[]): Feature[] {
  return features
    .filter(({ role }) => role === "number" || role === "amount")
    .map(({ term }) => ({ term: mod(term, int(2)), role: "parity" }));
}

/** The predicate's own function, and every function from one of its lists or trees to a number or a truth value. */
export function functionFeatures(predicate: Predicate, functions: Functions): Feature[] {
  const parameters = parametersOf(predicate);
  const own = functions.get(predicate);
  const terms: Term[] = [];
  for (const { target } of functions.values()) {
    if (!isScalar(target.result) || target.sorts.length > 2) continue;
    const second = target.sorts.at(1);
    const rests = second
      ? parameters.flatMap(each => (each.sort === second && isScalar(second) ? [[each]] : []))
      : [[]];
    for (const leaf of containersOf(parameters).filter(each => each.term.sort === target.sorts[0]))
      for (const rest of rests) terms.push(guarded(leaf, plain(call(target, [leaf.term, ...rest]))));
  }
  const kept = unique(terms).slice(0, MOST_FUNCTIONS);
  if (own) kept.push(graphOf(own, parameters));
  return kept.map(term => ({ term, role: term.sort === INT ? "amount" : "truth" }));
}

/** A scalar as an Int, or as a Bool if it has two values. */
function plain(scalar: Term): Term {
  const { sort } = scalar;
  if (isDatatype(sort) && !isPeano(sort) && sort.constructors.length === 2)
    return isConstructor(sort.constructors[1], scalar);
  return sort === BOOL ? scalar : scalarOf(scalar);
}

function tallies(args: readonly Term[], inputs: readonly Term[]): Feature[] {
  const features: Feature[] = [];
  const scalars = inputs.filter(each => isScalar(each.sort));
  for (const leaf of containersOf(args)) {
    for (const field of isDatatype(leaf.term.sort) ? measuredFields(leaf.term.sort) : []) {
      const tally = (wanted: Term): Term => guarded(leaf, count(field)(leaf.term, wanted));
      features.push({ term: tally(PROBE), role: "tally" });
      for (const scalar of scalars.filter(each => each.sort === field.sort))
        features.push({ term: tally(scalarOf(scalar)), role: "tally" });
    }
  }
  return features.length === 0 ? [] : [{ term: PROBE, role: "element" }, ...features];
}

/** Of two or three different inputs, and squares. */
function products(factors: readonly Term[]): Feature[] {
  if (factors.length > MOST_FACTORS) return [];
  const pairs = factors.flatMap((left, i) => factors.slice(i).map(right => mul(left, right)));
  const all = factors.length === MOST_FACTORS ? [factors.reduce(mul)] : [];
  return unique([...pairs, ...all]).map(term => ({ term, role: "product" }));
}

/** The lists and trees inside an argument that some clause takes apart, such as the first of a list of lists. */
export function patternFeatures(predicate: Predicate, system: ClauseSystem, rung: Rung): Feature[] {
  const atoms = system.clauses
    .flatMap(clause => [clause.head, ...clause.body])
    .filter(atom => atom.predicate === predicate);
  const parts = new Map<Term, Leaf>();
  parametersOf(predicate).forEach((parameter, i) => {
    for (const { op, data, args } of atoms.map(atom => atom.args[i])) {
      if (op !== "construct") continue;
      data.fields.forEach((field, k) => {
        const term = selectField(field, parameter);
        const isOpened = args[k].op === "construct" && isRecursiveSort(field.sort) && field.sort !== parameter.sort;
        if (isOpened && !isPeano(field.sort)) parts.set(term, { term, guard: isConstructor(data, parameter) });
      });
    }
  });
  return [...parts.values()].flatMap(leaf => [
    { term: leaf.guard, role: "truth" as const },
    ...measuresOf(leaf.term, new Set(rung.families)).map(({ term, role }) => ({ term: guarded(leaf, term), role })),
  ]);
}
