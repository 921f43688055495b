// A sequential circuit with a bad state to be reached or ruled out. A leaf of its graph is a latch or an input.
import { Copy, coneOf } from "../../circuits/cones.ts";
import { Graph, NONE, type Bit } from "../../circuits/graph.ts";

export interface Latch {
  readonly bit: Bit;
  readonly next: Bit;
  /** ON, OFF, or NONE for either. */
  readonly initial: Bit;
}

export interface Machine {
  readonly graph: Graph;
  readonly latches: readonly Latch[];
  /** Holds at every moment of a run, the last one too. */
  readonly constraint: Bit;
  /** Holds at every moment but the last. */
  readonly guard: Bit;
  readonly bad: Bit;
}

/** A conjunction of latches and their complements, in ascending order. */
export type Cube = readonly Bit[];

/** For each moment the inputs that matter, each as the literal that is true. The first moment has latches too. */
export type Trace = readonly (readonly Bit[])[];

/** It holds initially, is kept by each step, and rules out the bad states. */
export interface Invariant {
  readonly excluded: readonly Cube[];
  /** Each latch with the earlier latch, its complement, or the constant that it equals. */
  readonly equalities: readonly (readonly [Bit, Bit])[];
}

export type Finding = { readonly trace: Trace } | { readonly invariant: Invariant };

/** A smaller machine, and the way back for what is found about it. */
export interface Reduction {
  readonly machine: Machine;
  readonly back: (finding: Finding) => Finding;
}

/** The machine on a new graph, without what the bad state does not depend on. Each latch that is a key is replaced by its value. */
export function trimmed(old: Machine, equalities: ReadonlyMap<Bit, Bit> = new Map()): Reduction {
  const graph = new Graph();
  const latchAt = new Map(old.latches.map(latch => [latch.bit, latch]));
  const beyond = (leaf: number): Bit => equalities.get(2 * leaf) ?? latchAt.get(2 * leaf)?.next ?? NONE;
  const roots = [old.bad, old.constraint, old.guard];
  const leaves = [...coneOf(old.graph, roots, beyond)].filter(node => !old.graph.isGate(node)).map(node => 2 * node);
  // The leaves keep their order, and so the bits of a word stay together.
  const origins = new Map(leaves.filter(leaf => !equalities.has(leaf)).map(leaf => [graph.leaf(), leaf]));
  const copy: Copy = new Copy(old.graph, graph, node => copy.of(equalities.get(2 * node)!));
  const latches: Latch[] = [];
  for (const [leaf, origin] of origins) copy.set(origin >> 1, leaf);
  for (const [bit, origin] of origins) {
    const latch = latchAt.get(origin);
    if (latch) latches.push({ bit, next: copy.of(latch.next), initial: latch.initial });
  }
  const [bad, constraint, guard] = roots.map(bit => copy.of(bit));
  const before = (bits: readonly Bit[]): Bit[] =>
    bits.flatMap(bit => (bit < 2 ? [bit] : origins.has(bit & ~1) ? [origins.get(bit & ~1)! ^ (bit & 1)] : []));
  const back = (finding: Finding): Finding => {
    if ("trace" in finding) return { trace: finding.trace.map(before) };
    const { excluded, equalities: own } = finding.invariant;
    const pairs = own.map(pair => before(pair) as [Bit, Bit]);
    const next = (leaf: number): Bit => latchAt.get(2 * leaf)?.next ?? NONE;
    const needed = neededAmong(equalities, old.graph, leaves, next);
    return { invariant: { excluded: excluded.map(before), equalities: [...needed, ...pairs] } };
  };
  return { machine: { graph, latches, constraint, guard, bad }, back };
}

/** The equalities of these leaves, and those that their own proofs may rest on. */
function neededAmong(
  equalities: ReadonlyMap<Bit, Bit>,
  graph: Graph,
  leaves: readonly Bit[],
  next: (leaf: number) => Bit,
): [Bit, Bit][] {
  const needed = new Map<Bit, Bit>();
  for (let known = -1; known < needed.size;) {
    known = needed.size;
    for (const node of coneOf(graph, [...leaves, ...needed.values()], next))
      if (equalities.has(2 * node)) needed.set(2 * node, equalities.get(2 * node)!);
  }
  return [...needed];
}

export function chained(first: Reduction, then: (machine: Machine) => Reduction): Reduction {
  const second = then(first.machine);
  return { machine: second.machine, back: finding => first.back(second.back(finding)) };
}

/**
 * A latch that starts with any value, and then takes an input that nothing else reads, is an input itself. Clauses have no other
 * way to let an input be seen by two of them.
 */
export function withoutInputLatches(old: Machine): Reduction {
  const { graph, latches } = old;
  const uses = new Int32Array(graph.size);
  for (const bit of [old.constraint, old.guard, old.bad, ...latches.flatMap(latch => [latch.bit, latch.next])])
    uses[bit >> 1]++;
  const isInput = ({ next, initial }: Latch): boolean =>
    initial === NONE && next > 1 && !graph.isGate(next >> 1) && uses[next >> 1] + graph.readers[next >> 1] === 1;
  const feeds = new Map(latches.filter(isInput).map(latch => [latch.bit, latch.next]));
  const fed = (moment: readonly Bit[] = []): Bit[] =>
    moment.flatMap(bit => (feeds.has(bit & ~1) ? [feeds.get(bit & ~1)! ^ (bit & 1)] : []));
  return {
    machine: { ...old, latches: latches.filter(latch => !feeds.has(latch.bit)) },
    back: finding =>
      "trace" in finding ? { trace: finding.trace.map((now, i, all) => [...now, ...fed(all[i + 1])]) } : finding,
  };
}
