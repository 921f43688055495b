// Decisions by justification: walk down from what is asserted, and assign only what is needed to make it true.
// A branch that is not taken, or a formula of an earlier query, then costs neither decisions nor arithmetic.
import type { Circuit } from "./circuit.ts";
import { FAILS, HOLDS, NO_LITERAL, OPEN, type Literal } from "./literal.ts";
import type { Sat } from "./sat.ts";

/** Literals of which one must hold. */
export type Requirement = readonly Literal[];

export class Agenda {
  private requirements: readonly Requirement[] = [];
  private assumed: readonly Literal[] = [];
  private clause: Requirement | undefined;
  /** How many of the assumptions, the assumed clause and the requirements, in this order, have been met. */
  private met = 0;
  /** True literals that matter. The first `justified` of them follow from true inputs, which are in the queue too. */
  private readonly queue: Literal[] = [];
  private justified = 0;
  private readonly queued: boolean[] = [];
  /** Three numbers for each level. */
  private readonly saved: number[] = [];

  /** `leaning` tells whether a literal would hold if the search went on as it did before. */
  constructor(
    private readonly sat: Sat,
    private readonly circuit: Circuit,
    private readonly leaning: (literal: Literal) => number,
  ) {}

  /** The search must be at a level of assumptions, where nothing has been justified. */
  start(assumed: readonly Literal[], clause: Requirement | undefined, requirements: readonly Requirement[]): void {
    this.assumed = assumed;
    this.clause = clause;
    this.requirements = requirements;
    this.met = this.justified = 0;
    this.truncate(0);
  }

  /** Just before a decision. */
  openLevel(): void {
    const place = 3 * this.sat.level;
    this.saved[place] = this.met;
    this.saved[place + 1] = this.justified;
    this.saved[place + 2] = this.queue.length;
  }

  backtrack(level: number): void {
    this.met = this.saved[3 * level];
    this.justified = this.saved[3 * level + 1];
    this.truncate(this.saved[3 * level + 2]);
  }

  private truncate(length: number): void {
    while (this.queue.length > length) this.queued[this.queue.pop()! >> 1] = false;
  }

  /** After unit propagation: the literal to decide, or NO_LITERAL if the requirements are met whatever the rest is. */
  next(): Literal {
    const { queue, queued, assumed, clause, requirements, sat } = this;
    while (queued.length < sat.variableCount) queued.push(false);
    for (; ; this.met++) {
      for (; this.justified < queue.length; this.justified++) {
        sat.work++;
        const decision = this.justify(queue[this.justified]);
        if (decision !== NO_LITERAL) return decision;
      }
      sat.work++;
      const index = this.met - assumed.length - 1;
      if (index === requirements.length) return NO_LITERAL;
      if (index < -1) this.need(assumed[this.met]);
      const options = index >= 0 ? requirements[index] : index === -1 ? clause : undefined;
      const decision = options === undefined ? NO_LITERAL : this.needOne(options, 0);
      if (decision !== NO_LITERAL) return decision;
    }
  }

  private justify(literal: Literal): Literal {
    const gate = this.circuit.gates[literal >> 1];
    if (gate === undefined) return NO_LITERAL;
    const { inputs } = gate;
    const negated = literal & 1;
    if (gate.kind === "ite") {
      const condition = inputs[0];
      const truth = this.sat.truth[condition];
      if (truth === OPEN) return this.leaning(condition) === HOLDS ? condition : condition ^ 1;
      this.need(truth === HOLDS ? condition : condition ^ 1);
      this.need(inputs[truth === HOLDS ? 1 : 2] ^ negated);
    } else if (gate.kind === "and" && negated === 1) {
      return this.needOne(inputs, 1);
    } else {
      for (let i = 0; i < inputs.length; i++) this.need(inputs[i]);
    }
    return NO_LITERAL;
  }

  private need(literal: Literal): void {
    if (this.queued[literal >> 1] || this.circuit.gates[literal >> 1] === undefined) return;
    this.queued[literal >> 1] = true;
    this.queue.push(literal);
  }

  private needOne(options: readonly Literal[], negated: number): Literal {
    const { truth } = this.sat;
    let best = NO_LITERAL;
    for (let i = 0; i < options.length; i++) {
      const option = options[i] ^ negated;
      if (truth[option] !== HOLDS) continue;
      if (this.queued[option >> 1] || this.circuit.gates[option >> 1] === undefined) return NO_LITERAL;
      if (best === NO_LITERAL) best = option;
    }
    if (best !== NO_LITERAL) {
      this.need(best);
      return NO_LITERAL;
    }
    best = this.promising(options, negated);
    if (best === NO_LITERAL) throw new Error("unit propagation missed a false clause");
    return best;
  }

  /** The open option that is most likely to hold, or NO_LITERAL. */
  promising(options: readonly Literal[], negated: number): Literal {
    const { truth, activity } = this.sat;
    let best = NO_LITERAL;
    let bestLeaning = FAILS;
    for (let i = 0; i < options.length; i++) {
      const option = options[i] ^ negated;
      if (truth[option] !== OPEN) continue;
      const leaning = this.leaning(option);
      if (leaning === HOLDS) return option;
      if (
        best === NO_LITERAL ||
        leaning > bestLeaning ||
        (leaning === bestLeaning && activity.scores[option >> 1] > activity.scores[best >> 1])
      ) {
        best = option;
        bestLeaning = leaning;
      }
    }
    return best;
  }
}
