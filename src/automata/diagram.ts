// The deterministic transitions of one symbol, as a decision diagram that reads one argument a level. A node is what is
// left of the original transitions after the arguments so far. Equal remainders are one node, so the diagram stays
// small where the product of the arguments' states is exponential.
import type { Budget } from "../base/budget.ts";
import { cached } from "../base/collections.ts";
import type { State, StateSet, Transition } from "./automaton.ts";

/** The tail of a transition: its next argument and the rest, or its target once no argument is left. */
interface Remainder {
  readonly id: number;
  readonly states: StateSet;
  readonly rest?: Remainder;
}

export interface DiagramNode {
  readonly remainders: readonly Remainder[];
  readonly incoming: { readonly from: DiagramNode; readonly label: State }[];
}

/** All the argument lists that lead to one target, as a graph whose paths are products. */
export interface Products {
  readonly id: number;
  readonly edges: readonly { readonly states: StateSet; readonly next: Products }[];
  readonly count: number;
}

export function ascending(numbers: Iterable<number>): number[] {
  return [...numbers].sort((a, b) => a - b);
}

/** The transitions of one symbol as remainders, with equal tails shared. */
export function remaindersOf(transitions: readonly Transition[], budget: Budget): Remainder[] {
  const known = new Map<string, Remainder>();
  const intern = (states: StateSet, rest?: Remainder): Remainder =>
    cached(known, `${states} ${rest?.id}`, () => ({ id: known.size, states, rest }));
  return transitions.map(({ args, target }) => {
    budget.tick(args.length + 1);
    return args.reduceRight((rest: Remainder, states) => intern(states, rest), intern([target]));
  });
}

/** Builds the diagram and gives its last level. `holders[q]` lists the new states that hold the old state q. */
export function explore(
  start: readonly Remainder[],
  holders: readonly StateSet[],
  budget: Budget,
  grown: (edges: number) => void,
): DiagramNode[] {
  let level: DiagramNode[] = [{ remainders: start, incoming: [] }];
  let edges = 0;
  while (level.length > 0 && level[0].remainders[0].rest) {
    const next = new Map<string, DiagramNode>();
    for (const from of level) {
      const after = new Map<State, Set<Remainder>>();
      for (const { states, rest } of from.remainders) {
        for (const state of states) {
          budget.tick(holders[state].length + 1);
          for (const label of holders[state]) cached(after, label, () => new Set<Remainder>()).add(rest!);
        }
      }
      for (const [label, left] of after) {
        const key = ascending([...left].map(remainder => remainder.id)).join();
        cached(next, key, (): DiagramNode => ({ remainders: [...left], incoming: [] })).incoming.push({ from, label });
      }
      grown((edges += after.size));
    }
    level = [...next.values()];
  }
  return level;
}

/** The old states that a node of the last level stands for. */
export function targetsOf(leaf: DiagramNode): StateSet {
  return ascending(new Set(leaf.remainders.map(remainder => remainder.states[0])));
}

/** The paths to one leaf. Nodes that differ only in where their other paths lead are merged, which widens the products. */
export function productsTo(leaf: DiagramNode, intern: (states: StateSet) => StateSet, budget: Budget): Products {
  let level = new Map<DiagramNode, Products>([[leaf, { id: 0, edges: [], count: 1 }]]);
  for (;;) {
    const labels = new Map<DiagramNode, Map<Products, State[]>>();
    for (const [node, next] of level) {
      budget.tick(node.incoming.length + 1);
      for (const { from, label } of node.incoming)
        cached(
          cached(labels, from, () => new Map()),
          next,
          (): State[] => [],
        ).push(label);
    }
    if (labels.size === 0) return [...level.values()][0];
    const merged = new Map<string, Products>();
    level = new Map();
    for (const [node, outgoing] of labels) {
      const edges = [...outgoing].map(([next, states]) => ({ states: intern(ascending(states)), next }));
      edges.sort((a, b) => a.states[0] - b.states[0]);
      const key = edges.map(edge => `${edge.states}>${edge.next.id}`).join(" ");
      level.set(
        node,
        cached(merged, key, () => ({
          id: merged.size,
          edges,
          count: edges.reduce((n, edge) => n + edge.next.count, 0),
        })),
      );
    }
  }
}

export function* pathsOf(products: Products): Generator<StateSet[]> {
  if (products.edges.length === 0) yield [];
  const path: StateSet[] = [];
  const pending = products.edges.map(edge => ({ edge, depth: 0 })).reverse();
  for (let top = pending.pop(); top; top = pending.pop()) {
    const { states, next } = top.edge;
    path.length = top.depth;
    path.push(states);
    if (next.edges.length === 0) yield path.slice();
    for (let i = next.edges.length - 1; i >= 0; i--) pending.push({ edge: next.edges[i], depth: path.length });
  }
}
