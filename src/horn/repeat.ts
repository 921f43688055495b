// Builds a long loop from a few of its iterations. If some in a row have one shape and their values form a progression,
// the loop is taken to go on so as far as a later iteration confirms it. That is a guess: the checker proves it.
import { GaveUp } from "../base/errors.ts";
import { postorder } from "../base/graph.ts";
import { equalValues, type Value } from "../terms/evaluate.ts";
import { linearForm } from "../terms/linear.ts";
import { Rational } from "../terms/rational.ts";
import { isNumeric, type Sort } from "../terms/sort.ts";
import type { Term } from "../terms/term.ts";
import { valueTerm } from "../terms/value.ts";
import { withComputedValues } from "./computed-values.ts";
import type { Step } from "./derivation.ts";
import { progressionOf } from "./progression.ts";
import {
  COUNTERS,
  MOST_PLAIN_STEPS,
  inputsOf,
  repetitionOf,
  shapeOf,
  stepAfter,
  tooLong,
  vectorAt,
  vectorOf,
  type Part,
  type Repetition,
  type Shape,
} from "./repetition.ts";

/** Enough for polynomials of degree 2, and then of degree 6. */
const SAMPLES = [4, 8];
/** A loop with fewer iterations is written out. */
const FEWEST_ITERATIONS = 16n;
/** After this many iterations without a progression, none is expected any more. */
const LONGEST_GAP = 1000n;

/** Work that yields each call which may be asynchronous, so that it can run either way. */
export type Work<T> = Generator<() => T | Promise<T>, T, T>;

export function run<T>(work: Work<T>): T {
  let next = work.next();
  while (!next.done) {
    let result: T;
    try {
      result = next.value() as T;
    } catch (error) {
      next = work.throw(error);
      continue;
    }
    next = work.next(result);
  }
  return next.value;
}

export async function runAsync<T>(work: Work<T>): Promise<T> {
  let next = work.next();
  while (!next.done) {
    let result: T;
    try {
      result = await next.value();
    } catch (error) {
      next = work.throw(error);
      continue;
    }
    next = work.next(result);
  }
  return next.value;
}

type Iterate<T> = (index: bigint, previous: Step) => T;

/**
 * The last step of `count` iterations from `entry`. `iterate` builds one on top of the previous, and is called for only
 * a few if their values form a progression. `sides` are premises that all share. Throws GaveUp if the loop is too long.
 */
export function repeatSteps(entry: Step, count: bigint, iterate: Iterate<Step>, sides: readonly Step[] = []): Step {
  return run(repeating([entry, ...sides], count, asWork(iterate)));
}

export function repeatStepsAsync(
  entry: Step,
  count: bigint,
  iterate: Iterate<Promise<Step> | Step>,
  sides: readonly Step[] = [],
): Promise<Step> {
  return runAsync(repeating([entry, ...sides], count, asWork(iterate)));
}

function asWork(iterate: Iterate<Promise<Step> | Step>): Iterate<Work<Step>> {
  return function* (index, previous) {
    return yield () => iterate(index, previous);
  };
}

/** One iteration, taken apart. */
interface Sample {
  readonly shape: Shape;
  readonly inputs: readonly Step[];
  readonly vector: readonly Value[];
}

/** What is not made of steps has no compact form, so then every iteration is done. */
export function* repeating<T>(
  inputs: readonly T[],
  count: bigint,
  iterate: (index: bigint, previous: T) => Work<T>,
): Work<T> {
  const earlier = new Set<unknown>(inputs);
  let [previous] = inputs;
  let done = 0n;
  let gap = 0n;
  let written = 0;
  let size = 1;
  while (done < count) {
    const first = done;
    const samples: (Sample | undefined)[] = [];
    let guess: Repetition | undefined;
    for (const wanted of count - first >= FEWEST_ITERATIONS ? SAMPLES : []) {
      while (!guess && samples.length < wanted) {
        const last = yield* iterate(done++, previous);
        samples.push(sampleOf(previous, last, earlier));
        previous = last;
      }
      guess ??= loopThrough(samples);
    }
    size = samples.at(-1)?.shape.parts.length ?? size;
    const confirmed = guess ? yield* longestConfirmed(guess, first, count - first, iterate, earlier) : 0n;
    const isCompact = guess && confirmed >= FEWEST_ITERATIONS;
    if (guess && isCompact) {
      previous = stepAfter({ ...guess, count: confirmed }) as T;
      done = first + confirmed;
    }
    gap = isCompact ? 0n : 2n * gap + 1n;
    // A search for the end of a progression costs as much as many plain iterations.
    written += size * (samples.length + Number(gap) + (guess ? 100 : 0));
    const isHopeless = gap > LONGEST_GAP && Number(count - done) * size > MOST_PLAIN_STEPS;
    if (isHopeless || (written > 4 * MOST_PLAIN_STEPS && count - done > gap)) throw tooLong();
    for (let i = 0n; i < gap && done < count; i++) previous = yield* iterate(done++, previous);
  }
  return previous;
}

