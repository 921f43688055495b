// How the predicates and clauses of a linear system lie in a machine, and the layout that fits every such system.
import type { Budget } from "../../base/budget.ts";
import { groupBy } from "../../base/collections.ts";
import type { Blaster, Signal } from "../../circuits/blaster.ts";
import { NONE, OFF, ON, type Bit } from "../../circuits/graph.ts";
import { choose, type Word } from "../../circuits/words.ts";
import { GOAL, type ClauseSystem } from "../../horn/system.ts";
import type { Predicate, Term, Variable } from "../../terms/term.ts";
import { ClauseCircuit } from "./clauses.ts";
import type { Latch, Machine } from "./machine.ts";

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
 * move independently, so a lemma speaks of only one.
 */
export function inPlaces(system: ClauseSystem, blaster: Blaster, budget: Budget): Layout {
  const { graph } = blaster;
  const places = new Map(system.predicates.map(predicate => [predicate, newPlace(predicate, blaster, budget)]));
  const possible = system.clauses.map((clause): Move => {
    const source = clause.body.length > 0 ? places.get(clause.body[0].predicate) : undefined;
    const circuit = new ClauseCircuit(clause, source?.args ?? [], blaster, budget);
    return { circuit, isTaken: graph.and(circuit.applies, source?.isHeld ?? ON) };
  });
  const moves = groupBy(possible, ({ circuit }) => circuit.clause.head.predicate);
  const latches: Latch[] = [];
  for (const { predicate, isHeld, words } of places.values()) {
    const own = moves.get(predicate) ?? [];
    const bits = words.flat();
    const chosen = (from: number, to: number, isChosen: Bit): Word => {
      if (to - from === 1) {
        const { circuit, isTaken } = own[from];
        own[from] = { circuit, isTaken: graph.and(isChosen, isTaken) };
        budget.tick(bits.length >> 2);
        return [isTaken, ...wordsOf(predicate, circuit.head, blaster).flat()];
      }
      const [test, middle] = [graph.leaf(), (from + to) >> 1];
      const lower = chosen(from, middle, graph.and(isChosen, test ^ 1));
      return choose(graph, test, chosen(middle, to, graph.and(isChosen, test)), lower);
    };
    const next = own.length > 0 ? chosen(0, own.length, ON) : [OFF, ...bits];
    latches.push({ bit: isHeld, next: next[0], initial: OFF });
    bits.forEach((bit, i) => latches.push({ bit, next: next[i + 1], initial: NONE }));
  }
  const bad = graph.any((moves.get(GOAL) ?? []).map(query => query.isTaken));
  return { machine: { graph, latches, constraint: ON, guard: ON, bad }, places: [...places.values()], moves };
}
