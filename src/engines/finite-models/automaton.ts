// A tree automaton over the datatypes of a system, and the least model of the clauses over its states.
import type { Budget } from "../../base/budget.ts";
import { cached, range } from "../../base/collections.ts";
import { GOAL, type Atom, type Clause, type ClauseSystem } from "../../horn/system.ts";
import { isDatatype, isEnumeration } from "../../terms/theories/datatype-sorts.ts";
import { BOOL, type Constructor, type Sort } from "../../terms/sort.ts";
import type { Predicate, Term } from "../../terms/term.ts";
import { variablesIn } from "../../reasoning/programs/modes.ts";

export interface Automaton {
  /** The number of states of each datatype that is no enumeration. */
  readonly states: number;
  transition(owner: Constructor, args: readonly number[]): number;
}

/** Bool and enumerations have a state for each value. All the values of another theory share one. */
export function stateCount(sort: Sort, states: number): number {
  if (isDatatype(sort)) return isEnumeration(sort) ? sort.constructors.length : states;
  return sort === BOOL ? 2 : 1;
}

/** A clause with a state for each of its variables. */
export interface Instance {
  readonly clause: Clause;
  readonly states: ReadonlyMap<Term, number>;
  readonly fact: readonly number[];
  readonly premises: readonly Instance[];
}

/** A term that is no pattern is treated as a variable. */
export function unknownsIn(term: Term): readonly Term[] {
  if (term.op === "construct") return term.args.flatMap(unknownsIn);
  return term.op === "bool" ? [] : term.op === "var" ? variablesIn(term) : [term];
}

export function stateOf(term: Term, states: ReadonlyMap<Term, number>, automaton: Automaton): number {
  if (term.op === "bool") return Number(term.data);
  if (term.op !== "construct") return states.get(term)!;
  if (isEnumeration(term.sort)) return term.data.datatype.constructors.indexOf(term.data);
  return automaton.transition(
    term.data,
    term.args.map(arg => stateOf(arg, states, automaton)),
  );
}

export type Relations = ReadonlyMap<Predicate, ReadonlyMap<string, Instance>>;

/** Ignores the constraints, which only adds facts. Stops as soon as a query is reached. */
export async function leastModel(system: ClauseSystem, automaton: Automaton, budget: Budget): Promise<Relations> {
  const relations = new Map<Predicate, Map<string, Instance>>();
  const factsOf = (predicate: Predicate): Map<string, Instance> => cached(relations, predicate, () => new Map());
  /** How many facts each clause's body had when it was last run. */
  const seen = new Map<Clause, number>();
  for (let changed = true; changed;) {
    changed = false;
    for (const clause of system.clauses) {
      const available = clause.body.reduce((total, atom) => total + factsOf(atom.predicate).size, 0);
      if (seen.get(clause) === available) continue;
      seen.set(clause, available);
      changed = true;
      await budget.breathe();
      new Join(clause, automaton, factsOf, budget).run();
      if (factsOf(GOAL).size > 0) return relations;
    }
  }
  return relations;
}

class Join {
  private readonly states = new Map<Term, number>();
  private readonly premises: Instance[] = [];
  private readonly atoms: readonly Atom[];
  /** For each atom, the unknowns that no earlier one has. */
  private readonly fresh: readonly Term[][];

  constructor(
    private readonly clause: Clause,
    private readonly automaton: Automaton,
    private readonly factsOf: (predicate: Predicate) => Map<string, Instance>,
    private readonly budget: Budget,
  ) {
    this.atoms = [...clause.body, clause.head];
    const earlier = new Set<Term>();
    this.fresh = this.atoms.map(atom =>
      atom.args.flatMap(unknownsIn).filter(each => !earlier.has(each) && earlier.add(each)),
    );
  }

  /** Gives states to the unknowns of an atom, from the `next` one on, and goes on to the later atoms. */
  run(position = 0, next = 0): void {
    const { clause, states, automaton } = this;
    const unknown = this.fresh[position].at(next);
    if (unknown) {
      for (const state of range(stateCount(unknown.sort, automaton.states))) {
        if (this.factsOf(GOAL).size > 0) return;
        states.set(unknown, state);
        this.run(position, next + 1);
      }
      return;
    }
    this.budget.tick();
    const { predicate, args } = this.atoms[position];
    const fact = args.map(arg => stateOf(arg, states, automaton));
    const facts = this.factsOf(predicate);
    const known = facts.get(fact.join());
    if (position === clause.body.length) {
      if (!known) facts.set(fact.join(), { clause, states: new Map(states), fact, premises: [...this.premises] });
    } else if (known) {
      this.premises[position] = known;
      this.run(position + 1);
    }
  }
}
