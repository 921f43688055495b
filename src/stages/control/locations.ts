// Recovers the control-flow graph of a program that was written as one predicate: each reachable value of the program
// counters becomes a predicate of its own. Most variables are then dead at most locations, and each clause is small.
import { Budget } from "../../base/budget.ts";
import { cached } from "../../base/collections.ts";
import { GaveUp, unlessGivenUp } from "../../base/errors.ts";
import { mapStepsAsync, type Step } from "../../horn/derivation.ts";
import { featuresOf } from "../../horn/features.ts";
import { instantiate, parametersOf, type Model } from "../../horn/model.ts";
import { GOAL, isLinear, type Clause, type ClauseSystem } from "../../horn/system.ts";
import { unchanged, type Transformed } from "../../reasoning/stage.ts";
import { solveStep } from "../../reasoning/step.ts";
import { withSolver, within, type Context } from "../../smt/solver.ts";
import { and, eq, not, or } from "../../terms/build.ts";
import { completingEvaluator, evaluator, valueTerm, type Value } from "../../terms/evaluate.ts";
import { FALSE, TRUE, type Predicate, type Term, type Variable } from "../../terms/term.ts";
import { bvValue } from "../../terms/theories/bit-vectors.ts";
import { substitution } from "../../terms/walk.ts";
import { countersOf, flatten, rangesOf, type Flat } from "./counters.ts";
import { factored } from "./factor.ts";

const MOST_LOCATIONS = 400;
/** A program's graph is sparse. In a product of processes, each location would need its own copy of every lemma. */
const MOST_EDGES_PER_LOCATION = 4;
const MOST_SUCCESSORS = 16;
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

function assigned({ values, formula }: Case, more: readonly [Variable, Term][], budget: Budget): Case {
  return { values: new Map([...values, ...more]), formula: substitution(more, budget)(formula) };
}

/** The cases by the values that the text of the formula gives to the counters, if it gives each a range. */
function casesByRanges(start: Case, counters: readonly Variable[], budget: Budget): Case[] | undefined {
  let cases = [start];
  for (const counter of counters) {
    const finer: Case[] = [];
    for (const each of cases) {
      const range = rangesOf(each.formula, new Set([counter]), new Set(), budget).get(counter);
      if (!range) return undefined;
      for (const value of range) finer.push(assigned(each, [[counter, value]], budget));
    }
    cases = finer.filter(each => each.formula !== FALSE);
    if (cases.length > MOST_LOCATIONS) throw new GaveUp("a location has too many successors");
  }
  return cases;
}

/** The cases by the values that the counters have in the formula's models, in an order that no solver affects. */
function casesByModels(start: Case, counters: readonly Variable[], context: Context): Promise<Case[]> {
  return withSolver(context, async solver => {
    const cases = new Map<string, Case>();
    solver.assert(start.formula);
    for (;;) {
      const outcome = await solver.check([], context.budget);
      if (outcome.status === "unknown") throw new GaveUp(outcome.reason);
      if (outcome.status === "unsat") return [...cases.keys()].sort().map(key => cases.get(key)!);
      if (cases.size === MOST_SUCCESSORS) throw new GaveUp("a location has too many successors");
      const evaluate = completingEvaluator(outcome.model);
      const values = counters.map((each): [Variable, Term] => [each, valueTerm(evaluate(each)!, each.sort)]);
      const key = values.map(([, value]) => bvValue(value) ?? value.data).join(" ");
      cases.set(key, assigned(start, values, context.budget));
      solver.assert(not(and(values.map(([each, value]) => eq(each, value)))));
    }
  });
}

class Graph {
  readonly locations: Location[] = [];
  readonly clauses = new Map<Clause, { flat: Flat; values: Case["values"]; to: Location }>();
  private readonly known = new Map<Predicate, Map<string, Location>>();

  constructor(
    private readonly counters: ReadonlyMap<Predicate, readonly number[]>,
    private readonly context: Context,
  ) {}

  /** Adds the cases of the clause that leave `from`, and the locations that they lead to. */
  async follow(flat: Flat, from?: Location): Promise<void> {
    const { budget } = this.context;
    const { clause, before, after } = flat;
    const given = new Map([...(from?.values ?? [])].map(([i, value]) => [before[i], value]));
    const start = { values: given, formula: substitution(given, budget)(flat.formula) };
    if (start.formula === FALSE) return;
    const positions = this.counters.get(clause.head.predicate) ?? [];
    const counters = positions.map(i => after[i]);
    const cases = casesByRanges(start, counters, budget) ?? (await casesByModels(start, counters, this.context));
    for (const { values, formula } of cases) {
      const to = this.locationAt(clause.head.predicate, new Map(positions.map(i => [i, values.get(after[i])!])));
      const made = {
        ...clause,
        head: { predicate: to.predicate, args: withoutCounters(after, to.values) },
        body: from ? [{ predicate: from.predicate, args: withoutCounters(before, from.values) }] : [],
        constraint: factored(formula, budget),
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
async function splitLocations(system: ClauseSystem, outer: Context): Promise<Transformed> {
  const flats = system.clauses.map(flatten);
  const graph = new Graph(countersOf(system, flats, outer.budget), outer);
  for (const flat of flats) if (flat.clause.body.length === 0) await graph.follow(flat);
  for (const location of graph.locations) {
    for (const flat of flats)
      if (flat.clause.body[0]?.predicate === location.source) await graph.follow(flat, location);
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
        const valueOf = (constant: Term): Value => evaluator(new Map())(constant)!;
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

export async function locations(system: ClauseSystem, context: Context): Promise<Transformed> {
  const split = await unlessGivenUp(within(context, { steps: MOST_STEPS }, part => splitLocations(system, part)));
  return split ?? { ...unchanged(system), forward: model => model };
}
