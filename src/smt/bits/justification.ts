// Decisions for easy queries. A gate is justified once its assigned inputs force its value. When all assigned gates are, any
// values of the other leaves complete a solution, so most of a wide circuit is never looked at.
import { NONE, type Bit } from "../../circuits/graph.ts";
import { Presence, Shape, type Gates } from "./gates.ts";
import { Truth, type Trail } from "./trail.ts";

export class Justification {
  /** How far the trail has been justified, and then the duties. */
  private scanned = 0;
  private dutiesDone = 0;
  /** Both of these, as they were when each level was opened. */
  private readonly history: number[] = [];
  /** The true literals of the lowest level that it does not justify by itself. */
  private duties: Bit[] = [];
  private rootSize = 0;
  private visits = new Int32Array(0);
  private visit = 0;

  constructor(
    private readonly trail: Trail,
    private readonly gates: Gates,
    private readonly scores: readonly number[],
  ) {}

  /** For the lowest level, after propagation. */
  restart(): void {
    const { literals, assigned } = this.trail;
    if (this.rootSize < assigned) {
      for (; this.rootSize < assigned; this.rootSize++) this.duties.push(literals[this.rootSize]);
      this.duties = this.duties.filter(literal => this.choiceFor(literal) !== NONE);
    }
    this.scanned = assigned;
    this.dutiesDone = 0;
  }

  /** Call it before a level is opened. */
  save(): void {
    this.history[2 * this.trail.level] = this.scanned;
    this.history[2 * this.trail.level + 1] = this.dutiesDone;
  }

  restore(level: number): void {
    this.scanned = this.history[2 * level];
    this.dutiesDone = this.history[2 * level + 1];
  }

  /** A literal that helps to justify a gate, or NONE if all are justified. */
  decision(): Bit {
    const { literals, assigned } = this.trail;
    for (; this.scanned < assigned; this.scanned++) {
      const choice = this.choiceFor(literals[this.scanned]);
      if (choice !== NONE) return choice;
    }
    const { duties } = this;
    const { presence } = this.gates;
    for (; this.dutiesDone < duties.length; this.dutiesDone++) {
      const duty = duties[this.dutiesDone];
      const choice = presence[duty >> 1] === Presence.Asleep ? NONE : this.choiceFor(duty);
      if (choice !== NONE) return choice;
    }
    return NONE;
  }

  /** True leaves that force the true roots, in a solution. Where there is a choice, the node of least cost is followed. */
  support(roots: readonly Bit[], costs: ArrayLike<number>): Bit[] {
    const { truth } = this.trail;
    const { shapes, starts, inputs } = this.gates;
    if (this.visits.length < shapes.length) this.visits = new Int32Array(shapes.length);
    const { visits } = this;
    const visit = (visits[0] = ++this.visit);
    const leaves: Bit[] = [];
    const forced: Bit[] = [];
    // A choice is put off, since by then one of its ways may have been taken.
    const choices: number[] = [];
    const need = (bit: Bit): void => {
      if (visits[bit >> 1] === visit) return;
      visits[bit >> 1] = visit;
      forced.push(truth[bit] === Truth.True ? bit : bit ^ 1);
    };
    roots.forEach(need);
    while (forced.length + choices.length > 0) {
      this.trail.work += 8;
      if (forced.length === 0) {
        const node = choices.pop()!;
        let best = NONE;
        for (let at = starts[node], end = at + shapes[node]; at < end; at++) {
          const input = inputs[at];
          if (truth[input] !== Truth.False) continue;
          if (best === NONE || visits[input >> 1] === visit || costs[input >> 1] < costs[best >> 1]) best = input;
          if (visits[input >> 1] === visit) break;
        }
        need(best);
        continue;
      }
      const bit = forced.pop()!;
      const shape = shapes[bit >> 1];
      const at = starts[bit >> 1];
      if (shape === Shape.Leaf) {
        leaves.push(bit);
      } else if (shape === Shape.Multiplexer) {
        const test = truth[inputs[at]];
        if (test !== Truth.False) need(inputs[at + 1]);
        if (test !== Truth.True) need(inputs[at + 2]);
        if (test !== Truth.Open) need(inputs[at]);
      } else if (bit & 1) {
        choices.push(bit >> 1);
      } else {
        for (let i = 0; i < shape; i++) need(inputs[at + i]);
      }
    }
    return leaves;
  }

  private choiceFor(literal: Bit): Bit {
    const { shapes, starts, inputs } = this.gates;
    const shape = shapes[literal >> 1];
    if (shape === Shape.Leaf || shape === Shape.Unknown || (shape > 0 && (literal & 1) === 0)) return NONE;
    const { truth, phases } = this.trail;
    const start = starts[literal >> 1];
    if (shape === Shape.Multiplexer) {
      const test = inputs[start];
      if ((truth[test] & 1) !== 0) return NONE;
      const then = truth[inputs[start + 1]];
      return (then & 1) !== 0 && then === truth[inputs[start + 2]] ? NONE : phases[test >> 1];
    }
    let best = NONE;
    let bestScore = -1;
    for (let at = start; at < start + shape; at++) {
      const denial = inputs[at] ^ 1;
      if (truth[denial] === Truth.True) return NONE;
      if (truth[denial] === Truth.False) continue;
      const score = phases[denial >> 1] === denial ? Infinity : this.scores[denial >> 1];
      if (score <= bestScore) continue;
      best = denial;
      bestScore = score;
    }
    return best;
  }
}
