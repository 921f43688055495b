// Random runs of a machine, 32 at a time. In each run an input has a usual value and its own rate of leaving it, so that some runs
// fill a queue and others never reset (Groce et al., "Swarm testing", 2012). The run that has moved the most latches passes on
// its habits.
import type { Budget } from "../../base/budget.ts";
import { range } from "../../base/collections.ts";
import { GaveUp } from "../../base/errors.ts";
import { NONE, type Bit } from "../../circuits/graph.ts";
import { RandomBits, Simulation } from "../../circuits/simulation.ts";
import type { Finding, Machine } from "./machine.ts";

/** Each field has a bit for each run. The input leaves its usual value never, or once in 64, 8 or 2 moments, as a number of two bits says. */
interface Habit {
  readonly usual: number;
  readonly high: number;
  readonly low: number;
}

/** All that a batch of runs depends on. */
interface Batch {
  readonly seed: number;
  readonly habits: readonly Habit[];
  /** The moment at which some inputs change their usual values, as when a queue that has been filled is drained. */
  readonly turn: number;
}

const LENGTHS = [64, 200, 400, 200, 400, 1000];
/** Batches from one start with new habits to the next. */
const GENERATIONS = 8;
const HALF_OF_RUNS = 0xffff;

export async function randomRun(machine: Machine, budget: Budget): Promise<Finding> {
  const runs = new Runs(machine, budget);
  const random = new RandomBits(0x2545f491);
  let habits: Habit[] = runs.inputs.map(() => ({ usual: 0, high: 0, low: 0 }));
  for (let count = 0; !budget.effort.exceeds("randomBatches", count); count++) {
    await budget.breathe();
    const best = runs.busiest();
    // In half of the runs neighbouring inputs mostly agree, which makes words small or extreme.
    let neighbour = 0;
    habits = habits.map(({ usual, high, low }) => {
      const fresh = count % GENERATIONS === 0 ? -1 : random.next() & random.next();
      const inherited = (field: number, otherwise = random.next()): number =>
        (-((field >> best) & 1) & ~fresh) | (otherwise & fresh);
      neighbour ^= random.next() & ((random.next() & random.next() & random.next()) | HALF_OF_RUNS);
      return { usual: inherited(usual, neighbour), high: inherited(high), low: inherited(low) };
    });
    const length = LENGTHS[count % LENGTHS.length];
    const batch = { seed: random.next(), habits, turn: length >> 1 };
    const bad = runs.walk(batch, length);
    if (bad === 0) continue;
    const trace: Bit[][] = [];
    runs.walk(batch, Infinity, { run: bad & -bad, trace });
    return { trace };
  }
  throw new GaveUp("no random run reaches a bad state");
}

class Runs {
  readonly inputs: readonly Bit[];
  private readonly simulation: Simulation;
  private readonly latches: Int32Array;
  private readonly next: Int32Array;
  /** By latch: the runs of the last batch in which it has changed. */
  private readonly moved: Int32Array;

  constructor(
    private readonly machine: Machine,
    private readonly budget: Budget,
  ) {
    this.simulation = new Simulation(machine.graph);
    this.latches = Int32Array.from(machine.latches, latch => latch.bit);
    this.next = Int32Array.from(machine.latches, latch => latch.next);
    this.moved = new Int32Array(this.latches.length);
    const isLatch = new Set(this.latches);
    this.inputs = this.simulation.leaves.filter(leaf => !isLatch.has(leaf));
  }

  busiest(): number {
    const counts = range(32).map(run => this.moved.reduce((count, runs) => count + ((runs >> run) & 1), 0));
    this.budget.tick(this.moved.length >> 2);
    return counts.indexOf(Math.max(...counts));
  }

  /** The runs that first reach a bad state. One of them may be recorded. A run whose inputs break a constraint tries others. */
  walk({ seed, habits: first, turn }: Batch, length: number, record?: { run: number; trace: Bit[][] }): number {
    const { machine, simulation } = this;
    const random = new RandomBits(seed);
    const state = new Int32Array(this.latches.length);
    let habits = first;
    this.moved.fill(0);
    for (let time = 0, stuck = 0, waiting = -1; time < length; time++) {
      this.budget.tick(1 + ((simulation.size + 4 * habits.length) >> 8));
      if (waiting !== 0) this.start(waiting, random);
      if (time === turn) habits = first.map(({ usual, high, low }) => ({ usual: usual ^ random.next(), high, low }));
      this.chooseInputs(habits, stuck, random);
      simulation.settle();
      const allowed = simulation.get(machine.constraint);
      const bad = allowed & simulation.get(machine.bad);
      const moving = allowed & simulation.get(machine.guard);
      if (record && (record.run & (bad | moving)) !== 0) record.trace.push(this.moment(record.run, waiting));
      if (bad !== 0) return bad;
      stuck = ~moving;
      waiting &= stuck;
      this.advance(moving, state);
    }
    return 0;
  }

  private start(runs: number, random: RandomBits): void {
    const { simulation } = this;
    for (const { bit, initial } of this.machine.latches) {
      const value = initial === NONE ? random.next() : simulation.get(initial);
      simulation.set(bit, (value & runs) | (simulation.get(bit) & ~runs));
    }
  }

  private advance(runs: number, state: Int32Array): void {
    const { simulation, latches, next, moved } = this;
    for (let i = 0; i < latches.length; i++) {
      const now = simulation.get(latches[i]);
      const change = (now ^ simulation.get(next[i])) & runs;
      moved[i] |= change;
      state[i] = now ^ change;
    }
    for (let i = 0; i < latches.length; i++) simulation.set(latches[i], state[i]);
  }

  private chooseInputs(habits: readonly Habit[], stuck: number, random: RandomBits): void {
    const { simulation, inputs } = this;
    for (let i = 0; i < inputs.length; i++) {
      const { usual, high, low } = habits[i];
      const half = random.next();
      const quarter = half & random.next();
      const eighth = quarter & random.next();
      const rare = eighth & random.next() & random.next() & random.next();
      simulation.set(inputs[i], usual ^ ((half & high & low) | (eighth & high) | (rare & low) | (quarter & stuck)));
    }
  }

  private moment(run: number, waiting: number): Bit[] {
    const leaves = (run & waiting) !== 0 ? this.simulation.leaves : this.inputs;
    return leaves.filter(bit => (this.simulation.get(bit) & run) !== 0);
  }
}
