// Polynomial equations from runs (Nguyen, Kapur, Weimer and Forrest, 2012): the affine hull over the monomials that matter.
import type { Budget } from "../../base/budget.ts";
import { combinations, unique } from "../../base/collections.ts";
import { Guarded } from "../../reasoning/weaken/guarded.ts";
import type { Evaluator } from "../../terms/evaluate.ts";
import { monomialOf } from "../../terms/polynomial.ts";
import type { Term } from "../../terms/term.ts";
import { relationsAmong } from "./relations.ts";
import { pointsOf } from "./samples.ts";

const MOST_MONOMIALS = 60;
const MOST_SUBSETS = 40;

/** The monomials of the equations up to the degree that the states satisfy. */
export function monomialsFor(
  states: readonly Evaluator[],
  coordinates: readonly Term[],
  degree: number,
  budget: Budget,
): Term[] {
  const search = (terms: readonly Term[], most: number): { monomials: Term[]; isComplete: boolean } => {
    const points = pointsOf(states, terms);
    if (points.length === 0) return { monomials: [], isComplete: true };
    const { supports, isComplete } = relationsAmong(points, most, budget);
    const products = supports.flat().filter(each => each.length > 1);
    return { monomials: products.map(each => monomialOf(each.map(i => terms[i]))), isComplete };
  };
  const { monomials, isComplete } = search(coordinates, degree);
  if (!isComplete && degree > 2) {
    // An equation of high degree seldom has many variables.
    const free = independentAmong(states, coordinates, budget);
    const subsets = [...combinations(free, 2), ...combinations(free, 3)].filter(each => each.length < free.length);
    for (const subset of subsets.slice(0, MOST_SUBSETS)) monomials.push(...search(subset, degree).monomials);
  }
  return unique(monomials).slice(0, MOST_MONOMIALS);
}

/** Those that no linear equation gives in terms of earlier ones. */
export function independentAmong(states: readonly Evaluator[], terms: readonly Term[], budget: Budget): Term[] {
  const points = pointsOf(states, terms);
  const supports = points.length === 0 ? [] : relationsAmong(points, 1, budget).supports;
  return terms.filter((_, i) => !supports.some(support => support.at(-1)![0] === i));
}

/** The template of equations, started at the states. It adds to them those that it is weakened by. */
export class Equations extends Guarded {
  constructor(
    guard: Term,
    dimensions: readonly Term[],
    private readonly states: Evaluator[],
    budget: Budget,
  ) {
    super({ guard, dimensions, facts: [] });
    for (const state of states) budget.tick(super.include(state) ? dimensions.length ** 2 : dimensions.length);
  }

  override include(state: Evaluator): boolean {
    const hasMoved = super.include(state);
    if (hasMoved && !this.states.includes(state)) this.states.push(state);
    return hasMoved;
  }
}
