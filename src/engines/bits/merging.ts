// Latches that are always equal, opposite or constant (van Eijk, 1998). All that start with a known value are supposed to be so,
// and are told apart by simulation and by counterexamples to induction.
import type { Budget } from "../../base/budget.ts";
import { groupBy } from "../../base/collections.ts";
import { Copy } from "../../circuits/cones.ts";
import { RandomBits, Simulation } from "../../circuits/simulation.ts";
import { Graph, NONE, OFF, ON, type Bit } from "../../circuits/graph.ts";
import { BitSat } from "../../smt/bits/sat.ts";
import { trimmed, type Latch, type Machine, type Reduction } from "./machine.ts";

const FIRST_MOMENTS = 64;
const LATER_MOMENTS = 8;
const PATIENCE = 200;

/** A latch or its complement, whichever is false at first, with its next value. */
type Member = Omit<Latch, "initial">;

export function merged(machine: Machine, budget: Budget): Reduction {
  return trimmed(machine, new Classes(machine, budget).equalities());
}

class Classes {
  /** The first of a class stands for the others. */
  private classes: Member[][];
  private readonly simulation: Simulation;
  private readonly random = new RandomBits(1);

  constructor(
    private readonly machine: Machine,
    private readonly budget: Budget,
  ) {
    const { graph, latches } = machine;
    const members = latches
      .filter(({ initial }) => initial !== NONE)
      .map(({ bit, next, initial }) => ({ bit: bit ^ initial ^ 1, next: next ^ initial ^ 1 }));
    this.classes = [[{ bit: OFF, next: OFF }, ...members]];
    this.simulation = new Simulation(graph);
  }

  equalities(): Map<Bit, Bit> {
    this.randomize();
    for (const { bit } of this.classes[0]) if (bit !== OFF) this.simulation.set(bit, 0);
    this.run(FIRST_MOMENTS);
    while (!this.isInductive());
    return this.supposed();
  }

  private supposed(): Map<Bit, Bit> {
    return new Map(
      this.classes.flatMap(([first, ...rest]) => rest.map(({ bit }) => [bit & ~1, first.bit ^ (bit & 1)] as const)),
    );
  }

  private randomize(): void {
    for (const leaf of this.simulation.leaves) this.simulation.set(leaf, this.random.next());
  }

  /** Goes on from the simulation's state with random inputs. A run whose inputs break the constraint stays where it is. */
  private run(moments: number): void {
    const { simulation, machine } = this;
    for (let time = 0; time < moments; time++) {
      simulation.settle();
      this.budget.tick(simulation.size >> 6);
      const moving = simulation.get(machine.constraint) & simulation.get(machine.guard);
      if (moving === 0 && moments === LATER_MOMENTS) return;
      const valueOf = ({ bit, next }: Member): number =>
        (simulation.get(next) & moving) | (simulation.get(bit) & ~moving);
      this.split(({ next }) => simulation.get(next) & moving);
      const state = machine.latches.map(valueOf);
      this.randomize();
      machine.latches.forEach(({ bit }, i) => simulation.set(bit, state[i]));
    }
  }

  private split(keyOf: (member: Member) => number): void {
    const finer: Member[][] = [];
    for (const members of this.classes) {
      const key = keyOf(members[0]);
      if (members.every(member => keyOf(member) === key)) finer.push(members);
      else for (const part of groupBy(members, keyOf).values()) if (part.length > 1) finer.push(part);
    }
    this.classes = finer;
  }

  /** One pass over the classes, on a copy in which they are merged. It splits those that one step does not keep. */
  private isInductive(): boolean {
    const { machine, budget, simulation } = this;
    const supposed = this.supposed();
    const graph = new Graph();
    const copy: Copy = new Copy(machine.graph, graph, node =>
      supposed.has(2 * node) ? copy.of(supposed.get(2 * node)!) : graph.leaf(),
    );
    const sat = new BitSat(graph);
    for (const bit of graph.conjuncts(graph.and(copy.of(machine.constraint), copy.of(machine.guard)))) sat.add([bit]);
    const kept = new Set<Member>();
    let isStable = true;
    for (let stale = true; stale;) {
      stale = false;
      for (const [first, member] of this.pairs(kept)) {
        const differs = graph.xor(copy.of(first.next), copy.of(member.next));
        sat.narrow();
        const outcome = differs !== OFF && sat.solve({ assumptions: [differs], patience: PATIENCE }, budget);
        if (outcome === false) {
          kept.add(member);
          continue;
        }
        if (outcome) {
          this.randomize();
          for (const leaf of simulation.leaves) {
            const image = supposed.has(leaf) ? NONE : copy.known(leaf);
            if (image > ON && sat.isTrue(image) !== sat.isTrue(image ^ 1))
              simulation.set(leaf, -Number(sat.isTrue(image)));
          }
          for (const [latch, equal] of supposed) simulation.set(latch, simulation.get(equal));
          this.run(LATER_MOMENTS);
        } else {
          this.split(each => Number(each === member));
        }
        [isStable, stale] = [false, true];
        break;
      }
    }
    budget.tick(graph.size >> 2);
    return isStable;
  }

  private *pairs(kept: ReadonlySet<Member>): Generator<[Member, Member]> {
    for (const members of this.classes)
      for (let i = 1; i < members.length; i++) if (!kept.has(members[i])) yield [members[0], members[i]];
  }
}
