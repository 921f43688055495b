import { cached } from "../base/collections.ts";
import { postorder } from "../base/graph.ts";
import { valueKey, type Assignment, type Value } from "../terms/evaluate.ts";
import type { Predicate } from "../terms/term.ts";
import { repeating, run, runAsync, type Work } from "./repeat.ts";
import { areTooLong, inputsOf, iterationOf, repetitionOf, stepAfter, type Repetition } from "./repetition.ts";
import type { Clause } from "./system.ts";

export { inputsOf, iterationOf, repetitionOf, type Repetition };

/** One use of a clause. Steps form a shared graph, which may be very deep: never recurse over one. */
export interface Step {
  readonly clause: Clause;
  /** The values of the head's arguments. */
  readonly fact: readonly Value[];
  /** One for each body atom, in order. Reading them writes out the loop that this step may stand for: see repetition.ts. */
  readonly premises: readonly Step[];
  /** A value for each variable of the clause. */
  readonly values: Assignment;
}

/** A derivation is its last step. A counterexample's last step derives GOAL. */
export type Derivation = Step;

/** Each step once, after its premises. Throws GaveUp if a loop is too long to write out. */
export function stepsOf(derivation: Derivation): Step[] {
  return postorder([derivation], step => step.premises);
}

/** Each step once, after its inputs, with one step for a whole loop. */
export function compactSteps(derivation: Derivation): Step[] {
  return postorder([derivation], inputsOf);
}

export function loopsOf(derivation: Derivation): Repetition[] {
  return compactSteps(derivation).flatMap(step => repetitionOf(step) ?? []);
}

/** Whether its loops are too long to write out, or longer than `most` steps. */
export function isTooLong(derivation: Derivation, most?: number): boolean {
  return areTooLong(loopsOf(derivation), most);
}

/** The same derivation, in which no step stands for a loop. */
export function withoutLoops(derivation: Derivation): Derivation {
  const copies = new Map<Step, Step>();
  for (const step of stepsOf(derivation))
    copies.set(step, { ...step, premises: step.premises.map(premise => copies.get(premise)!) });
  return copies.get(derivation)!;
}

/**
 * Rebuilds a derivation from the leaves up. `change` gets each step once, with its new premises. If it gives steps, it
 * gets only a few iterations of a long loop, and the result has a loop too. Throws GaveUp if a loop is too long for that.
 */
export function mapSteps<T>(derivation: Derivation, change: (step: Step, premises: T[]) => T): T {
  return run(mapping(derivation, new Map<Step, T>(), change));
}

export function mapStepsAsync<T>(
  derivation: Derivation,
  change: (step: Step, premises: T[]) => Promise<T>,
): Promise<T> {
  return runAsync(mapping(derivation, new Map<Step, T>(), change));
}

/** The steps of `root` that are not in `known`, each after its inputs. */
function stepsBeyond(root: Step, known: ReadonlyMap<Step, unknown>): Step[] {
  return postorder([root], step => (known.has(step) ? [] : inputsOf(step))).filter(step => !known.has(step));
}

/** One iteration of a loop, and what is known of its inputs, of which the first is `previous`. */
function iterationWith<T>(loop: Repetition, index: bigint, inputs: readonly T[], previous: T): [Step, Map<Step, T>] {
  const start = stepAfter({ ...loop, count: index });
  const known = new Map(loop.inputs.map((input, i) => [input, inputs[i]]));
  return [iterationOf(loop, index, start), known.set(start, previous)];
}

function* mapping<T>(
  root: Step,
  changed: Map<Step, T>,
  change: (step: Step, premises: T[]) => T | Promise<T>,
): Work<T> {
  for (const step of stepsBeyond(root, changed)) {
    const inputs = inputsOf(step).map(input => changed.get(input)!);
    const loop = repetitionOf(step);
    if (loop) {
      const iterate = (index: bigint, previous: T): Work<T> =>
        mapping(...iterationWith(loop, index, inputs, previous), change);
      changed.set(step, yield* repeating(inputs, loop.count, iterate));
    } else {
      changed.set(step, yield () => change(step, inputs));
    }
  }
  return changed.get(root)!;
}

/** Derives each fact once, outside loops. The earliest step for a fact is the one kept, so no cycle appears. */
export function shareSteps(derivation: Derivation): Derivation {
  const earliest = new Map<Predicate, Map<string, Step>>();
  const shared = new Map<Step, Step>();
  for (const step of compactSteps(derivation)) {
    const facts = cached(earliest, step.clause.head.predicate, () => new Map<string, Step>());
    const copy = (): Step => {
      const inputs = inputsOf(step).map(input => shared.get(input)!);
      const loop = repetitionOf(step);
      return loop ? stepAfter({ ...loop, inputs }) : { ...step, premises: inputs };
    };
    shared.set(step, cached(facts, step.fact.map(valueKey).join(" "), copy));
  }
  return shared.get(derivation)!;
}

/** The dimension of a node whose children have the given dimensions. */
export function nodeDimension(children: readonly number[]): number {
  const highest = children.reduce((a, b) => Math.max(a, b), 0);
  return children.indexOf(highest) === children.lastIndexOf(highest) ? highest : highest + 1;
}

/** The Strahler number of the tree that the derivation unfolds to. */
export function dimensionOf(derivation: Derivation): number {
  return dimensionsOf(derivation).get(derivation)!;
}

/** After this many iterations, a loop's dimension has settled or grows by the same amount in each. */
const SETTLING_ITERATIONS = 8n;

/** The dimension of each of `compactSteps`, added to `known`. */
export function dimensionsOf(derivation: Derivation, known = new Map<Step, number>()): Map<Step, number> {
  for (const step of stepsBeyond(derivation, known)) {
    const inputs = inputsOf(step).map(input => known.get(input)!);
    const loop = repetitionOf(step);
    known.set(step, loop ? loopDimension(loop, inputs) : nodeDimension(inputs));
  }
  return known;
}

function loopDimension(loop: Repetition, inputs: readonly number[]): number {
  let [dimension] = inputs;
  for (let index = 0n; index < loop.count; index++) {
    const [last, known] = iterationWith(loop, index, inputs, dimension);
    const growth = dimensionsOf(last, known).get(last)! - dimension;
    if (growth === 0 || index === SETTLING_ITERATIONS) return dimension + growth * Number(loop.count - index);
    dimension += growth;
  }
  return dimension;
}
