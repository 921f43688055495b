// IC3 (Bradley, 2011) over the locations of a transition system: block the goal at ever greater depths, and move the
// lemmas up until two frames are the same.
import type { Derivation } from "../../horn/derivation.ts";
import type { ClauseSystem } from "../../horn/system.ts";
import type { Answer, Engine, EngineContext } from "../../reasoning/engine.ts";
import { Frames, isEntry, type Lemma } from "../../reasoning/transition/frames.ts";
import { Invariants } from "../../reasoning/transition/invariants.ts";
import { Reachability, type Precision } from "../../reasoning/transition/reachability.ts";
import { TransitionSystem, followRun, tryPath, type Location } from "../../reasoning/transition/view.ts";
import { within } from "../../smt/solver.ts";
import { completingEvaluator, type Evaluator } from "../../terms/evaluate.ts";

const PATH_STEPS = 200_000;

/** A state of a frame from which a step breaks a lemma, and how much of its location's history it is known to satisfy. */
interface Obstacle {
  readonly from: Location | undefined;
  readonly evaluate: Evaluator;
  checked: number;
}

class Ic3 {
  private readonly frames: Frames;
  private readonly reachability: Reachability;
  private readonly obstacles = new WeakMap<Lemma, Obstacle>();

  constructor(
    private readonly view: TransitionSystem,
    private readonly precision: Precision,
    private readonly context: EngineContext,
  ) {
    this.frames = new Frames(context);
    this.reachability = new Reachability(this.frames, context);
  }

  async solve(): Promise<Answer> {
    const { view, frames, context } = this;
    const invariants = new Invariants(view, frames, context);
    try {
      await invariants.start();
      for (let depth = 1; ; depth++) {
        await invariants.exchange();
        const derivation = await this.blockGoal(depth);
        if (derivation) return { verdict: "unsat", derivation };
        context.ruledOut?.(Infinity, depth);
        const level = await this.propagate(depth);
        if (level !== undefined) return { verdict: "sat", model: view.model(each => frames.frame(each, level)) };
      }
    } finally {
      frames.close();
    }
  }

  /** Shows that no run of `depth` edges reaches the goal, or finds a run, which may be longer. */
  private async blockGoal(depth: number): Promise<Derivation | undefined> {
    const { reachability, context, precision } = this;
    const goal = { location: this.view.goal, cube: [] };
    let run = await reachability.block(goal, depth, precision, true);
    if (run && precision === "abstract") {
      const path = run.map(leg => leg.edge);
      const found = await within(context, { steps: PATH_STEPS }, part => tryPath(path, part));
      if (found) return found;
      // The abstract run is spurious, and the lemmas of an exact search bring the predicates that are missing.
      run = await reachability.block(goal, depth, "exact");
    }
    return run && followRun(run, context);
  }

  /** Moves each lemma up where it can go. Gives the level of a frame that is inductive and safe, if there is one. */
  private async propagate(depth: number): Promise<number | undefined> {
    const { frames } = this;
    const isInForce = (lemma: Lemma): boolean => frames.lemmasAt(lemma.location).has(lemma);
    for (let level = 1; level <= depth; level++) {
      const lemmas = frames.all().filter(lemma => lemma.level === level);
      for (const lemma of lemmas) if (isInForce(lemma) && !this.isObstructed(lemma)) await this.push(lemma);
      if (!lemmas.some(isInForce)) return level + 1;
    }
    return undefined;
  }

  private async push(lemma: Lemma): Promise<void> {
    const { frames } = this;
    const outcome = await frames.enter(lemma.location, lemma.cube, lemma.level + 1);
    if (!isEntry(outcome)) return frames.add(lemma.location, outcome);
    const { from } = outcome.edge;
    const checked = from ? frames.historyOf(from).length : 0;
    this.obstacles.set(lemma, { from, checked, evaluate: completingEvaluator(outcome.model) });
  }

  /** Whether the state that kept the lemma from moving up is still in its frame. */
  private isObstructed(lemma: Lemma): boolean {
    const obstacle = this.obstacles.get(lemma);
    if (!obstacle) return false;
    const history = obstacle.from ? this.frames.historyOf(obstacle.from) : [];
    for (; obstacle.checked < history.length; obstacle.checked++) {
      const { level, cube } = history[obstacle.checked];
      this.context.budget.tick();
      if (level >= lemma.level && cube.every(literal => obstacle.evaluate(literal))) return false;
    }
    return true;
  }
}

export function ic3(system: ClauseSystem, precision: Precision, context: EngineContext): Promise<Answer> {
  return new Ic3(new TransitionSystem(system), precision, context).solve();
}

export const exactIc3: Engine = { name: "ic3", solve: (system, context) => ic3(system, "exact", context) };
export const abstractIc3: Engine = {
  name: "ic3-abstract",
  solve: (system, context) => ic3(system, "abstract", context),
};
