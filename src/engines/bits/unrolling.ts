// Copies of a machine's gates for one moment after another.
import { Copy } from "../../circuits/cones.ts";
import { Graph, NONE, type Bit } from "../../circuits/graph.ts";
import type { Machine, Trace } from "./machine.ts";

export class Unrolling {
  readonly graph = new Graph();
  private readonly copies: Copy[] = [];
  /** For each moment, its new leaves with those of the machine. */
  private readonly leaves: [Bit, Bit][][] = [];

  constructor(private readonly machine: Machine) {}

  at(time: number, bit: Bit): Bit {
    while (this.copies.length <= time) this.extend();
    return this.copies[time].of(bit);
  }

  /** The run up to that moment in a solution. */
  trace(last: number, isTrue: (bit: Bit) => boolean): Trace {
    return this.leaves.slice(0, last + 1).map(own => own.map(([copy, leaf]) => (isTrue(copy) ? leaf : leaf ^ 1)));
  }

  private extend(): void {
    const { machine, graph } = this;
    const own: [Bit, Bit][] = [];
    const copy = new Copy(machine.graph, graph, node => {
      own.push([graph.leaf(), 2 * node]);
      return own[own.length - 1][0];
    });
    const before = this.copies.at(-1);
    for (const { bit, next, initial } of machine.latches) {
      if (before) copy.set(bit >> 1, before.of(next));
      else if (initial !== NONE) copy.set(bit >> 1, initial);
    }
    this.copies.push(copy);
    this.leaves.push(own);
  }
}
