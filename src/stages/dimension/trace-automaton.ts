// Between clauses and tree automata: predicates are states, and clauses are symbols.
import { restrict, type Automaton, type State, type StateSet, type Transition } from "../../automata/automaton.ts";
import { difference } from "../../automata/determinize.ts";
import { trim } from "../../automata/trim.ts";
import { cached, groupBy } from "../../base/collections.ts";
import { GOAL, type Clause, type ClauseSystem } from "../../horn/system.ts";
import type { Predicate } from "../../terms/term.ts";
import { Copies, admit, withGoal, type BuildOptions } from "./copies.ts";

/** A clause's symbol is its position. Its `id` would not do, since the copies of one clause share theirs. */
export function symbolsOf(system: ClauseSystem): Map<Clause, number> {
  return new Map(system.clauses.map((clause, i) => [clause, i]));
}

/** State i is predicate i, and the last is `false`. Clauses without a symbol are ε clauses, and are unfolded. */
export function traceAutomaton(
  system: ClauseSystem,
  symbolOf: (clause: Clause, position: number) => number | undefined = (_, position) => position,
): Automaton {
  const singletons = new Map(withGoal(system).map((predicate, state): [Predicate, StateSet] => [predicate, [state]]));
  const symbols = system.clauses.map(symbolOf);
  const epsilons = groupBy(
    system.clauses.filter((_, i) => symbols[i] === undefined),
    clause => clause.body[0].predicate,
  );
  const closures = new Map<Predicate, State[]>();
  const closure = (predicate: Predicate): State[] =>
    cached(closures, predicate, () => {
      const reached = new Set([predicate]);
      for (const each of reached) for (const clause of epsilons.get(each) ?? []) reached.add(clause.head.predicate);
      return [...reached].map(each => singletons.get(each)![0]);
    });
  const transitions = system.clauses.flatMap(({ head, body }, i): Transition[] => {
    const symbol = symbols[i];
    if (symbol === undefined) return [];
    const args = body.map(atom => singletons.get(atom.predicate)!);
    return closure(head.predicate).map(target => ({ symbol, args, target }));
  });
  return { size: singletons.size, finals: singletons.get(GOAL)!, transitions };
}

/** The derivations of one predicate that reach the same states of another automaton. */
export interface Case {
  readonly source: Predicate;
  readonly states: StateSet;
  /** Whether one of those states is final. */
  readonly removed: boolean;
}

export interface Subtracted {
  /** Deterministic. Its symbols are the positions of the source's clauses. */
  readonly automaton: Automaton;
  /** For each state, trimmed or not, what it stands for. A case that is not listed has no derivation. */
  readonly cases: readonly Case[];
}

/** The trace trees of `system`, without those that `removed` accepts and those that hold one. */
export function subtract(system: ClauseSystem, removed: Automaton, what: string, options: BuildOptions): Subtracted {
  const sources = withGoal(system);
  const { automaton, subsets } = difference(traceAutomaton(system), removed, {
    budget: options.budget,
    admit: (transitions, args) => admit(what, transitions, args, options),
  });
  const finals = new Set(removed.finals);
  // A clause has one head, so each tree reaches one state of the system's own automaton.
  const cases = subsets.map(({ left, right }) => ({
    source: sources[left[0]],
    states: right,
    removed: right.some(state => finals.has(state)),
  }));
  const rest = restrict(automaton, state => !cases[state].removed);
  return { automaton: options.trim === false ? rest : trim(rest), cases };
}

/** Each transition becomes a copy of its clause. A set of several states becomes a helper predicate, with an ε clause a member. */
export function clausesOf(
  system: ClauseSystem,
  { automaton, cases }: Subtracted,
  label: (state: State) => string,
  options: BuildOptions,
): { copies: Copies; predicates: ReadonlyMap<State, Predicate> } {
  const copies = new Copies(options.budget);
  const predicates = new Map<State, Predicate>();
  const predicateOf = (state: State): Predicate =>
    cases[state].source === GOAL
      ? GOAL
      : cached(predicates, state, () => copies.split(cases[state].source, `(${label(state)})`));
  const helpers = new Map<StateSet, Predicate>();
  // Equal sets are mostly one object, which spares a wide body the joining.
  const byMembers = new Map<string, { union: Predicate; states: StateSet }>();
  const helper = (states: StateSet): Predicate =>
    cached(byMembers, states.join(), () => ({
      union: copies.split(cases[states[0]].source, `{${states.map(label).join()}}`),
      states,
    })).union;
  const unionOf = (states: StateSet): Predicate =>
    states.length === 1 ? predicateOf(states[0]) : cached(helpers, states, () => helper(states));
  for (const { symbol, args, target } of automaton.transitions)
    copies.copy(system.clauses[symbol], predicateOf(target), (_, i) => unionOf(args[i]));
  for (const { union, states } of byMembers.values())
    for (const state of states) copies.epsilon(union, predicateOf(state));
  return { copies, predicates };
}
