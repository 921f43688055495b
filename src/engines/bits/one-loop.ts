// The layout of hardware: one predicate, with one fact that describes the initial states and one clause for a step.
import type { Budget } from "../../base/budget.ts";
import type { Blaster, Signal } from "../../circuits/blaster.ts";
import { NONE, OFF, ON, type Bit } from "../../circuits/graph.ts";
import { parametersOf } from "../../horn/model.ts";
import { GOAL, isQuery, variablesOf, type Clause, type ClauseSystem } from "../../horn/system.ts";
import { and, or } from "../../terms/build.ts";
import type { Term } from "../../terms/term.ts";
import { fold, substitution } from "../../terms/walk.ts";
import { ClauseCircuit, conditionsAt, type Conditions } from "./clauses.ts";
import { newPlace, wordsOf, type Layout, type Move } from "./layout.ts";
import type { Latch } from "./machine.ts";

/** Undefined unless the system has that form, and the fact has no variables but arguments. */
export function inOneLoop(system: ClauseSystem, blaster: Blaster, budget: Budget): Layout | undefined {
  const rules = system.clauses.filter(clause => !isQuery(clause));
  const fact = rules.find(clause => clause.body.length === 0);
  const loop = rules.find(clause => clause.body.length === 1);
  if (system.predicates.length !== 1 || rules.length !== 2 || !fact || !loop) return undefined;
  const first = conditionsAt(fact.head, fact);
  const known = new Set(first.state);
  if (!variablesOf(fact).every(each => known.has(each))) return undefined;

  const { graph } = blaster;
  const place = newPlace(system.predicates[0], blaster, budget);
  const [initially, before, after] = [first, conditionsAt(loop.body[0], loop), conditionsAt(loop.head, loop)].map(
    seen => testsOfState(seen, place.args, blaster, budget),
  );
  // What the fact demands, and the loop demands both before and after, constrains every moment. That halves its cost.
  const demanded = [initially, after].map(tests => new Set(tests.values()));
  const constraints = new Set([...before.values()].filter(test => demanded.every(tests => tests.has(test))));
  const constraining = (tests: ReadonlyMap<Term, Bit>): Term[] =>
    [...tests].flatMap(([condition, test]) => (constraints.has(test) ? [condition] : []));
  const granted = new Set([initially, before, after].flatMap(constraining));
  const circuitOf = (clause: Clause, without?: Set<Term>): ClauseCircuit =>
    new ClauseCircuit(clause, place.args, blaster, budget, without);
  const step = circuitOf(loop, new Set([before, after].flatMap(constraining)));
  const queries = system.clauses
    .filter(isQuery)
    .map(clause => circuitOf(clause))
    .map((circuit): Move => ({ circuit, isTaken: circuit.applies }));

  const open = new Set([...initially.values()].flatMap(test => (constraints.has(test) ? [] : graph.conjuncts(test))));
  const next = wordsOf(place.predicate, step.head, blaster).flat();
  const latches = place.words
    .flat()
    .map((bit, i): Latch => ({
      bit,
      next: next[i],
      initial: open.delete(bit) ? ON : open.delete(bit ^ 1) ? OFF : NONE,
    }));
  // What fixes no single bit is a constraint on the first moment.
  if (open.size > 0) latches.push({ bit: place.isHeld, next: ON, initial: OFF });
  const constraint = graph.all([...constraints, graph.or(place.isHeld, graph.all([...open]))]);
  const parameters = parametersOf(place.predicate);
  const said = substitution(first.state.map((each, i) => [each, parameters[i]]));
  return {
    machine: { graph, latches, constraint, guard: step.applies, bad: graph.any(queries.map(query => query.isTaken)) },
    places: [place],
    moves: new Map([
      [GOAL, queries],
      [place.predicate, [{ circuit: step, isTaken: ON }]],
    ]),
    start: { circuit: circuitOf(fact, granted), signals: new Map(first.state.map((each, i) => [each, place.args[i]])) },
    complete(formula) {
      const later = and([said(and(constraining(initially))), formula]);
      return open.size > 0 ? or([said(and(first.conditions)), later]) : later;
    },
  };
}

/** The bit of each condition that is about the state alone. */
function testsOfState(
  { state, conditions }: Conditions,
  signals: readonly Signal[],
  blaster: Blaster,
  budget: Budget,
): Map<Term, Bit> {
  const memo = new Map<Term, boolean>(state.map(each => [each, true]));
  const isOnState = (root: Term): boolean =>
    fold<boolean>(root, (term, args) => term.op !== "var" && !args.includes(false), memo, budget);
  blaster.enter(state.map((each, i) => [each, signals[i]]));
  return new Map(conditions.filter(isOnState).map(each => [each, blaster.bit(each, budget)]));
}
