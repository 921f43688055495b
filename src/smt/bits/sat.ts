// A SAT solver for the bits of a graph, made for many small queries and also fit for a few hard ones. A query starts with
// decisions that justify gates, and turns to the most active variables once it has had some conflicts.
import type { Budget } from "../../base/budget.ts";
import { NONE, OFF, type Bit, type Graph } from "../../circuits/graph.ts";
import { Activity } from "../native/activity.ts";
import { Gates, Presence } from "./gates.ts";
import { Justification } from "./justification.ts";
import { Learning } from "./learning.ts";
import { GIVEN, NO_CONFLICT, Reason, Trail, Truth } from "./trail.ts";

export interface Query {
  readonly assumptions: readonly Bit[];
  /** Holds for this query alone. */
  readonly clause?: readonly Bit[];
  /** The most conflicts. */
  readonly patience?: number;
}

const EASY_CONFLICTS = 10;
/** Entries of lists that make one step of a budget. */
const WORK_PER_STEP = 200;
const FIRST_LEARNTS = 2000;
const MORE_LEARNTS = 300;
/** A restart comes when the glue of late is this much above its long average (Audemard and Simon, 2012). */
const RESTART_MARGIN = 1.1;
const SHORTEST_RUN = 20;

export class BitSat {
  /** After `false`: assumptions that have no solution together. */
  core: Bit[] = [];
  conflicts = 0;
  queries = 0;
  /** For a proof: hears of each learnt clause, which follows from those before it by unit propagation. */
  onClause: ((clause: Bit[]) => void) | undefined;
  private readonly trail = new Trail();
  private readonly activity = new Activity();
  private readonly learning = new Learning(this.trail, this.activity);
  private readonly gates: Gates;
  private readonly justification: Justification;
  /** The variables of given clauses, which a solution must have values for. */
  private readonly boundGates: number[] = [];
  private readonly boundLeaves: number[] = [];
  private readonly isBound = new Set<number>();
  private leavesDone = 0;
  /** Assumed while a query's own clause holds. What is learnt from that clause has its complement. */
  private switch: Bit;
  private passing: number[] = [];
  /** Above this level all gates are justified, and only given clauses are propagated. */
  private justifiedAt = Infinity;
  private isHard = false;
  /** How much of the lowest level has been propagated with everything awake. */
  private settled = 0;
  private mostLearnts = FIRST_LEARNTS;
  private recentGlue = 0;
  private usualGlue = 0;

  constructor(readonly graph: Graph) {
    this.gates = new Gates(graph, this.trail);
    this.justification = new Justification(this.trail, this.gates, this.activity.scores);
    this.switch = graph.leaf();
  }

  /** Gives a handle for `remove`. The variables must be distinct. */
  add(clause: readonly Bit[]): number {
    this.reset();
    for (const bit of clause) this.gates.wake(bit, Presence.Lasting);
    const open = this.gates.unsettled(clause);
    if (!open) return NONE;
    for (const bit of open) {
      if (this.isBound.has(bit >> 1)) continue;
      this.isBound.add(bit >> 1);
      (this.graph.isGate(bit >> 1) ? this.boundGates : this.boundLeaves).push(bit >> 1);
    }
    return this.trail.addLong(open, GIVEN);
  }

  /** For a clause that follows from the others. */
  remove(handle: number): void {
    this.reset();
    if (handle !== NONE) this.trail.remove([handle]);
  }

  /** An implication between leaves that wakes neither. The premise must be assumed, or follow from what is, to be true. */
  link(premise: Bit, conclusion: Bit): void {
    this.reset();
    this.gates.introduce(premise);
    this.gates.introduce(conclusion);
    this.gates.define([conclusion, premise ^ 1]);
  }

  /** Keeps the cone of the bit awake, so that it need not be walked for each query. */
  keep(bit: Bit): void {
    this.reset();
    this.gates.wake(bit, Presence.Lasting);
  }

