// A long loop of a derivation as one step. That step is the loop's last, and writes out the others only when its
// `premises` are read. So code that knows nothing of loops sees plain steps, and code that does can stay compact.
import { cached, range } from "../base/collections.ts";
import { GaveUp } from "../base/errors.ts";
import { int } from "../terms/build.ts";
import { Compiled } from "../terms/compile.ts";
import type { Value } from "../terms/evaluate.ts";
import { anyValue } from "../terms/inhabitant.ts";
import { Rational } from "../terms/rational.ts";
import { INT, type Sort } from "../terms/sort.ts";
import { variable, type Predicate, type Term, type Variable } from "../terms/term.ts";
import { termValue, valueTerm } from "../terms/value.ts";
import { substitute } from "../terms/walk.ts";
import type { Step } from "./derivation.ts";
import { variablesOf, type Clause } from "./system.ts";

/** The most steps, and the most values in them, that loops are written out into. */
export const MOST_PLAIN_STEPS = 500_000;
const MOST_PLAIN_VALUES = 10_000_000;

/** A step or an inner loop. `inputs` count through the loop's inputs and then the parts before this one. */
export type Part =
  | { readonly clause: Clause; readonly inputs: readonly number[] }
  | { readonly inner: Shape; readonly inputs: readonly number[] };

/**
 * What all iterations of a loop have in common. An iteration's values form a vector: the fact that it starts from, and
 * then for each step its fact and its variables, and for each inner loop its count and its vector.
 */
export interface Shape {
  readonly predicate: Predicate;
  /** The last one derives the fact that the next iteration starts from. */
  readonly parts: readonly Part[];
  /** Those of the vector. */
  readonly sorts: readonly Sort[];
  /** How deep loops nest inside it. */
  readonly height: number;
}

export const DEEPEST_NESTING = 64;

/** The counter of each height. It counts from 0. */
export const COUNTERS: readonly Variable[] = range(DEEPEST_NESTING).map(() => variable("i", INT));

export interface Repetition {
  readonly shape: Shape;
  readonly count: bigint;
  /** The step that the first iteration starts from, and then the premises that all iterations share. */
  readonly inputs: readonly Step[];
  /** Terms in its counter, and in those of its inner loops. */
  readonly vector: readonly Term[];
}

const repetitions = new WeakMap<Step, Repetition>();

/** The loop that this step stands for, if it does. */
export function repetitionOf(step: Step): Repetition | undefined {
  return repetitions.get(step);
}

/** A step's premises, or a loop's inputs. It writes nothing out. */
export function inputsOf(step: Step): readonly Step[] {
  return repetitions.get(step)?.inputs ?? step.premises;
}

export function shapeOf(predicate: Predicate, parts: readonly Part[]): Shape {
  const sortsOf = (part: Part): Sort[] =>
    "clause" in part
      ? [...part.clause.head.predicate.sorts, ...variablesOf(part.clause).map(each => each.sort)]
      : [INT, ...part.inner.sorts];
  const height = parts.reduce((most, part) => Math.max(most, "inner" in part ? part.inner.height + 1 : 0), 0);
  return { predicate, parts, height, sorts: [...predicate.sorts, ...parts.flatMap(sortsOf)] };
}

/** What a step or a loop adds to the vector of the iteration that it is part of. */
export function vectorOf(step: Step): Value[] {
  const loop = repetitions.get(step);
  if (loop) return [Rational.of(loop.count), ...loop.vector];
  return [...step.fact, ...variablesOf(step.clause).map(each => step.values.get(each) ?? anyValue(each.sort))];
}

export type Piece<T> =
  | { readonly clause: Clause; readonly inputs: readonly number[]; readonly fact: T[]; readonly values: T[] }
  | { readonly inner: Shape; readonly inputs: readonly number[]; readonly count: T; readonly vector: T[] };

