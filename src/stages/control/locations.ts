// Recovers the control-flow graph of a program that was written as one predicate: each reachable value of the program
// counters becomes a predicate of its own. Most variables are then dead at most locations, and each clause is small.
import { Budget } from "../../base/budget.ts";
import { cached } from "../../base/collections.ts";
import { GaveUp } from "../../base/errors.ts";
import { mapStepsAsync, type Step } from "../../horn/derivation.ts";
import { featuresOf } from "../../horn/features.ts";
import { instantiate, parametersOf, type Model } from "../../horn/model.ts";
import { GOAL, isLinear, type Clause, type ClauseSystem } from "../../horn/system.ts";
import { solveStep } from "../../reasoning/step.ts";
import { and, eq, or } from "../../terms/build.ts";
import { evaluator, type Value } from "../../terms/evaluate.ts";
import { FALSE, TRUE, type Predicate, type Term, type Variable } from "../../terms/term.ts";
import { substitution } from "../../terms/walk.ts";
import { unchanged, type Stage, type Transformed } from "../stage.ts";
import { countersOf, flatten, rangesOf, type Flat } from "./counters.ts";
import { factored } from "./factor.ts";

const MOST_LOCATIONS = 400;
/** A program's graph is sparse. In a product of processes, each location would need its own copy of every lemma. */
const MOST_EDGES_PER_LOCATION = 4;
const MOST_STEPS = 5_000_000;
/** A system with more predicates has its control flow in them already. */
const MOST_PREDICATES = 4;

/** The facts of `source` whose program counters have these values. */
interface Location {
  readonly source: Predicate;
  readonly values: ReadonlyMap<number, Term>;
  readonly predicate: Predicate;
}

/** A case of a clause: values for some of its variables, and what is left of its formula. */
interface Case {
  readonly values: ReadonlyMap<Variable, Term>;
  readonly formula: Term;
}

function withoutCounters<T>(items: readonly T[], counters: ReadonlyMap<number, Term>): T[] {
  return items.filter((_, i) => !counters.has(i));
}

function splitOn(cases: readonly Case[], counter: Variable, budget: Budget): Case[] {
  return cases.flatMap(({ values, formula }) => {
    const choices = rangesOf(formula, new Set([counter]), new Set(), budget).get(counter);
    if (!choices) throw new GaveUp("a program counter has no finite range");
    return [...choices]
      .map(value => ({
        values: new Map([...values, [counter, value]]),
        formula: substitution([[counter, value]], budget)(formula),
      }))
      .filter(each => each.formula !== FALSE);
  });
}

class Graph {
  readonly locations: Location[] = [];
  readonly clauses = new Map<Clause, { flat: Flat; values: Case["values"]; to: Location }>();
  private readonly known = new Map<Predicate, Map<string, Location>>();

  constructor(
    private readonly counters: ReadonlyMap<Predicate, readonly number[]>,
    private readonly budget: Budget,
  ) {}

  /** Adds the cases of the clause that leave `from`, and the locations that they lead to. */
  follow(flat: Flat, from?: Location): void {
    const { clause, before, after } = flat;
    const given = new Map([...(from?.values ?? [])].map(([i, value]) => [before[i], value]));
    const start = substitution(given, this.budget)(flat.formula);
    const positions = this.counters.get(clause.head.predicate) ?? [];
    let cases: Case[] = start === FALSE ? [] : [{ values: given, formula: start }];
    for (const i of positions) {
      cases = splitOn(cases, after[i], this.budget);
      if (cases.length > MOST_LOCATIONS) throw new GaveUp("the program has too many locations");
    }
    for (const { values, formula } of cases) {
      const to = this.locationAt(clause.head.predicate, new Map(positions.map(i => [i, values.get(after[i])!])));
      const made = {
        ...clause,
        head: { predicate: to.predicate, args: withoutCounters(after, to.values) },
        body: from ? [{ predicate: from.predicate, args: withoutCounters(before, from.values) }] : [],
        constraint: factored(formula, this.budget),
      };
      this.clauses.set(made, { flat, values, to });
    }
  }

