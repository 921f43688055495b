// The frames of IC3 on bits, and the queries about them. One solver has the lemmas of all frames, each under its frame's switch.
import type { Budget } from "../../base/budget.ts";
import { NONE, ON, type Bit } from "../../circuits/graph.ts";
import { BitSat } from "../../smt/bits/sat.ts";
import type { Cube, Machine } from "./machine.ts";

/** No state of the cube is reached within as many steps as the number of its frame. */
export interface Lemma {
  readonly cube: Cube;
  readonly signature: number;
  readonly handle: number;
  isLive: boolean;
}

/** States, each of which these inputs take to where they were wanted. */
export interface Predecessor {
  readonly cube: Cube;
  readonly inputs: readonly Bit[];
}

export class Frames {
  /** A lemma is only in the highest frame that has it. Frame 0 is the initial states. */
  readonly lemmas: Lemma[][] = [];
  /** The lowest frame that has had a new lemma since this was last set. */
  changed = 1;
  readonly sat: BitSat;
  private readonly switches: Bit[] = [];
  /** By literal: its next value, or NONE if it is no latch. */
  private readonly next: Int32Array;
  /** By literal: whether it is false in all initial states. */
  private readonly isNew: Uint8Array;
  private readonly marks: Uint8Array;
  /** By node: about how many latches it takes to force it. */
  private readonly costs: Float32Array;
  private readonly constraints: Bit[];
  private readonly guards: Bit[];

  constructor(
    private readonly machine: Machine,
    private readonly budget: Budget,
  ) {
    const { graph, latches } = machine;
    const sat = (this.sat = new BitSat(graph));
    this.next = new Int32Array(2 * graph.size).fill(NONE);
    this.isNew = new Uint8Array(2 * graph.size);
    this.marks = new Uint8Array(2 * graph.size);
    this.constraints = graph.conjuncts(machine.constraint);
    this.guards = machine.guard === ON ? [] : [machine.guard];
    for (const bit of this.constraints) sat.add([bit]);
    for (const bit of this.guards) sat.keep(bit);
    this.extend();
    for (const { bit, next, initial } of latches) {
      this.next[bit] = next;
      this.next[bit ^ 1] = next ^ 1;
      if (initial === NONE) continue;
      this.isNew[bit ^ initial ^ 1] = 1;
      sat.link(this.switches[0], bit ^ initial);
    }
    this.costs = this.estimatedCosts();
  }

  get top(): number {
    return this.lemmas.length - 1;
  }

  extend(): void {
    const own = this.machine.graph.leaf();
    this.sat.keep(own);
    if (this.top >= 0) this.sat.link(this.switches[this.top], own);
    this.switches.push(own);
    this.lemmas.push([]);
  }

  hasInitialState(cube: Cube): boolean {
    return !cube.some(bit => this.isNew[bit] === 1);
  }

  /** Bad states, of which one is in the top frame. */
  badStates(): Predecessor | undefined {
    const { bad } = this.machine;
    this.sat.narrow();
    return this.sat.solve({ assumptions: [...this.within(this.top), bad] }, this.budget)
      ? this.forcing([bad])
      : undefined;
  }

  /**
   * If no step leads into the cube from the frame below, a part of it for which that holds too, without an initial state.
   * With `fromOutside`, only steps from outside the cube count. The earlier of its literals are more likely to stay.
   */
  blockedPart(cube: readonly Bit[], frame: number, fromOutside: boolean): Bit[] | undefined {
    const { next, marks, sat } = this;
    const assumptions = this.within(frame - 1).concat(this.guards);
    for (const bit of cube) assumptions.push(next[bit]);
    const clause = fromOutside ? cube.map(bit => bit ^ 1) : undefined;
    if (sat.solve({ assumptions, clause }, this.budget)) return undefined;
    for (const bit of sat.core) if (bit < marks.length) marks[bit] = 1;
    const part = cube.filter(bit => marks[next[bit]] === 1 && marks[next[bit]]-- === 1);
    for (const bit of sat.core) if (bit < marks.length) marks[bit] = 0;
    if (this.hasInitialState(part)) part.push(cube.find(bit => this.isNew[bit] === 1)!);
    return part;
  }

