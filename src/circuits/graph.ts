// An and-inverter graph with structural hashing. A multiplexer is one node, since it takes one variable in a solver.

/** Twice the number of a node, plus one if it is negated: `bit ^ 1` is the complement. */
export type Bit = number;

export const ON: Bit = 0;
export const OFF: Bit = 1;
/** In the place of an input that a node does not have. */
export const NONE = -1;

const FIRST_CAPACITY = 256;

/** Node 0 is the constant. A gate comes after its inputs. */
export class Graph {
  size = 1;
  /** Three for each node: none of a leaf, two of a conjunction, or a multiplexer's selector and its two branches. */
  inputs = new Int32Array(3 * FIRST_CAPACITY).fill(NONE);
  /** By node: how many gates read it. */
  readers = new Int32Array(FIRST_CAPACITY);
  private slots = new Int32Array(2 * FIRST_CAPACITY);

  leaf(): Bit {
    if (this.size === this.readers.length) this.grow();
    return 2 * this.size++;
  }

  isGate(node: number): boolean {
    return this.inputs[3 * node] !== NONE;
  }

  isConjunction(node: number): boolean {
    return this.inputs[3 * node] !== NONE && this.inputs[3 * node + 2] === NONE;
  }

  and(a: Bit, b: Bit): Bit {
    if (a === ON || a === b) return b;
    if (b === ON) return a;
    if (a === OFF || b === OFF || a === (b ^ 1)) return OFF;
    const [low, high] = a < b ? [a, b] : [b, a];
    if (this.isConjunction(high >> 1)) {
      const left = this.inputs[3 * (high >> 1)];
      const right = this.inputs[3 * (high >> 1) + 1];
      const isNegated = (high & 1) === 1;
      if (left === (low ^ 1) || right === (low ^ 1)) return isNegated ? low : OFF;
      if (left === low) return isNegated ? this.gate(low, right ^ 1, NONE) : high;
      if (right === low) return isNegated ? this.gate(left ^ 1, low, NONE) : high;
    }
    return this.gate(low, high, NONE);
  }

  or(a: Bit, b: Bit): Bit {
    return this.and(a ^ 1, b ^ 1) ^ 1;
  }

  xor(a: Bit, b: Bit): Bit {
    return this.mux(a, b ^ 1, b);
  }

  mux(test: Bit, then: Bit, otherwise: Bit): Bit {
    if (test & 1) return this.mux(test ^ 1, otherwise, then);
    if (test === ON || then === otherwise) return then;
    if (then === ON || then === test) return this.or(test, otherwise);
    if (then === OFF || then === (test ^ 1)) return this.and(test ^ 1, otherwise);
    if (otherwise === OFF || otherwise === test) return this.and(test, then);
    if (otherwise === ON || otherwise === (test ^ 1)) return this.or(test ^ 1, then);
    const sign = then & 1;
    if (then === (otherwise ^ 1) && then < test) return this.gate(then ^ sign, test, test ^ 1) ^ sign;
    return this.gate(test, then ^ sign, otherwise ^ sign) ^ sign;
  }

  /** The same for any order of the bits. */
  all(bits: readonly Bit[]): Bit {
    return bits.toSorted((a, b) => a - b).reduce((result, bit) => this.and(result, bit), ON);
  }

  any(bits: readonly Bit[]): Bit {
    return this.all(bits.map(bit => bit ^ 1)) ^ 1;
  }

  /** Law: `all` of them is equivalent to the bit, and none is a conjunction or ON. */
  conjuncts(bit: Bit): Bit[] {
    const parts = new Set([bit]);
    const isSplit = (each: Bit): boolean => (each & 1) === 0 && this.isConjunction(each >> 1);
    for (const each of parts)
      if (isSplit(each)) parts.add(this.inputs[3 * (each >> 1)]).add(this.inputs[3 * (each >> 1) + 1]);
    return [...parts].filter(each => each !== ON && !isSplit(each));
  }

  private gate(a: Bit, b: Bit, c: Bit): Bit {
    const known = this.slots[this.slotOf(a, b, c)];
    if (known !== 0) return 2 * known;
    const node = this.leaf() >> 1;
    this.inputs[3 * node] = a;
    this.inputs[3 * node + 1] = b;
    this.inputs[3 * node + 2] = c;
    this.readers[a >> 1]++;
    this.readers[b >> 1]++;
    if (c !== NONE) this.readers[c >> 1]++;
    this.slots[this.slotOf(a, b, c)] = node;
    return 2 * node;
  }

  private slotOf(a: Bit, b: Bit, c: Bit): number {
    const { slots, inputs } = this;
    const mask = slots.length - 1;
    const hash = Math.imul(a, 0x9e3779b1) ^ Math.imul(b, 0x85ebca6b) ^ Math.imul(c, 0xc2b2ae35);
    for (let slot = (hash ^ (hash >>> 15)) & mask; ; slot = (slot + 1) & mask) {
      const at = 3 * slots[slot];
      if (at === 0 || (inputs[at] === a && inputs[at + 1] === b && inputs[at + 2] === c)) return slot;
    }
  }

  private grow(): void {
    const { inputs, readers } = this;
    this.inputs = new Int32Array(2 * inputs.length).fill(NONE);
    this.inputs.set(inputs);
    this.readers = new Int32Array(2 * readers.length);
    this.readers.set(readers);
    this.slots = new Int32Array(2 * this.readers.length);
    for (let node = 1; node < this.size; node++)
      if (this.isGate(node))
        this.slots[this.slotOf(inputs[3 * node], inputs[3 * node + 1], inputs[3 * node + 2])] = node;
  }
}