/** Each part with its share of the vector. */
export function piecesOf<T>({ predicate, parts }: Shape, vector: readonly T[]): Piece<T>[] {
  let next = predicate.sorts.length;
  const take = (length: number): T[] => vector.slice(next, (next += length));
  return parts.map(part => {
    const { inputs } = part;
    if ("clause" in part) {
      const { clause } = part;
      return { clause, inputs, fact: take(clause.head.args.length), values: take(variablesOf(clause).length) };
    }
    return { inner: part.inner, inputs, count: take(1)[0], vector: take(part.inner.sorts.length) };
  });
}

const compiledVectors = new WeakMap<readonly Term[], Compiled>();

/** What belongs to an inner loop stays a term in that loop's counter. */
export function vectorAt({ shape, vector }: Pick<Repetition, "shape" | "vector">, index: bigint): Value[] {
  const counter = COUNTERS[shape.height];
  const values = cached(compiledVectors, vector, () => new Compiled(vector)).run(
    new Map([[counter, Rational.of(index)]]),
  );
  return values.map((value, i) => value ?? termValue(substitute(vector[i], [[counter, int(index)]])));
}

function innerLoop({ inner, count, vector }: Extract<Piece<Value>, { inner: Shape }>): Omit<Repetition, "inputs"> {
  return {
    shape: inner,
    count: (count as Rational).num,
    vector: vector.map((each, i) => valueTerm(each, inner.sorts[i])),
  };
}

/** The last step of iteration `index`, counted from 0, on top of `previous`. */
export function iterationOf(loop: Repetition, index: bigint, previous = stepAfter({ ...loop, count: index })): Step {
  const steps = [previous, ...loop.inputs.slice(1)];
  for (const piece of piecesOf(loop.shape, vectorAt(loop, index))) {
    const inputs = piece.inputs.map(number => steps[number]);
    if ("clause" in piece) {
      const values = new Map(variablesOf(piece.clause).map((each, i) => [each, piece.values[i]]));
      steps.push({ clause: piece.clause, fact: piece.fact, premises: inputs, values });
    } else {
      steps.push(stepAfter({ ...innerLoop(piece), inputs }));
    }
  }
  return steps[steps.length - 1];
}

/** The one step that stands for the loop. Reading its `premises` throws GaveUp if the loop is too long to write out. */
export function stepAfter(loop: Repetition): Step {
  if (loop.count <= 0n) return loop.inputs[0];
  const { clause, fact, values } = iterationOf(loop, loop.count - 1n, loop.inputs[0]);
  let premises: readonly Step[] | undefined;
  const step: Step = {
    clause,
    fact,
    values,
    get premises() {
      return (premises ??= writtenOut(loop).premises);
    },
  };
  repetitions.set(step, loop);
  return step;
}

function writtenOut(loop: Repetition): Step {
  if (areTooLong([loop])) throw tooLong();
  let [last] = loop.inputs;
  for (let index = 0n; index < loop.count; index++) last = iterationOf(loop, index, last);
  return last;
}

export function tooLong(): GaveUp {
  return new GaveUp(`a counterexample was found, but is too long to write down (over ${MOST_PLAIN_STEPS} steps)`);
}

/** Whether the loops together come to more than `most` plain steps, or to too many values. */
export function areTooLong(loops: readonly Repetition[], most = MOST_PLAIN_STEPS): boolean {
  let steps = 0;
  let values = 0;
  const exceeds = ({ shape, count, vector }: Omit<Repetition, "inputs">): boolean => {
    const clauses = shape.parts.flatMap(part => ("clause" in part ? [part.clause] : []));
    steps += Number(count) * clauses.length;
    values += Number(count) * clauses.reduce((sum, clause) => sum + variablesOf(clause).length, 0);
    if (steps > most || values > MOST_PLAIN_VALUES || count > most) return true;
    for (let index = 0n; index < count && clauses.length < shape.parts.length; index++) {
      const pieces = piecesOf(shape, vectorAt({ shape, vector }, index));
      if (pieces.some(piece => "inner" in piece && exceeds(innerLoop(piece)))) return true;
    }
    return false;
  };
  return loops.some(exceeds);
}
