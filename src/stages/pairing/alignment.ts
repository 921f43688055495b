// Which atoms of a body go together, and how far each is unfolded in one step of the product.
import { combinations, unique } from "../../base/collections.ts";
import { variablesIn } from "../../reasoning/programs/modes.ts";
import type { Resolvent } from "./resolvent.ts";

export interface Alignment {
  readonly name: string;
  /** The most atoms in a tuple. */
  readonly width: number;
  /** How many steps each atom takes. Without them, the first takes one, and the others follow where they meet a pattern. */
  readonly strides?: readonly number[];
}

export const LOCKSTEP: Alignment = { name: "in step", width: 2, strides: [1, 1] };

export const ALIGNMENTS: readonly Alignment[] = [
  LOCKSTEP,
  { name: "by patterns", width: 5 },
  { name: "two steps to one", width: 2, strides: [2, 1] },
  { name: "one step to two", width: 2, strides: [1, 2] },
  { name: "three in step", width: 3, strides: [1, 1, 1] },
];

/**
 * Parts the nodes into tuples. Atoms that share arguments go together first, and then those of different runs. `least` is how
 * much two must have in common: two for each shared argument, and one for coming from different runs.
 */
export function tuplesAmong(nodes: readonly number[], resolvent: Resolvent, width: number, least: number): number[][] {
  const affinity = (left: number, right: number): number => {
    const [first, second] = [left, right].map(node => resolvent.atomOf(node));
    const shared = unique(first.args).filter(arg => variablesIn(arg).length > 0 && second.args.includes(arg));
    const isLinked = first.args
      .flatMap(variablesIn)
      .some(each => second.args.some(arg => variablesIn(arg).includes(each)));
    const areApart = resolvent.nodes[left].root !== resolvent.nodes[right].root;
    if (width === 2 && !areApart && least < 2) return 0;
    return (
      2 * shared.length + Number(areApart) + (isLinked ? 0.5 : 0) + (first.predicate === second.predicate ? 0.25 : 0)
    );
  };
  const links = combinations(nodes, 2).map(([left, right]) => ({ left, right, strength: affinity(left, right) }));
  const tuples = new Map(nodes.map(node => [node, [node]]));
  for (const { left, right, strength } of links.sort((a, b) => b.strength - a.strength)) {
    const joined = unique([...tuples.get(left)!, ...tuples.get(right)!]).sort(
      (a, b) => nodes.indexOf(a) - nodes.indexOf(b),
    );
    if (strength >= least && joined.length <= width) for (const node of joined) tuples.set(node, joined);
  }
  return unique(tuples.values());
}
