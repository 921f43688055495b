// The gates that a solver knows, and which of them are awake: those in the cones of what it has been told or asked
// (Su et al., "Deeply optimizing the SAT solver for the IC3 algorithm", 2025).
import { NONE, OFF, type Bit, type Graph } from "../../circuits/graph.ts";
import { enlarged } from "../native/storage.ts";
import { Reason, Truth, type Trail } from "./trail.ts";

export const enum Presence {
  Asleep,
  /** Until `narrow`. */
  Asked,
  Lasting,
}

/** What `shapes` has for a node, or else the number of a conjunction's inputs. */
export const enum Shape {
  Multiplexer = -1,
  Unknown = 0,
  Leaf = 1,
}

const WIDEST_CONJUNCTION = 64;

export class Gates {
  /** By node. `reserve` replaces this array and the next two. */
  shapes = new Int32Array(0);
  /** Where its inputs start in `inputs`. */
  starts = new Int32Array(0);
  presence = new Int32Array(0);
  inputs = new Int32Array(256);
  readonly lasting: number[] = [];
  readonly asked: number[] = [];
  /** The clauses have no solution, whatever is assumed. */
  isContradictory = false;
  private readonly encoded: number[] = [];
  private readonly pending: number[] = [];
  private used = 0;

  constructor(
    private readonly graph: Graph,
    private readonly trail: Trail,
  ) {}

  reserve(capacity: number): void {
    this.shapes = enlarged(this.shapes, capacity);
    this.starts = enlarged(this.starts, capacity);
    this.presence = enlarged(this.presence, capacity);
    this.shapes[0] = Shape.Leaf;
    this.presence[0] = Presence.Lasting;
  }

  /** Wakes the cone of the bit. Like all that follows, it is for the lowest level. */
  wake(bit: Bit, how: Presence): void {
    const { presence, pending, shapes, starts } = this;
    if (presence[bit >> 1] >= how) return;
    const { truth } = this.trail;
    const list = how === Presence.Lasting ? this.lasting : this.asked;
    const before = list.length;
    presence[bit >> 1] = how;
    pending.push(bit >> 1);
    while (pending.length > 0) {
      const node = pending.pop()!;
      list.push(node);
      if (truth[2 * node] === Truth.Asleep) truth[2 * node] = truth[2 * node + 1] = Truth.Open;
      if (shapes[node] === Shape.Unknown) this.encode(node);
      const shape = shapes[node];
      if (shape === Shape.Leaf) continue;
      const { inputs } = this;
      for (let at = starts[node], end = at + (shape === Shape.Multiplexer ? 3 : shape); at < end; at++) {
        const input = inputs[at] >> 1;
        if (presence[input] >= how) continue;
        presence[input] = how;
        pending.push(input);
      }
    }
    this.trail.work += 4 * (list.length - before);
  }

  /** Puts to sleep what only the earlier queries needed. */
  narrow(): void {
    const { presence, asked } = this;
    const { truth } = this.trail;
    for (const node of asked) {
      if (presence[node] !== Presence.Asked) continue;
      presence[node] = Presence.Asleep;
      if (truth[2 * node] === Truth.Open) truth[2 * node] = truth[2 * node + 1] = Truth.Asleep;
    }
    asked.length = 0;
  }

  /** Runs `work` with every known node awake. */
  withAllAwake(work: () => void): void {
    const { truth } = this.trail;
    const { presence, encoded } = this;
    for (const node of encoded)
      if (truth[2 * node] === Truth.Asleep) truth[2 * node] = truth[2 * node + 1] = Truth.Open;
    work();
    for (const node of encoded)
      if (presence[node] === Presence.Asleep && truth[2 * node] === Truth.Open)
        truth[2 * node] = truth[2 * node + 1] = Truth.Asleep;
    this.trail.work += encoded.length;
  }

  /** Makes a leaf known without waking it. */
  introduce(leaf: Bit): void {
    if (this.shapes[leaf >> 1] === Shape.Unknown) this.encode(leaf >> 1);
  }

  /** The literals that are not false, or undefined if the clause needs no watching: it holds, or has been made to. */
  unsettled(clause: readonly Bit[]): Bit[] | undefined {
    const { truth } = this.trail;
    const open: Bit[] = [];
    for (const literal of clause) {
      if (truth[literal] === Truth.True) return undefined;
      if (truth[literal] !== Truth.False) open.push(literal);
    }
    if (open.length > 1) return open;
    if (open.length === 0) this.isContradictory = true;
    else this.trail.assign(open[0], Reason.Decision, OFF, OFF);
    return undefined;
  }

  /** Adds a clause that is never removed, and binds only while all its variables are awake. */
  define(clause: readonly Bit[]): void {
    const open = this.unsettled(clause);
    if (!open) return;
    if (open.length <= 3) this.trail.addShort(open[0], open[1], open.length === 3 ? open[2] : OFF);
    else this.trail.addLong(open, 0);
  }

  private encode(node: number): void {
    const { graph } = this;
    this.encoded.push(node);
    this.shapes[node] = Shape.Leaf;
    if (!graph.isGate(node)) return;
    const output = 2 * node;
    const isMultiplexer = graph.inputs[3 * node + 2] !== NONE;
    const inputs = isMultiplexer ? [0, 1, 2].map(i => graph.inputs[3 * node + i]) : this.operandsOf(node);
    this.shapes[node] = isMultiplexer ? Shape.Multiplexer : inputs.length;
    this.starts[node] = this.used;
    if (this.used + inputs.length > this.inputs.length) this.inputs = enlarged(this.inputs, 2 * this.inputs.length);
    for (const input of inputs) this.inputs[this.used++] = input;
    this.trail.work += 40 * inputs.length;
    if (!isMultiplexer) {
      for (const input of inputs) this.define([output ^ 1, input]);
      return this.define([output, ...inputs.map(input => input ^ 1)]);
    }
    const [test, then, otherwise] = inputs;
    for (let sign = 0; sign < 2; sign++) {
      this.define([output ^ 1 ^ sign, test ^ 1, then ^ sign]);
      this.define([output ^ 1 ^ sign, test, otherwise ^ sign]);
      if (then !== (otherwise ^ 1)) this.define([output ^ 1 ^ sign, then ^ sign, otherwise ^ sign]);
    }
  }

  /** A conjunction that only this one reads gets no variable. The operands are distinct, and at least two. */
  private operandsOf(node: number): Bit[] {
    const { graph, shapes } = this;
    const { inputs } = graph;
    const direct = [inputs[3 * node], inputs[3 * node + 1]];
    const operands: Bit[] = [];
    const pending = direct.slice();
    while (pending.length > 0) {
      const bit = pending.pop()!;
      const inner = bit >> 1;
      const isPrivate = graph.readers[inner] === 1 && shapes[inner] === Shape.Unknown;
      const hasRoom = operands.length + pending.length + 2 <= WIDEST_CONJUNCTION;
      if ((bit & 1) === 0 && isPrivate && hasRoom && graph.isConjunction(inner))
        pending.push(inputs[3 * inner], inputs[3 * inner + 1]);
      else if (operands.includes(bit ^ 1)) return direct;
      else if (!operands.includes(bit)) operands.push(bit);
    }
    return operands;
  }
}
