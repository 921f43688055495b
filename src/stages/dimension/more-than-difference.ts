// P>k as the difference of two tree automata. It splits each predicate into disjoint cases by dimension, each with an
// invariant of its own, which is what can make it easier to prove than P.
import { range } from "../../base/collections.ts";
import type { ClauseSystem } from "../../horn/system.ts";
import { FALSE, TRUE, type Predicate, type Term } from "../../terms/term.ts";
import { compactForm } from "./at-most.ts";
import { admitCopies, type BuildOptions } from "./copies.ts";
import { formulaOf, partOf, type Levels, type Part } from "./levels.ts";
import { clausesOf, subtract, symbolsOf, traceAutomaton, type Subtracted } from "./trace-automaton.ts";

export interface DifferenceOptions extends BuildOptions {
  /** The levels of a model of P≤j, for any j. Each is an invariant of its case, and the part assumes it. */
  readonly known?: Levels;
}

export interface DimensionAutomaton extends Subtracted {
  /** For each state, the dimension of its trees; k + 1 stands for all above k. */
  readonly dimensions: readonly number[];
}

/** The trace automaton of P minus that of P≤k. */
export function automatonAbove(system: ClauseSystem, k: number, options: BuildOptions = {}): DimensionAutomaton {
  // Unfolding the ε clauses gives each copy at level d a target at every level from d up.
  admitCopies(`P>${k}`, system, r => (r === 0 ? k + 1 : (r * (k + 1) * (k + 2)) / 2), 0, options);
  const { copies } = compactForm(system, k, options);
  const symbols = symbolsOf(system);
  const lower = traceAutomaton(copies, clause => symbols.get(copies.sources.get(clause)!));
  const subtracted = subtract(system, lower, `P>${k}`, options);
  // A tree of p with dimension d reaches p[d], …, p[k].
  return { ...subtracted, dimensions: subtracted.cases.map(({ states }) => k + 1 - states.length) };
}

export function dimensionLabel(dimension: number, k: number): string {
  return dimension > k ? `>${k}` : `${dimension}`;
}

/** Law: traces(moreThanByDifference(s, k)) = traces(s) filtered by dimension > k, each in one way. */
export function moreThanByDifference(system: ClauseSystem, k: number, options: DifferenceOptions = {}): Part {
  const above = automatonAbove(system, k, options);
  const { cases, dimensions } = above;
  const { copies, predicates } = clausesOf(system, above, state => dimensionLabel(dimensions[state], k), options);
  const known = (options.known ?? []).slice(0, k + 1);
  const invariants = new Map<Predicate, Term>();
  for (const [state, predicate] of predicates) {
    if (dimensions[state] < known.length)
      invariants.set(predicate, formulaOf(known[dimensions[state]], cases[state].source));
  }
  return partOf(copies, invariants, options, model => {
    const levels = range(k + 2).map(() => new Map(system.predicates.map(predicate => [predicate, FALSE])));
    cases.forEach(({ source }, state) => {
      const level = levels[dimensions[state]];
      if (level.has(source)) level.set(source, predicates.has(state) ? formulaOf(model, predicates.get(state)!) : TRUE);
    });
    return levels;
  });
}
