import { int } from "../terms/build.ts";
import type { Assignment, Value } from "../terms/evaluate.ts";
import { hasLambda } from "../terms/lambda.ts";
import { INT } from "../terms/sort.ts";
import { variable, type Predicate, type Term, type Variable } from "../terms/term.ts";
import { bv, bvLiteral, bvOperator, bvValue, widthOf } from "../terms/theories/bit-vectors.ts";
import { rewrite, substitution, subterms } from "../terms/walk.ts";
import { compactSteps, isTooLong, loopsOf, stepsOf, type Derivation, type Step } from "./derivation.ts";
import { COUNTERS, piecesOf, repetitionOf, type Shape } from "./repetition.ts";
import { variablesOf } from "./system.ts";

export interface Fact {
  readonly predicate: Predicate;
  readonly args: readonly Value[];
}

/**
 * A step as it is written down. It speaks of an assertion of the input, not of a clause, and it may be wrong.
 * Inside a repeat, its values are any terms over the counters.
 */
export interface ListedStep {
  readonly name: string;
  /** Counts the input's assertions from 1. */
  readonly assertion: number;
  readonly fact: Fact;
  /** The names of earlier steps. */
  readonly premises: readonly string[];
  /** Values for some or all of the variables that the assertion binds. */
  readonly values: Assignment;
}

/**
 * An induction. `start` derives the fact at counter 0. For each counter below `count`, the body derives the fact at the
 * next from the fact at this one, which it calls by `name`. Afterwards `name` is the fact at `count`.
 */
export interface ListedRepeat {
  readonly name: string;
  /** An Int, or a bit-vector that counts without a sign. */
  readonly counter: Variable;
  readonly count: Term;
  readonly fact: Fact;
  readonly start: string;
  readonly body: readonly Listed[];
}

export type Listed = ListedStep | ListedRepeat;

/** Each of these takes a solver to check. */
const MOST_STEPS_WITH_LAMBDAS = 200;
/** The width of a bit-vector counter whose count varies. */
const WIDE_COUNTER = 64;

export function listedStep(step: Step, names: ReadonlyMap<Step, string>): ListedStep {
  return {
    name: names.get(step)!,
    assertion: step.clause.origin.assertion,
    fact: { predicate: step.clause.head.predicate, args: step.fact },
    premises: step.premises.map(premise => names.get(premise)!),
    values: step.values,
  };
}

/** Each step once, after its premises, named 1, 2, 3, … Throws GaveUp if a loop is too long to write out. */
export function listSteps(derivation: Derivation): ListedStep[] {
  const steps = stepsOf(derivation);
  const names = new Map(steps.map((step, i) => [step, String(i + 1)]));
  return steps.map(step => listedStep(step, names));
}

/** As it is printed: plain steps, unless its loops are too long for that. */
export function listWritten(derivation: Derivation): Listed[] {
  const fillsArrays = loopsOf(derivation).some(loop => loop.vector.some(hasLambda));
  return isTooLong(derivation, fillsArrays ? MOST_STEPS_WITH_LAMBDAS : undefined)
    ? listCompact(derivation)
    : listSteps(derivation);
}

/** One entry for each of `compactSteps`, a repeat for a loop. */
export function listCompact(derivation: Derivation): Listed[] {
  const names = new Map<Step, string>();
  let named = 0;
  const nextName = (): string => String(++named);

  const listLoop = (shape: Shape, times: Term, terms: readonly Term[], inputs: string[]): ListedRepeat => {
    const name = nextName();
    const { counter, count, vector } = withOwnCounter(COUNTERS[shape.height], times, terms);
    const known = [name, ...inputs.slice(1)];
    const body = piecesOf(shape, vector).map((piece): Listed => {
      const premises = piece.inputs.map(number => known[number]);
      const listed: Listed =
        "inner" in piece
          ? listLoop(piece.inner, piece.count, piece.vector, premises)
          : {
              name: nextName(),
              assertion: piece.clause.origin.assertion,
              fact: { predicate: piece.clause.head.predicate, args: piece.fact },
              premises,
              values: new Map(variablesOf(piece.clause).map((each, i) => [each, piece.values[i]])),
            };
      known.push(listed.name);
      return listed;
    });
    const fact = { predicate: shape.predicate, args: vector.slice(0, shape.predicate.sorts.length) };
    return { name, counter, count, fact, start: inputs[0], body };
  };

  return compactSteps(derivation).map(step => {
    const loop = repetitionOf(step);
    if (!loop) return listedStep(step, names.set(step, nextName()));
    const inputs = loop.inputs.map(each => names.get(each)!);
    const listed = listLoop(loop.shape, int(loop.count), loop.vector, inputs);
    names.set(step, listed.name);
    return listed;
  });
}

/** Where bit-vectors move, the counter is one too, since solvers are weak at conversions from Int. */
function withOwnCounter(
  old: Variable,
  times: Term,
  terms: readonly Term[],
): { counter: Variable; count: Term; vector: Term[] } {
  const conversions = subterms(terms).filter(term => bvOperator(term) === "int2bv" && term.args[0] === old);
  const count = countFor(times, conversions.map(widthOf));
  const counter = variable("i", count.sort);
  const low = (width: number): Term =>
    width === widthOf(counter) ? counter : bv("extract", [counter], [width - 1, 0]);
  const replace = substitution([
    [old, counter.sort === INT ? counter : bv("bv2nat", [counter])],
    ...conversions.map((term): [Term, Term] => [term, low(widthOf(term))]),
  ]);
  const memo = new Map<Term, Term>();
  return { counter, count, vector: terms.map(term => rewrite(replace(term), withoutUnit, memo)) };
}

function withoutUnit(term: Term): Term {
  const name = bvOperator(term);
  const unit = name === "bvadd" ? 0n : name === "bvmul" ? 1n : undefined;
  return unit !== undefined && bvValue(term.args[0]) === unit ? term.args[1] : term;
}

function countFor(count: Term, widths: readonly number[]): Term {
  if (widths.length === 0) return count;
  const least = count.op === "number" ? count.data.num.toString(2).length : WIDE_COUNTER;
  const width = widths.reduce((a, b) => Math.max(a, b), least);
  return count.op === "number" ? bvLiteral(count.data.num, width) : bv("int2bv", [count], [width]);
}

/**
 * A proof that no constant bounds the dimension. The last few facts that were derived form a window. From each window in
 * `set`, the body derives one more fact out of two or more of the window's, and the next window is in `set` again.
 */
export interface Recurrence {
  /** They derive the first window. */
  readonly steps: readonly Listed[];
  /** Oldest first. In the body, the name of each stands for the fact of its predicate on `state`. */
  readonly window: readonly { readonly name: string; readonly state: readonly Variable[] }[];
  readonly set: Term;
  /** The body's values are terms over the states and over these, for which some values must do. */
  readonly choices: readonly Variable[];
  readonly body: readonly ListedStep[];
}