  /** Lets the cones of earlier queries sleep. */
  narrow(): void {
    this.reset();
    this.gates.narrow();
  }

  /** Whether there is a solution; undefined if the patience ran out. The solver stays usable after OutOfBudget. */
  solve({ assumptions, clause, patience = Infinity }: Query, budget: Budget): boolean | undefined {
    this.trail.backtrack(0);
    if (this.trail.truth[this.switch] === Truth.False) this.switch = this.graph.leaf();
    this.reset();
    this.queries++;
    this.core = [];
    const { gates, trail } = this;
    for (const bit of assumptions) gates.wake(bit, Presence.Asked);
    if (clause) for (const bit of [this.switch, ...clause]) gates.wake(bit, Presence.Asked);
    this.settle();
    const own = clause?.filter(bit => trail.truth[bit] !== Truth.False);
    if (gates.isContradictory || own?.length === 0) return false;
    if (own) this.passing.push(trail.addLong([...own, this.switch ^ 1], GIVEN));
    const outcome = this.search(own ? [this.switch, ...assumptions] : assumptions, own, patience, budget);
    this.charge(budget);
    return outcome;
  }

  /** In the last solution. A leaf that is neither true nor false there may be either. */
  isTrue(bit: Bit): boolean {
    return this.trail.truth[bit] === Truth.True;
  }

  /** True leaves that force the roots, which are true in the last solution. It avoids nodes of high cost. */
  support(roots: readonly Bit[], costs: ArrayLike<number>): Bit[] {
    return this.justification.support(roots, costs);
  }

  private charge(budget: Budget): void {
    const steps = Math.ceil(this.trail.work / WORK_PER_STEP);
    this.trail.work = 0;
    budget.tick(steps);
  }

  /** Back to the lowest level, with room for all nodes, and without the last query's own clauses. */
  private reset(): void {
    const { trail, activity, graph } = this;
    trail.backtrack(0);
    if (this.passing.length > 0) trail.remove(this.passing);
    this.passing.length = 0;
    if (activity.scores.length >= graph.size) return;
    const capacity = Math.max(trail.capacity, Math.ceil(1.5 * graph.size));
    trail.reserve(capacity);
    this.gates.reserve(capacity);
    while (activity.scores.length < capacity) activity.addVariable();
  }

  /** What holds at the lowest level is never propagated again, so nothing may sleep through it. */
  private settle(): void {
    const { trail, gates } = this;
    if (this.settled < trail.assigned) {
      trail.propagated = this.settled;
      gates.withAllAwake(() => (gates.isContradictory ||= trail.propagate(true) !== NO_CONFLICT));
      this.settled = trail.assigned;
    }
    if (this.learning.learnts.length > this.mostLearnts) {
      this.learning.reduce();
      this.mostLearnts = Math.max(this.mostLearnts, this.learning.learnts.length + FIRST_LEARNTS / 2);
      if (this.isHard) this.mostLearnts += MORE_LEARNTS;
    }
    this.justification.restart();
    this.justifiedAt = Infinity;
  }

  private search(
    assumptions: readonly Bit[],
    own: readonly Bit[] | undefined,
    patience: number,
    budget: Budget,
  ): boolean | undefined {
    const { trail, gates } = this;
    const before = this.conflicts;
    let lastRestart = before;
    this.isHard = false;
    for (;;) {
      const conflict = trail.propagate(trail.level <= this.justifiedAt);
      if (conflict !== NO_CONFLICT) {
        gates.isContradictory ||= trail.level === 0;
        if (gates.isContradictory || !this.learn(conflict)) return false;
        this.charge(budget);
        if (this.conflicts - before >= patience) return undefined;
        if (!this.isHard && this.conflicts - before >= EASY_CONFLICTS) this.turnHard();
        const isFull = this.learning.learnts.length > this.mostLearnts;
        if (trail.level === 0 || (this.isHard && isFull)) {
          this.backtrack(0);
          this.settle();
          if (gates.isContradictory) return false;
        } else if (this.isHard && this.conflicts - lastRestart >= SHORTEST_RUN && this.isStale()) {
          lastRestart = this.conflicts;
          this.backtrack(assumptions.length);
        }
        continue;
      }
      const isAssumed = trail.level < assumptions.length;
      const decision = isAssumed ? assumptions[trail.level] : this.isHard ? this.mostActive() : this.easyDecision(own);
      if (decision === NONE) return true;
      if (trail.truth[decision] === Truth.False) {
        this.core = [decision, ...this.learning.decisionsAgainst(decision)].filter(bit => bit !== this.switch);
        return false;
      }
      this.justification.save();
      trail.openLevel();
      if (trail.truth[decision] === Truth.Open) trail.assign(decision, Reason.Decision, OFF, OFF);
    }
  }

