// How the predicates and clauses of a linear system lie in a machine, and the layout that fits every such system.
import type { Budget } from "../../base/budget.ts";
import { cached, groupBy } from "../../base/collections.ts";
import type { Blaster, Signal } from "../../circuits/blaster.ts";
import { Copy } from "../../circuits/cones.ts";
import { NONE, OFF, ON, type Bit } from "../../circuits/graph.ts";
import { choose, type Word } from "../../circuits/words.ts";
import { GOAL, type ClauseSystem } from "../../horn/system.ts";
import type { Predicate, Term, Variable } from "../../terms/term.ts";
import { ClauseCircuit } from "./clauses.ts";
import type { Invariant, Latch, Machine } from "./machine.ts";
import { structuralEqualities } from "./patterns.ts";

/** The latches of one predicate. */
export interface Place {
  readonly predicate: Predicate;
  /** Whether a clause has given the arguments. */
  readonly isHeld: Bit;
  readonly args: readonly Signal[];
  /** The bits of each argument. */
  readonly words: readonly Word[];
}

/** A clause, and the bit that says that it is applied. */
export interface Move {
  readonly circuit: ClauseCircuit;
  readonly isTaken: Bit;
}

export interface Layout {
  readonly machine: Machine;
  readonly places: readonly Place[];
  /** By head, GOAL included. */
  readonly moves: ReadonlyMap<Predicate, readonly Move[]>;
  /** The fact that gives the first state, if no move does, and where each of its variables is in that state. */
  readonly start?: { readonly circuit: ClauseCircuit; readonly signals: ReadonlyMap<Variable, Signal> };
  /** What is known of the latches that the machine has been spared. */
  readonly equalities?: Invariant["equalities"];
  /** A predicate's formula, from what an invariant says of its parameters while they are held. */
  readonly complete?: (formula: Term) => Term;
}

export function wordsOf({ sorts }: Predicate, args: readonly Signal[], blaster: Blaster): Word[] {
  return args.map((arg, i) => blaster.flat(arg, sorts[i]));
}

export function newPlace(predicate: Predicate, blaster: Blaster, budget: Budget): Place {
  const args = predicate.sorts.map(sort => blaster.unknown(sort, budget));
  return { predicate, isHeld: blaster.graph.leaf(), args, words: wordsOf(predicate, args, blaster) };
}

/**
 * At each moment every predicate takes the head of one of its clauses, and is held if that clause applied. The predicates
 * move independently, so a lemma speaks of only one. `forUnrolling` gives that up: a choice then avoids the clauses that
 * do not apply. So they leave no gates at the moments when they cannot, and a random run goes on.
 */
export function inPlaces(system: ClauseSystem, blaster: Blaster, budget: Budget, forUnrolling: boolean): Layout {
  const { graph } = blaster;
  const places = new Map([...system.predicates, GOAL].map(each => [each, newPlace(each, blaster, budget)]));
  const states = new Map([...places].map(([each, { isHeld, words }]) => [each, [isHeld, ...words.flat()]]));
  const transfers = system.clauses.map(clause => {
    const source = clause.body.length > 0 ? places.get(clause.body[0].predicate) : undefined;
    const circuit = new ClauseCircuit(clause, source?.args ?? [], blaster, budget);
    const { predicate } = clause.head;
    const next = [
      graph.and(circuit.applies, source?.isHeld ?? ON),
      ...wordsOf(predicate, circuit.head, blaster).flat(),
    ];
    budget.tick(next.length >> 4);
    return { circuit, from: source && states.get(source.predicate), to: states.get(predicate)!, next };
  });
  const equalities = structuralEqualities(graph, transfers, budget);
  const merged = new Copy(graph, graph, leaf => equalities.get(2 * leaf) ?? 2 * leaf);
  const entries = groupBy(
    transfers.filter(({ next }) => merged.of(next[0]) !== OFF),
    ({ circuit }) => circuit.clause.head.predicate,
  );
  const latches: Latch[] = [];
  const moves = new Map<Predicate, Move[]>();
  for (const predicate of system.predicates) {
    const isKept = states.get(predicate)!.map((bit, i) => i === 0 || !equalities.has(bit));
    const kept = (word: Word): Word => word.filter((_, i) => isKept[i]);
    const taken = cached(moves, predicate, (): Move[] => []);
    const chosen = (some: typeof transfers, isChosen: Bit): Word => {
      if (some.length === 1) {
        const next = kept(some[0].next).map(bit => merged.of(bit));
        taken.push({ circuit: some[0].circuit, isTaken: graph.and(isChosen, next[0]) });
        budget.tick(next.length >> 2);
        return next;
      }
      const halves = [some.slice(0, some.length >> 1), some.slice(some.length >> 1)];
      const [early, late] = halves.map(half =>
        forUnrolling ? graph.any(half.map(({ next }) => merged.of(next[0]))) : ON,
      );
      const test = graph.and(early, graph.or(graph.leaf(), late ^ 1));
      const [then, otherwise] = halves.map((half, i) => chosen(half, graph.and(isChosen, test ^ i)));
      return choose(graph, test, then, otherwise);
    };
    const next = entries.has(predicate) ? chosen(entries.get(predicate)!, ON) : [];
    kept(states.get(predicate)!).forEach((bit, i) =>
      latches.push({ bit, next: next[i] ?? OFF, initial: i === 0 ? OFF : NONE }),
    );
  }
  const queries = (entries.get(GOAL) ?? []).map(({ circuit, next }) => ({ circuit, isTaken: merged.of(next[0]) }));
  return {
    machine: { graph, latches, constraint: ON, guard: ON, bad: graph.any(queries.map(query => query.isTaken)) },
    places: system.predicates.map(predicate => places.get(predicate)!),
    moves: moves.set(GOAL, queries),
    equalities: [...equalities],
  };
}