  /** After `blockedPart` has found a step into the cube. */
  predecessor(cube: Cube): Predecessor {
    return this.forcing(cube.map(bit => this.next[bit]).concat(this.guards));
  }

  /** The highest frame from `lowest` on with a lemma that excludes the whole cube. */
  excludedAt(cube: Cube, lowest: number): number | undefined {
    for (let frame = this.top; frame >= lowest; frame--) if (this.subsumers(cube, frame).length > 0) return frame;
    return undefined;
  }

  /** The lemmas of just that frame whose cubes are parts of this one. */
  subsumers(cube: Cube, frame: number): Lemma[] {
    const { marks } = this;
    const others = ~signatureOf(cube);
    const found: Lemma[] = [];
    for (const bit of cube) marks[bit] = 1;
    for (const lemma of this.lemmas[frame])
      if ((lemma.signature & others) === 0 && lemma.cube.every(bit => marks[bit] === 1)) found.push(lemma);
    for (const bit of cube) marks[bit] = 0;
    return found;
  }

  /** Adds the lemma, and drops those that it makes redundant. */
  exclude(literals: readonly Bit[], frame: number): void {
    const cube = literals.toSorted((a, b) => a - b);
    const signature = signatureOf(cube);
    let lowest = 1;
    for (let below = frame; below >= lowest; below--) {
      const lemmas = this.lemmas[below];
      for (let i = lemmas.length - 1; i >= 0; i--) {
        const old = lemmas[i];
        if ((signature & ~old.signature) !== 0 || !isPartOf(cube, old.cube)) continue;
        if (old.cube.length === cube.length) lowest = below + 1;
        old.isLive = false;
        this.sat.remove(old.handle);
        lemmas.splice(i, 1);
      }
    }
    const handle = this.sat.add([this.switches[frame] ^ 1, ...cube.map(bit => bit ^ 1)]);
    this.lemmas[frame].push({ cube, signature, handle, isLive: true });
    this.changed = Math.min(this.changed, lowest);
  }

  private within(frame: number): Bit[] {
    return frame === 0 ? [this.switches[0]] : [this.switches[frame - 1] ^ 1, this.switches[frame]];
  }

  private forcing(roots: readonly Bit[]): Predecessor {
    const cube: Bit[] = [];
    const inputs: Bit[] = [];
    for (const bit of this.sat.support(roots.concat(this.constraints), this.costs))
      (this.next[bit] === NONE ? inputs : cube).push(bit);
    return { cube: cube.sort((a, b) => a - b), inputs };
  }

  private estimatedCosts(): Float32Array {
    const { graph } = this.machine;
    const costs = new Float32Array(graph.size);
    for (let node = 1; node < graph.size; node++) {
      const costOf = (input: number): number => costs[graph.inputs[3 * node + input] >> 1];
      if (!graph.isGate(node)) costs[node] = this.next[2 * node] >= 0 ? 1 : 0;
      else if (graph.isConjunction(node)) costs[node] = 0.75 * (costOf(0) + costOf(1));
      else costs[node] = costOf(0) + (costOf(1) + costOf(2)) / 2;
    }
    return costs;
  }
}

function signatureOf(cube: Cube): number {
  let signature = 0;
  for (const bit of cube) signature |= 1 << ((Math.imul(bit, 0x9e3779b1) >>> 8) % 30);
  return signature;
}

function isPartOf(part: Cube, whole: Cube): boolean {
  let found = 0;
  for (let i = 0; found < part.length && i < whole.length && whole[i] <= part[found]; i++)
    if (whole[i] === part[found]) found++;
  return found === part.length;
}