  private isStale(): boolean {
    return this.recentGlue > RESTART_MARGIN * this.usualGlue;
  }

  /** False if the query's own clause has no solution. */
  private learn(conflict: number): boolean {
    const { trail, learning } = this;
    const clause = learning.clauseFor(conflict);
    this.conflicts++;
    this.recentGlue += (learning.glue - this.recentGlue) / 32;
    this.usualGlue += (learning.glue - this.usualGlue) / Math.min(this.conflicts, 8192);
    const isPassing = this.passing.length > 0 && clause.includes(this.switch ^ 1);
    if (isPassing && clause.length === 1) return false;
    this.onClause?.(clause);
    this.backtrack(clause.length === 1 ? 0 : trail.levelOf(clause[1]));
    if (clause.length === 1) {
      trail.assign(clause[0], Reason.Decision, OFF, OFF);
    } else if (clause.length === 2 && !isPassing) {
      trail.addShort(clause[0], clause[1], OFF);
      trail.assign(clause[0], Reason.Short, clause[1], OFF);
    } else {
      const address = trail.addLong(clause, learning.glue);
      (isPassing ? this.passing : learning.learnts).push(address);
      trail.assign(clause[0], address, OFF, OFF);
    }
    return true;
  }

  private backtrack(level: number): void {
    const { trail, activity } = this;
    if (level >= trail.level) return;
    if (this.isHard) for (let i = trail.starts[level]; i < trail.assigned; i++) activity.offer(trail.literals[i] >> 1);
    trail.backtrack(level);
    this.justification.restore(level);
    this.leavesDone = 0;
    if (level <= this.justifiedAt) this.justifiedAt = Infinity;
  }

  private turnHard(): void {
    const { activity, gates, trail } = this;
    this.backtrack(this.justifiedAt);
    this.isHard = true;
    activity.clear(0);
    for (const nodes of [gates.asked, gates.lasting]) {
      for (const node of nodes) if (trail.truth[2 * node] === Truth.Open) activity.offer(node);
      trail.work += 4 * nodes.length;
    }
  }

  private mostActive(): Bit {
    const { truth, phases } = this.trail;
    for (let node = this.activity.take(); node !== undefined; node = this.activity.take()) {
      this.trail.work += 10;
      if (truth[2 * node] === Truth.Open) return phases[node];
    }
    return NONE;
  }

  private easyDecision(own: readonly Bit[] | undefined): Bit {
    const { truth, phases, level } = this.trail;
    if (this.justifiedAt === Infinity) {
      const decision = this.justification.decision();
      if (decision !== NONE) return decision;
      if (own && !own.some(bit => truth[bit] === Truth.True)) return own.findLast(bit => truth[bit] === Truth.Open)!;
      for (const node of this.boundGates) if (truth[2 * node] === Truth.Open) return phases[node];
      this.justifiedAt = level;
      this.leavesDone = 0;
    }
    const { boundLeaves } = this;
    for (; this.leavesDone < boundLeaves.length; this.leavesDone++) {
      const node = boundLeaves[this.leavesDone];
      if (truth[2 * node] === Truth.Open) return phases[node];
    }
    return NONE;
  }
}
