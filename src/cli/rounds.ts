// A counterexample as a run: the rounds of its outer loops, each with its clauses and what it changed.
import { unique } from "../base/collections.ts";
import { dependencyOrder, type Component } from "../horn/dependencies.ts";
import { compactSteps, inputsOf, repetitionOf, type Derivation, type Step } from "../horn/derivation.ts";
import type { Shape } from "../horn/repetition.ts";
import { GOAL, variablesOf, type Clause, type Problem } from "../horn/system.ts";
import { valueTerm } from "../terms/evaluate.ts";
import type { Predicate } from "../terms/term.ts";
import { freeVariables } from "../terms/walk.ts";
import { listed, type Describer } from "./describe.ts";

/** More rounds in a row by the same clauses become one entry. */
const MOST_ALIKE = 4;
/** A longer run loses its middle. */
const MOST_ENTRIES = 30;
const MOST_CLAUSES = 4;
const MOST_CHOICES = 6;

/** The steps from one state of a loop to the next. `rounds` is 0 for those that enter the loop, or end in false. */
interface Leg {
  readonly steps: readonly Step[];
  readonly from: Step | undefined;
  readonly rounds: bigint;
}

/** Undefined unless the derivation is the run of a loop: a recursion that branches is better shown as a tree. */
export function roundLines(problem: Problem, derivation: Derivation, describer: Describer): string[] | undefined {
  const groups = new Map(dependencyOrder(problem).flatMap(group => group.predicates.map(each => [each, group])));
  const spine = spineOf(derivation, groups);
  if (!spine?.some(step => groups.get(headOf(step))!.recursive)) return undefined;
  let done = 0n;
  const entries = merged(legsOf(spine, groups)).map(leg => {
    const first = done + 1n;
    done = leg.rounds === 0n ? 0n : done + leg.rounds;
    return (): string[] => legLines(leg, first, describer);
  });
  const left = entries.length - MOST_ENTRIES;
  if (left > 0) entries.splice(MOST_ENTRIES / 2, left, () => [`  … ${left} more entries; --witness prints every step`]);
  return entries.flatMap(lines => lines());
}

function headOf(step: Step): Predicate {
  return step.clause.head.predicate;
}

/** The path from a leaf to the root that stays with the loops nearest to the root. The other premises are its calls. */
function spineOf(derivation: Derivation, groups: ReadonlyMap<Predicate, Component>): Step[] | undefined {
  const distances = new Map<Step, number>();
  for (const step of compactSteps(derivation)) {
    const below = inputsOf(step).reduce((least, input) => Math.min(least, distances.get(input)! + 1), Infinity);
    distances.set(step, groups.get(headOf(step))!.recursive ? 0 : below);
  }
  const spine: Step[] = [];
  for (let step: Step | undefined = derivation; step;) {
    spine.push(step);
    const group = groups.get(headOf(step));
    const inputs: readonly Step[] = repetitionOf(step) ? inputsOf(step).slice(0, 1) : inputsOf(step);
    const recurring = inputs.filter(input => groups.get(headOf(input)) === group);
    if (recurring.length > 1) return undefined;
    const toLoops = inputs.filter(input => distances.get(input)! < Infinity);
    step = recurring.at(0) ?? toLoops.sort((a, b) => distances.get(a)! - distances.get(b)!).at(0);
  }
  return spine.reverse();
}

/** A loop's state is a fact of the predicate at which the run enters it. */
function legsOf(spine: readonly Step[], groups: ReadonlyMap<Predicate, Component>): Leg[] {
  const legs: Leg[] = [];
  let state: Step | undefined;
  let steps: Step[] = [];
  const close = (last: Step, rounds: bigint): void => {
    legs.push({ steps, from: state, rounds });
    [state, steps] = [last, []];
  };
  for (const step of spine) {
    steps.push(step);
    const group = groups.get(headOf(step))!;
    if (state && headOf(step) === headOf(state)) close(step, roundsIn(steps, headOf(step)));
    else if (group.recursive && (!state || groups.get(headOf(state)) !== group)) close(step, 0n);
  }
  close(spine[spine.length - 1], 0n);
  return legs;
}