/** How many of the `most` iterations from `first` on follow the guess, judging by the last of them. */
function* longestConfirmed<T>(
  guess: Repetition,
  first: bigint,
  most: bigint,
  iterate: (index: bigint, previous: T) => Work<T>,
  earlier: Set<unknown>,
): Generator<() => T | Promise<T>, bigint, T> {
  let good = guess.count;
  let bad = most + 1n;
  for (let length = most; length > good; length = length === most ? most - 1n : (good + bad) / 2n) {
    const previous = stepAfter({ ...guess, count: length - 1n });
    let sample: Sample | undefined;
    try {
      sample = sampleOf(previous, yield* iterate(first + length - 1n, previous as T), earlier);
    } catch (error) {
      // The guessed premise may be one that no step can use.
      if (!(error instanceof GaveUp)) throw error;
    }
    const fits = sample && isAlike(sample, guess) && sameVector(sample.vector, vectorAt(guess, length - 1n));
    if (fits && length === most) return most;
    if (fits) good = length;
    else bad = length;
  }
  return good;
}

function isStep(value: unknown): value is Step {
  return typeof value === "object" && value !== null && ["clause", "fact", "values"].every(key => key in value);
}

/** The steps that are new in this iteration are its parts. They are added to `earlier`. */
function sampleOf(previous: unknown, last: unknown, earlier: Set<unknown>): Sample | undefined {
  if (!isStep(previous) || !isStep(last)) return undefined;
  earlier.add(previous);
  const reached = postorder([previous, last], step => (earlier.has(step) ? [] : inputsOf(step)));
  const inputs = reached.filter(step => earlier.has(step));
  const own = reached.filter(step => !earlier.has(step));
  for (const step of own) earlier.add(step);
  const { predicate } = previous.clause.head;
  if (own.length === 0 || last.clause.head.predicate !== predicate) return undefined;
  const numbers = new Map([...inputs, ...own].map((step, i) => [step, i]));
  const parts = own.map((step): Part => {
    const inner = repetitionOf(step)?.shape;
    const numbered = inputsOf(step).map(each => numbers.get(each)!);
    return inner ? { inner, inputs: numbered } : { clause: step.clause, inputs: numbered };
  });
  return { shape: shapeOf(predicate, parts), inputs, vector: [...previous.fact, ...own.flatMap(vectorOf)] };
}

function loopThrough(samples: readonly (Sample | undefined)[]): Repetition | undefined {
  const [first] = samples;
  if (!first || !samples.every(each => each && isAlike(each, first))) return undefined;
  const { shape, inputs } = first;
  const vectors = samples.map(each => each!.vector);
  const column = (sort: Sort, i: number): Term[] => vectors.map(vector => valueTerm(vector[i], sort));
  const guesses = shape.sorts.map((sort, i) => progressionOf(column(sort, i), COUNTERS[shape.height]));
  for (const vector of [withComputedValues(shape, inputs.length, guesses), guesses]) {
    if (vector.includes(undefined)) continue;
    const loop = { shape, inputs, count: BigInt(samples.length), vector: vector as Term[] };
    if (vectors.every((values, i) => sameVector(values, vectorAt(loop, BigInt(i))))) return loop;
  }
  return undefined;
}

function sameVector(left: readonly Value[], right: readonly Value[]): boolean {
  return left.every((value, i) => isSameValue(value, right[i]));
}

/** Terms in the counter of an inner loop may have their summands in any order. */
function isSameValue(left: Value, right: Value): boolean {
  const term = [left, right].find((each): each is Term => typeof each === "object" && !(each instanceof Rational));
  if (!term || !isNumeric(term.sort)) return equalValues(left, right) === true;
  const { coefficients, constant } = linearForm(valueTerm(left, term.sort), valueTerm(right, term.sort));
  return coefficients.size === 0 && constant.isZero;
}

function isAlike(left: Omit<Sample, "vector">, right: Omit<Sample, "vector">): boolean {
  return sameList(left.inputs.slice(1), right.inputs.slice(1)) && sameShape(left.shape, right.shape);
}

function sameShape(left: Shape, right: Shape): boolean {
  const samePart = (a: Part, b: Part): boolean =>
    sameList(a.inputs, b.inputs) &&
    ("clause" in a ? "clause" in b && a.clause === b.clause : "inner" in b && sameShape(a.inner, b.inner));
  return left.predicate === right.predicate && sameList(left.parts, right.parts, samePart);
}

function sameList<T>(left: readonly T[], right: readonly T[], same: (a: T, b: T) => boolean = Object.is): boolean {
  return left.length === right.length && left.every((each, i) => same(each, right[i]));
}
