import { NONE, OFF, type Bit, type Graph } from "./graph.ts";

/** The values of a graph's bits in 32 runs at once, one in each bit of a number. All leaves start as false. */
export class Simulation {
  /** The nodes that the graph had when this was made. */
  readonly size: number;
  readonly leaves: Bit[] = [];
  private readonly values: Int32Array;
  /** Each gate as a multiplexer: its bit and its three inputs. */
  private readonly gates: Int32Array;

  constructor(graph: Graph) {
    this.size = graph.size;
    this.values = new Int32Array(2 * graph.size);
    const gates = new Int32Array(4 * graph.size);
    let end = 0;
    for (let node = 1; node < graph.size; node++) {
      if (!graph.isGate(node)) {
        this.leaves.push(2 * node);
        continue;
      }
      gates[end++] = 2 * node;
      for (let i = 3 * node; i < 3 * node + 3; i++) gates[end++] = graph.inputs[i] === NONE ? OFF : graph.inputs[i];
    }
    this.gates = gates.subarray(0, end);
    for (const bit of [OFF, ...this.leaves]) this.set(bit, 0);
  }

  get(bit: Bit): number {
    return this.values[bit];
  }

  set(leaf: Bit, runs: number): void {
    this.values[leaf] = runs;
    this.values[leaf ^ 1] = ~runs;
  }

  /** Computes the gates from the leaves. */
  settle(): void {
    const { values, gates } = this;
    for (let at = 0; at < gates.length; at += 4) {
      const otherwise = values[gates[at + 3]];
      const runs = otherwise ^ (values[gates[at + 1]] & (values[gates[at + 2]] ^ otherwise));
      values[gates[at]] = runs;
      values[gates[at] + 1] = ~runs;
    }
  }

  /** Which bits are set now, in the first run. */
  snapshot(): (bit: Bit) => boolean {
    const packed = new Int32Array((this.size >> 5) + 1);
    for (let node = 0; node < this.size; node++) packed[node >> 5] |= (this.values[2 * node] & 1) << (node & 31);
    return bit => ((packed[bit >> 6] >> ((bit >> 1) & 31)) & 1) !== (bit & 1);
  }
}

/** Marsaglia's xorshift. The seed must not be zero. */
export class RandomBits {
  constructor(private state: number) {}

  /** A bit for each run. */
  next(): number {
    let { state } = this;
    state ^= state << 13;
    state ^= state >>> 17;
    return (this.state = state ^ (state << 5));
  }
}