/** How often the steps derive the predicate. One of them may stand for many rounds. */
function roundsIn(steps: readonly Step[], predicate: Predicate): bigint {
  const visits = (step: Step): bigint => {
    const loop = repetitionOf(step);
    if (!loop) return headOf(step) === predicate ? 1n : 0n;
    const own = loop.shape.parts.filter(part => "clause" in part && part.clause.head.predicate === predicate);
    return loop.count * BigInt(Math.max(own.length, headOf(step) === predicate ? 1 : 0));
  };
  return steps.reduce((sum, step) => sum + visits(step), 0n);
}

function clausesOf(steps: readonly Step[]): Clause[] {
  const inShape = (shape: Shape): Clause[] =>
    shape.parts.flatMap(part => ("inner" in part ? inShape(part.inner) : [part.clause]));
  return unique(steps.flatMap(step => (repetitionOf(step) ? inShape(repetitionOf(step)!.shape) : [step.clause])));
}

function merged(legs: readonly Leg[]): Leg[] {
  const runs: Leg[][] = [];
  let previous = "";
  for (const leg of legs) {
    const key =
      leg.rounds === 0n
        ? ""
        : clausesOf(leg.steps)
            .map(clause => clause.id)
            .join();
    if (key !== "" && key === previous) runs[runs.length - 1].push(leg);
    else runs.push([leg]);
    previous = key;
  }
  return runs.flatMap(run => {
    const rounds = run.reduce((sum, leg) => sum + leg.rounds, 0n);
    return rounds > MOST_ALIKE ? [{ steps: run.flatMap(leg => leg.steps), from: run[0].from, rounds }] : run;
  });
}

function legLines({ steps, from, rounds }: Leg, first: bigint, describer: Describer): string[] {
  const last = steps[steps.length - 1];
  const predicate = headOf(last);
  const clauses = listed(unique(clausesOf(steps).map(clause => describer.clause(clause))), MOST_CLAUSES);
  const own = new Set([from, ...steps]);
  const calls = steps.flatMap(step => inputsOf(step).filter(input => !own.has(input)));
  const called = unique(calls.map(call => describer.predicate(headOf(call))));
  const how = `by ${clauses}${called.length > 0 ? `, using ${listed(called, MOST_CLAUSES)}` : ""}`;
  const detail = (label: string, items: readonly string[], most?: number): string[] =>
    items.length > 0 ? [`    ${label} ${listed(items, most)}`] : [];
  if (rounds === 0n && predicate !== GOAL) return [`  start ${how}`, `    ${describer.state(predicate, last.fact)}`];
  const chosen = rounds > 1n ? [] : choicesOf(steps, from, describer);
  const choices = detail("with", chosen, MOST_CHOICES);
  if (rounds === 0n) return [`  then false ${how}`, ...choices];
  const changes = describer
    .changes(predicate, from!.fact, last.fact)
    .map(({ path, before, after }) => `${path}: ${before} → ${after}`);
  const title = rounds === 1n ? `round ${first}` : `rounds ${first} to ${first + rounds - 1n}, each`;
  return [`  ${title} ${how}`, ...choices, ...detail("changes", changes.length > 0 ? changes : ["nothing"])];
}

/** The values that the leg passes to its calls, or chooses in its only clause, beyond those of the states. Short ones first. */
function choicesOf(steps: readonly Step[], from: Step | undefined, describer: Describer): string[] {
  const own = new Set([from, ...steps]);
  return unique(
    steps.flatMap(step => {
      if (repetitionOf(step)) return [];
      const { head, body } = step.clause;
      const states = new Set([head, ...body.filter((_, i) => own.has(step.premises[i]))].flatMap(atom => atom.args));
      const passed = body.flatMap(atom => atom.args);
      const offered = steps.length === 1 && body.length === 1 ? variablesOf(step.clause) : freeVariables(passed);
      return offered.flatMap(each => {
        const value = states.has(each) ? undefined : step.values.get(each);
        return value === undefined ? [] : describer.settings(each.data, valueTerm(value, each.sort));
      });
    }),
  ).sort((a, b) => a.length - b.length);
}