  private locationAt(source: Predicate, values: ReadonlyMap<number, Term>): Location {
    if (source === GOAL) return { source, values, predicate: GOAL };
    const known = cached(this.known, source, () => new Map<string, Location>());
    return cached(known, [...values.values()].map(value => value.id).join(" "), () => {
      const predicate = { name: `${source.name}@${known.size}`, sorts: withoutCounters(source.sorts, values) };
      if (this.locations.push({ source, values, predicate }) > MOST_LOCATIONS)
        throw new GaveUp("the program has too many locations");
      return this.locations.at(-1)!;
    });
  }
}

/** Law: the derivations of the result are those of `system`, one for one. Throws GaveUp if the graph is not worth having. */
export function splitLocations(system: ClauseSystem, budget: Budget): Transformed {
  const flats = system.clauses.map(flatten);
  const graph = new Graph(countersOf(system, flats, budget), budget);
  for (const flat of flats) if (flat.clause.body.length === 0) graph.follow(flat);
  for (const location of graph.locations) {
    for (const flat of flats) if (flat.clause.body[0]?.predicate === location.source) graph.follow(flat, location);
  }
  const { locations, clauses } = graph;
  if (clauses.size > MOST_EDGES_PER_LOCATION * locations.length + flats.length)
    throw new GaveUp("the counters are those of processes that move together");
  return {
    system: { predicates: locations.map(location => location.predicate), clauses: [...clauses.keys()] },
    modelBack: async model =>
      new Map(
        system.predicates.map(source => [
          source,
          or(locations.filter(location => location.source === source).map(location => factsAt(location, model))),
        ]),
      ),
    derivationBack: (derivation, context) =>
      mapStepsAsync<Step>(derivation, async (step, premises) => {
        const { flat, values, to } = clauses.get(step.clause)!;
        const valueOf = (constant: Term): Value => evaluator(new Map())(constant) ?? constant;
        const guess = new Map(step.values);
        for (const [each, value] of values) guess.set(each, valueOf(value));
        let next = 0;
        const fact = flat.after.map((_, i) => (to.values.has(i) ? valueOf(to.values.get(i)!) : step.fact[next++]));
        const found = await solveStep(flat.clause, premises, fact, context, guess);
        if (!found) throw new GaveUp("a step between two locations does not follow from its clause");
        return found;
      }),
    forward: model =>
      new Map(
        locations.map(({ source, values, predicate }) => {
          const parameters = parametersOf(predicate);
          let next = 0;
          const args = source.sorts.map((_, i) => values.get(i) ?? parameters[next++]);
          return [predicate, instantiate(model.get(source) ?? TRUE, { predicate: source, args })];
        }),
      ),
  };
}

function factsAt({ source, values, predicate }: Location, model: Model): Term {
  const parameters = parametersOf(source);
  return and([
    ...[...values].map(([i, value]) => eq(parameters[i], value)),
    instantiate(model.get(predicate) ?? TRUE, { predicate, args: withoutCounters(parameters, values) }),
  ]);
}

const withCounters = new WeakMap<ClauseSystem, boolean>();

export function hasCounters(system: ClauseSystem): boolean {
  return cached(withCounters, system, () => {
    if (system.predicates.length > MOST_PREDICATES || !isLinear(system) || featuresOf(system).quantifiers) return false;
    const counters = countersOf(system, system.clauses.map(flatten), new Budget());
    return [...counters.values()].some(positions => positions.length > 0);
  });
}

export const locations: Stage = {
  name: "locations",
  about: "a predicate for each value of the program counters",
  preserves: "both",
  optional: true,
  applies: hasCounters,
  apply(system, { budget }) {
    try {
      return budget.attempt({ steps: MOST_STEPS }, part => splitLocations(system, part)) ?? withoutSplit(system);
    } catch (error) {
      if (error instanceof GaveUp) return withoutSplit(system);
      throw error;
    }
  },
};

function withoutSplit(system: ClauseSystem): Transformed {
  return { ...unchanged(system), forward: model => model };
}
