// The double description method (Motzkin and others, 1953; Chernikova, 1968; Fukuda and Prodon, 1996). It turns a cone's
// constraints into its generators and, read in the dual, generators into constraints.
import type { Budget } from "../base/budget.ts";
import { magnitude, opposite, type Whole } from "../base/whole.ts";
import { combine, dot, negatedVector, signOfDot, unit, weight, type Vector } from "./vector.ts";

/** One description of a cone: lines and rays or, in the dual, equations and inequalities. */
export interface Span {
  readonly lines: readonly Vector[];
  readonly rays: readonly Vector[];
}

export const NOTHING: Span = { lines: [], rays: [] };

/** The machine operations that a conversion may spend for each ray that it has room for. */
const WORK_PER_RAY = 16_000;
const WORK_PER_STEP_LOG = 7;

export function wholeSpace(length: number): Span {
  const lines: Vector[] = [];
  for (let i = 0; i < length; i++) lines.push(unit(length, i));
  return { lines, rays: [] };
}

function bitCount(word: number): number {
  word = (word - ((word >>> 1) & 0x55555555)) | 0;
  word = (word & 0x33333333) + ((word >>> 2) & 0x33333333);
  return Math.imul((word + (word >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

// Typed arrays are slow to allocate, so conversions share these. Only the latest cone may be used.
let saturation = new Int32Array(1024);
let transposed = new Int32Array(1024);

function reserve(size: number): void {
  if (size <= saturation.length) return;
  const larger = new Int32Array(2 * size);
  larger.set(saturation);
  saturation = larger;
}

/** A cone while constraints are added to it. Ray i saturates inequality j if bit j of its row in `saturation` is set. */
export class Cone implements Span {
  readonly lines: Vector[];
  readonly rays: Vector[];
  /** The constraints that cut something off when they came. The equations among them are independent. */
  private readonly equations: Vector[];
  private readonly inequalities: Vector[];
  private readonly words: number;
  private work = 0;

  /**
   * The cone with these minimal generators and these constraints, cut by `added`. Undefined if it takes more than `room`
   * rays, or more work than that many should.
   */
  static cut(generators: Span, constraints: Span, added: Span, room: number, budget: Budget): Cone | undefined {
    const cone = new Cone(generators, constraints, added.rays.length, room, budget);
    for (let i = 0; i < added.lines.length; i++) if (!cone.add(added.lines[i], true)) return undefined;
    for (let i = 0; i < added.rays.length; i++) if (!cone.add(added.rays[i], false)) return undefined;
    return cone;
  }

  private constructor(
    generators: Span,
    constraints: Span,
    coming: number,
    private readonly room: number,
    private readonly budget: Budget,
  ) {
    const rays = (this.rays = generators.rays.slice());
    const inequalities = (this.inequalities = constraints.rays.slice());
    const words = (this.words = ((inequalities.length + coming) >> 5) + 1);
    this.lines = generators.lines.slice();
    this.equations = constraints.lines.slice();
    reserve(rays.length * words);
    saturation.fill(0, 0, rays.length * words);
    for (let i = 0; i < rays.length; i++) {
      for (let j = 0; j < inequalities.length; j++)
        if (signOfDot(rays[i], inequalities[j]) === 0) saturation[i * words + (j >> 5)] |= 1 << j;
      this.spend(inequalities.length * rays[i].length);
    }
  }

  /** Counts work, and tells whether the cone is still within its room. */
  private spend(work: number): boolean {
    this.budget.tick(1 + (work >> WORK_PER_STEP_LOG));
    return (this.work += work) <= this.room * WORK_PER_RAY && this.rays.length <= this.room;
  }

  private add(row: Vector, isEquation: boolean): boolean {
    const { lines, rays } = this;
    if (!this.spend((lines.length + rays.length) * weight(row))) return false;
    for (let i = 0; i < lines.length; i++) {
      const product = dot(row, lines[i]);
      if (product === 0) continue;
      this.breakLine(i, product, row, isEquation);
      return true;
    }
    const signs: number[] = [];
    let above = 0;
    let below = 0;
    for (let i = 0; i < rays.length; i++) {
      const sign = signOfDot(row, rays[i]);
      signs.push(sign);
      if (sign > 0) above++;
      else if (sign < 0) below++;
    }
    if (below === 0 && (above === 0 || !isEquation)) return true;
    if (above > 0 && below > 0 && !this.crossEdges(row, signs, below <= above ? -1 : 1)) return false;

    const { words } = this;
    const bit = this.inequalities.length;
    for (let i = rays.length - 1; i >= 0; i--) {
      const sign = i < signs.length ? signs[i] : 0;
      if (sign === 0) {
        if (!isEquation) saturation[i * words + (bit >> 5)] |= 1 << bit;
      } else if (isEquation || sign < 0) {
        const last = rays.pop()!;
        if (i === rays.length) continue;
        rays[i] = last;
        for (let w = 0; w < words; w++) saturation[i * words + w] = saturation[rays.length * words + w];
      }
    }
    (isEquation ? this.equations : this.inequalities).push(row);
    return true;
  }

  /** The row is not constant along this line. All else slides along it onto the row's plane, and half of the line may stay. */
  private breakLine(index: number, product: Whole, row: Vector, isEquation: boolean): void {
    const { lines, rays, words } = this;
    const line = product > 0 ? lines[index] : negatedVector(lines[index]);
    const scale = magnitude(product);
    for (let i = index + 1; i < lines.length; i++) {
      const own = dot(row, lines[i]);
      lines[i - 1] = own === 0 ? lines[i] : combine(scale, lines[i], opposite(own), line);
    }
    lines.pop();
    for (let i = 0; i < rays.length; i++) {
      const own = dot(row, rays[i]);
      if (own !== 0) rays[i] = combine(scale, rays[i], opposite(own), line);
    }
    if (isEquation) {
      this.equations.push(row);
      return;
    }
    const bit = this.inequalities.push(row) - 1;
    const word = bit >> 5;
    for (let i = 0; i < rays.length; i++) saturation[i * words + word] |= 1 << bit;
    const at = rays.length * words;
    reserve(at + words);
    for (let w = 0; w < words; w++) saturation[at + w] = w < word ? -1 : w === word ? ~(-1 << bit) : 0;
    rays.push(line);
  }

  /**
   * Appends a ray for each edge that crosses the plane. Two rays span an edge when no third saturates all that both do.
   * Any such third shares enough inequalities with the first to be among its `near` rays, so only those are tried.
   */
  private crossEdges(row: Vector, signs: readonly number[], side: number): boolean {
    const { rays, words } = this;
    const count = signs.length;
    const needed = row.length - this.lines.length - this.equations.length - 2;
    for (let i = 0; i < count; i++) {
      if (signs[i] !== side) continue;
      const distance = magnitude(dot(row, rays[i]));
      const used: number[] = [];
      let own = 0;
      for (let w = 0; w < words; w++) {
        if (saturation[i * words + w] === 0) continue;
        used.push(w);
        own += bitCount(saturation[i * words + w]);
      }
      const near = nearRays(i, count, words, used, needed);
      let work = count * used.length;
      for (let n = 0; n < near.length; n++) {
        const j = near[n];
        if (signs[j] !== -side) continue;
        // If the first ray saturates no more than it must, its inequalities are independent and the count decides.
        if (own > needed + 1) {
          work += near.length;
          if (isCovered(i, j, near, words, used)) continue;
        }
        const at = rays.length * words;
        reserve(at + words);
        for (let w = 0; w < words; w++) saturation[at + w] = saturation[i * words + w] & saturation[j * words + w];
        const ray = combine(magnitude(dot(row, rays[j])), rays[i], distance, rays[j]);
        rays.push(ray);
        work += 16 * weight(ray) + words;
      }
      if (!this.spend(work)) return false;
    }
    return true;
  }

  /** The constraints with the redundant ones left out. `flat` are inequalities that every ray saturates. */
  constraints(): Span & { readonly flat: readonly Vector[] } {
    const { rays, inequalities, words } = this;
    const width = (rays.length >> 5) + 1;
    if (transposed.length < inequalities.length * width) transposed = new Int32Array(2 * inequalities.length * width);
    transposed.fill(0, 0, inequalities.length * width);
    const counts = inequalities.map(() => 0);
    for (let i = 0; i < rays.length; i++) {
      for (let w = 0; w < words; w++) {
        for (let word = saturation[i * words + w]; word !== 0; word &= word - 1) {
          const j = 32 * w + 31 - Math.clz32(word & -word);
          transposed[j * width + (i >> 5)] |= 1 << i;
          counts[j]++;
        }
      }
    }
    const flat = inequalities.filter((_, j) => counts[j] === rays.length);
    if (flat.length > 0 || inequalities.length === 0) return { lines: this.equations, rays: inequalities, flat };
    const needed = inequalities[0].length - this.lines.length - this.equations.length - 1;
    const facets: Vector[] = [];
    for (let j = 0; j < inequalities.length; j++) {
      if (counts[j] >= needed && !isDominated(j, counts, width)) facets.push(inequalities[j]);
      this.budget.tick(1 + (counts.length >> WORK_PER_STEP_LOG));
    }
    return { lines: this.equations, rays: facets, flat };
  }
}

/** The rays that share at least `needed` inequalities with ray i, whose bits lie in the words `used`. */
function nearRays(i: number, count: number, words: number, used: readonly number[], needed: number): number[] {
  const bits = saturation;
  const near: number[] = [];
  if (used.length === 1) {
    const mine = bits[i * words + used[0]];
    for (let j = 0, at = used[0]; j < count; j++, at += words)
      if (bitCount(mine & bits[at]) >= needed && j !== i) near.push(j);
    return near;
  }
  for (let j = 0; j < count; j++) {
    let shared = 0;
    for (let u = 0; u < used.length; u++) {
      const both = bits[i * words + used[u]] & bits[j * words + used[u]];
      if (both !== 0) shared += bitCount(both);
    }
    if (shared >= needed && j !== i) near.push(j);
  }
  return near;
}

function isCovered(i: number, j: number, near: readonly number[], words: number, used: readonly number[]): boolean {
  const bits = saturation;
  for (let n = 0; n < near.length; n++) {
    const k = near[n];
    if (k === j) continue;
    let u = 0;
    while (
      u < used.length &&
      (bits[i * words + used[u]] & bits[j * words + used[u]] & ~bits[k * words + used[u]]) === 0
    )
      u++;
    if (u === used.length) return true;
  }
  return false;
}

/** Whether another inequality is saturated by all the rays that saturate j. Of two alike, the first stays. */
function isDominated(j: number, counts: readonly number[], width: number): boolean {
  const bits = transposed;
  for (let k = 0; k < counts.length; k++) {
    if (counts[k] < counts[j] || (counts[k] === counts[j] && k >= j)) continue;
    let w = 0;
    while (w < width && (bits[j * width + w] & ~bits[k * width + w]) === 0) w++;
    if (w === width) return true;
  }
  return false;
}
