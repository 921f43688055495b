// Separates one point from a set of samples by a short conjunction of literals.
import type { Budget } from "../../base/budget.ts";

/** A bit for each sample. */
export type Bits = Int32Array;

export interface Literal {
  /** The samples that satisfy it. The point does too. */
  readonly samples: Bits;
  /** At least 1; more for a literal that is more likely to fit by chance. */
  readonly weight: number;
}

export function countBits(bits: Bits): number {
  let count = 0;
  for (let word of bits) {
    word -= (word >>> 1) & 0x55555555;
    word = (word & 0x33333333) + ((word >>> 2) & 0x33333333);
    count += Math.imul((word + (word >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
  }
  return count;
}

export function hasBit(bits: Bits, index: number): boolean {
  return ((bits[index >> 5] >>> (index & 31)) & 1) === 1;
}

function disjoint(left: Bits, right: Bits): boolean {
  for (let i = 0; i < left.length; i++) if ((left[i] & right[i]) !== 0) return false;
  return true;
}

const MOST_NODES = 4000;
const MOST_CUBES = 60;

export class Separation<L extends Literal> {
  /** The samples, those that share most literals with the point first. Few literals exclude these, so they branch least. */
  private nearest: number[] | undefined;
  private readonly literals: L[];
  private nodes = 0;

  constructor(
    literals: readonly L[],
    private readonly all: Bits,
    private readonly count: number,
    private readonly budget: Budget,
  ) {
    this.literals = literals.filter(({ samples }) => samples.some((word, i) => word !== all[i]));
    budget.tick(literals.length >> 1);
  }

  /**
   * A conjunction of `size` literals that no sample satisfies, with its merit: how many samples come within one literal
   * of it, at the least. A conjunction that the samples miss by chance has few. Smaller sizes must have been tried.
   */
  find(size: number): { cube: L[]; merit: number } | undefined {
    if (size === 0) return this.count === 0 ? { cube: [], merit: 1 } : undefined;
    const cubes: L[][] = [];
    this.nodes = 0;
    this.extend([], this.all, size, cubes);
    let best: { cube: L[]; merit: number } | undefined;
    for (const cube of cubes) {
      const support = Math.min(...cube.map(left => countBits(this.meet(cube.filter(each => each !== left)))));
      const merit = support / cube.reduce((total, each) => total + each.weight, 0);
      if (!best || merit > best.merit) best = { cube, merit };
    }
    return best;
  }

  private meet(cube: readonly L[]): Bits {
    return cube.reduce((bits, { samples }) => bits.map((word, i) => word & samples[i]), this.all);
  }

  private extend(cube: L[], left: Bits, size: number, found: L[][]): void {
    if (this.nodes++ > MOST_NODES || found.length >= MOST_CUBES) return;
    this.budget.tick(1 + (this.literals.length >> 6));
    const sample = size === 1 ? firstBit(left) : this.order().find(each => hasBit(left, each));
    if (sample === undefined) return void found.push(cube);
    for (const literal of this.literals) {
      if (hasBit(literal.samples, sample)) continue;
      if (size > 1) {
        const rest = left.map((word, i) => word & literal.samples[i]);
        this.extend([...cube, literal], rest, size - 1, found);
      } else if (disjoint(left, literal.samples)) {
        found.push([...cube, literal]);
      }
    }
  }

  private order(): number[] {
    if (this.nearest) return this.nearest;
    const shared = new Int32Array(this.count);
    for (const { samples } of this.literals)
      for (let i = 0; i < this.count; i++) shared[i] += (samples[i >> 5] >>> (i & 31)) & 1;
    this.budget.tick((this.literals.length * this.count) >> 8);
    return (this.nearest = [...shared.keys()].sort((a, b) => shared[b] - shared[a]));
  }
}

function firstBit(bits: Bits): number | undefined {
  const word = bits.findIndex(each => each !== 0);
  return word < 0 ? undefined : 32 * word + 31 - Math.clz32(bits[word] & -bits[word]);
}
