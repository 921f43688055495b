// Makes a lemma stronger by dropping literals. States that stand in the way may be blocked first (Hassan, Bradley and Somenzi,
// "Better generalization in IC3", 2013).
import type { Bit } from "../../circuits/graph.ts";
import type { Frames } from "./frames.ts";
import type { Cube } from "./machine.ts";

/** How hard to try against counterexamples to generalisation. */
export interface Persistence {
  /** How many are blocked in a row for one literal. */
  readonly obstacles: number;
  /** How many cubes may be looked at to block one of them. */
  readonly cubes: number;
}

export const PLAIN: Persistence = { obstacles: 0, cubes: 0 };
const DECAY = 0.99;
const CEILING = 1e100;

export class Generalization {
  /** By latch: how often it has been in lemmas of late. */
  private readonly scores: Float64Array;
  private increment = 1;

  constructor(
    private readonly frames: Frames,
    nodes: number,
  ) {
    this.scores = new Float64Array(nodes);
  }

  /** The most active literals first. */
  ordered(cube: Cube): Bit[] {
    const { scores } = this;
    return cube.toSorted((a, b) => scores[b >> 1] - scores[a >> 1]);
  }

  /** Makes a lemma from a cube that is blocked at the frame, and gives the highest frame at which that holds. */
  learn(blocked: Cube, frame: number, persistence: Persistence): number {
    const { frames } = this;
    let cube = this.shrunk(blocked, frame, persistence);
    for (const bit of cube) this.scores[bit >> 1] += this.increment;
    if ((this.increment /= DECAY) > CEILING) {
      this.scores.forEach((score, i) => (this.scores[i] = score / CEILING));
      this.increment /= CEILING;
    }
    frames.sat.narrow();
    let highest = frame;
    for (; highest < frames.top; highest++) {
      const part = frames.blockedPart(cube, highest + 1, true);
      if (!part) break;
      cube = part;
    }
    frames.exclude(cube, highest);
    return highest;
  }

  private shrunk(blocked: Cube, frame: number, persistence: Persistence): Bit[] {
    // A lemma of the frame below is likely to be of use here too, so its literals are tried last (Xia et al., 2023).
    const parent = new Set(this.frames.subsumers(blocked, frame - 1)[0]?.cube);
    let cube = this.ordered(blocked).sort((a, b) => Number(parent.has(b)) - Number(parent.has(a)));
    const needed = new Set<Bit>();
    this.frames.sat.narrow();
    for (;;) {
      const tried = cube.findLast(bit => !needed.has(bit));
      if (tried === undefined || cube.length === 1) return cube;
      const rest = cube.filter(bit => bit !== tried);
      const part = this.inductivePart(rest, frame, needed, persistence);
      if (part) cube = cube.filter(bit => part.includes(bit));
      else needed.add(tried);
    }
  }

  /** A blocked part of the cube. A state in the way is worth blocking only if it has all the literals that are needed. */
  private inductivePart(
    cube: Bit[],
    frame: number,
    needed: ReadonlySet<Bit>,
    { obstacles, cubes }: Persistence,
  ): Bit[] | undefined {
    const { frames } = this;
    if (frames.hasInitialState(cube)) return undefined;
    for (let blocked = 0; ; blocked++) {
      const part = frames.blockedPart(cube, frame, true);
      if (part || blocked === obstacles || cube.some(bit => needed.has(bit) && !frames.sat.isTrue(bit))) return part;
      if (!this.block(frames.predecessor(cube).cube, frame - 1, { left: cubes })) return undefined;
    }
  }

  /** Tries to exclude the cube from the frame, while the allowance of cubes lasts. */
  private block(cube: Cube, frame: number, allowance: { left: number }): boolean {
    const { frames } = this;
    if (frame === 0 || frames.hasInitialState(cube) || allowance.left-- <= 0) return false;
    for (;;) {
      const part = frames.blockedPart(this.ordered(cube), frame, true);
      if (part) return this.learn(part, frame, PLAIN) >= frame;
      if (allowance.left <= 0 || !this.block(frames.predecessor(cube).cube, frame - 1, allowance)) return false;
    }
  }
}
