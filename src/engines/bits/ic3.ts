// IC3 on a machine (Bradley, 2011), in the manner of rIC3 (Su et al., 2025): obligations are kept from one frame to the next,
// and generalisation tries harder below an obligation that keeps coming back.
import type { Budget } from "../../base/budget.ts";
import { Frames, type Predecessor } from "./frames.ts";
import { Generalization, PLAIN, type Persistence } from "./generalization.ts";
import type { Finding, Machine, Trace } from "./machine.ts";

/** States that lead to a bad one. */
interface Obligation extends Predecessor {
  readonly successor: Obligation | undefined;
  readonly depth: number;
  /** How often it has been taken up of late. */
  visits: number;
}

/** Visits from which counterexamples to generalisation are blocked, and from which their predecessors are too. */
const STUBBORN = 10;
const VERY_STUBBORN = 40;
const FADING = 0.6;

export class Ic3 {
  readonly frames: Frames;
  private readonly generalization: Generalization;
  /** By frame, with the deepest last. */
  private readonly obligations: Obligation[][] = [];

  constructor(
    machine: Machine,
    private readonly budget: Budget,
  ) {
    this.frames = new Frames(machine, budget);
    this.generalization = new Generalization(this.frames, machine.graph.size);
  }

  /** `cleared` hears of each number of steps within which no bad state is reached. */
  async run(cleared?: (steps: number) => void): Promise<Finding> {
    const { frames } = this;
    for (;;) {
      const trace = await this.clearTop();
      if (trace) return { trace };
      cleared?.(frames.top);
      frames.extend();
      const fixed = await this.propagate();
      if (fixed === undefined) continue;
      const excluded = frames.lemmas.slice(fixed).flatMap(lemmas => lemmas.map(lemma => lemma.cube));
      return { invariant: { excluded, equalities: [] } };
    }
  }

  /** Rules the bad states out of the top frame, or finds a run to one. */
  private async clearTop(): Promise<Trace | undefined> {
    const { frames, obligations } = this;
    for (;;) {
      await this.budget.breathe();
      const frame = obligations.findIndex((waiting, i) => i <= frames.top && waiting.length > 0);
      if (frame >= 0) {
        const obligation = obligations[frame].pop()!;
        if (frames.hasInitialState(obligation.cube)) return traceFrom(obligation);
        this.takeUp(obligation, frame);
        continue;
      }
      const bad = frames.badStates();
      if (!bad) return undefined;
      this.enqueue({ ...bad, successor: undefined, depth: 0, visits: 0 }, frames.top);
    }
  }

  private takeUp(obligation: Obligation, frame: number): void {
    const { frames, generalization } = this;
    const { cube } = obligation;
    let highest = frames.excludedAt(cube, frame);
    if (highest === undefined) {
      obligation.visits++;
      frames.sat.narrow();
      const part = frames.blockedPart(generalization.ordered(cube), frame, false);
      if (!part) {
        const earlier = { ...frames.predecessor(cube), successor: obligation, depth: obligation.depth + 1, visits: 0 };
        this.enqueue(earlier, frame - 1);
        return this.enqueue(obligation, frame);
      }
      highest = generalization.learn(part, frame, persistenceFor(obligation));
    }
    obligation.visits *= FADING ** (highest + 1 - frame);
    this.enqueue(obligation, highest + 1);
  }

  private enqueue(obligation: Obligation, frame: number): void {
    const { obligations } = this;
    while (obligations.length <= frame) obligations.push([]);
    const waiting = obligations[frame];
    waiting.splice(waiting.findLastIndex(other => other.depth <= obligation.depth) + 1, 0, obligation);
  }

  /** Moves lemmas up. Gives a frame that equals the next one, if there is one. */
  private async propagate(): Promise<number | undefined> {
    const { frames } = this;
    for (let frame = frames.changed; frame < frames.top; frame++) {
      await this.budget.breathe();
      for (const lemma of frames.lemmas[frame].toSorted((a, b) => a.cube.length - b.cube.length)) {
        if (!lemma.isLive) continue;
        frames.sat.narrow();
        const part = frames.blockedPart(lemma.cube, frame + 1, false);
        if (part) frames.exclude(part, frame + 1);
      }
      if (frames.lemmas[frame].length === 0) return frame;
    }
    frames.changed = frames.top;
    return undefined;
  }
}

function persistenceFor({ successor }: Obligation): Persistence {
  const visits = Math.max(
    successor?.visits ?? 0,
    successor?.successor?.visits ?? 0,
    successor?.successor?.successor?.visits ?? 0,
  );
  if (visits < STUBBORN) return PLAIN;
  if (visits < VERY_STUBBORN) return { obstacles: 1 + Math.floor(visits / STUBBORN), cubes: 1 };
  return { obstacles: 5, cubes: Math.round(5 + 2 * (visits - VERY_STUBBORN) ** 0.45) };
}

function traceFrom(first: Obligation): Trace {
  const trace = [[...first.cube, ...first.inputs]];
  for (let next = first.successor; next; next = next.successor) trace.push([...next.inputs]);
  return trace;
}
