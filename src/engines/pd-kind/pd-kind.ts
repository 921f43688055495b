// Property-directed k-induction (Jovanović and Dutertre, 2016). It keeps a few claims that hold up to some depth, and
// tries to prove them k-inductive together. The start of each run that breaks one is either shown unreachable, which
// gives a further claim, or is reachable, and then the claim is weakened.
import { cached } from "../../base/collections.ts";
import { GaveUp } from "../../base/errors.ts";
import { stepsOf } from "../../horn/derivation.ts";
import { instantiate } from "../../horn/model.ts";
import type { ClauseSystem } from "../../horn/system.ts";
import { strengthened } from "../../reasoning/cubes/k-induction.ts";
import type { Answer, Engine, EngineContext } from "../../reasoning/engine.ts";
import { Frames, type Cube } from "../../reasoning/transition/frames.ts";
import { Invariants } from "../../reasoning/transition/invariants.ts";
import { Reachability, type Target } from "../../reasoning/transition/reachability.ts";
import { TransitionSystem, followRun, valuesAlong, type Leg, type Location } from "../../reasoning/transition/view.ts";
import { Chain } from "../../reasoning/unroll/chain.ts";
import { Gauge } from "../../reasoning/unroll/copy.ts";
import { satisfy, withSolver, type Solver } from "../../smt/solver.ts";
import { and, implies, not } from "../../terms/build.ts";
import type { Predicate, Term } from "../../terms/term.ts";

const LARGEST_K = 16;

/** That no reachable state is in the cube. If it has a reason, that is a part of the cube that leads to the goal. */
interface Claim {
  readonly location: Location;
  readonly cube: Cube;
  readonly reason?: Target;
}

/** The runs of k edges, with the claims assumed of every state but the last. */
class Unrolling {
  private readonly chain: Chain;

  constructor(
    private readonly view: TransitionSystem,
    k: number,
    private readonly solver: Solver,
    private readonly reachability: Reachability,
    private readonly context: EngineContext,
  ) {
    this.chain = new Chain(view.system, solver, new Gauge(context.budget), new Map());
    for (let i = 0; i < k; i++) this.chain.extend();
  }

  assume({ location, cube }: Claim): void {
    for (const { places } of this.chain.levels.slice(0, -1)) {
      const place = places.get(location.predicate);
      if (place) this.solver.assert(implies(place.active, not(instantiate(and(cube), place))));
    }
  }

  /** States from which such a run leads into the target. */
  async predecessor(target: Target): Promise<Target | undefined> {
    const { chain, view } = this;
    const place = chain.last.places.get(target.location.predicate);
    if (!place) return undefined;
    const others = [...chain.last.places.values()].filter(other => other !== place).map(other => not(other.active));
    const inside = target.cube.map(literal => instantiate(literal, place));
    const outcome = await this.solver.check([place.active, ...others, ...inside], this.context.budget);
    if (outcome.status === "unknown") throw new GaveUp(outcome.reason);
    if (outcome.status === "unsat") return undefined;
    let first = target;
    for (const step of stepsOf(chain.run(outcome.model, chain.last)).reverse()) {
      const edge = view.edges.find(each => each.clause === step.clause)!;
      first = this.reachability.predecessor(first, { edge, model: valuesAlong(edge, step) }, "exact");
    }
    return first;
  }
}

class PdKind {
  private readonly frames: Frames;
  private readonly reachability: Reachability;
  /** They hold up to `depth` edges. */
  private claims: Claim[] = [];
  private depth = 1;

  constructor(
    private readonly view: TransitionSystem,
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
      for (; ; this.depth++) {
        await invariants.exchange();
        const outcome = (await this.excludeGoal()) ?? (await withSolver(context, solver => this.push(solver)));
        if (outcome === "inductive") return await strengthened(view.system, this.excluded(), context);
        if (outcome !== "weakened") return { verdict: "unsat", derivation: await followRun(outcome, context) };
        context.ruledOut?.(Infinity, this.depth + 1);
      }
    } finally {
      frames.close();
    }
  }

  private assumed(): Claim[] {
    return [...this.frames.all().filter(lemma => lemma.level === Infinity), ...this.claims];
  }

  private excluded(): Map<Predicate, Term[]> {
    const cubes = new Map<Predicate, Term[]>();
    for (const { location, cube } of this.assumed())
      cached(cubes, location.predicate, (): Term[] => []).push(and(cube));
    return cubes;
  }

  /** Adds claims until they exclude every bad state, or gives a run to the goal. */
  private async excludeGoal(): Promise<Leg[] | undefined> {
    const goal = { location: this.view.goal, cube: [] };
    for (const edge of goal.location.entries) {
      for (;;) {
        const cubes = (edge.from && this.excluded().get(edge.from.predicate)) ?? [];
        const outcome = await satisfy(and([edge.guard, ...cubes.map(not)]), this.context);
        if (outcome.status === "unknown") throw new GaveUp(outcome.reason);
        if (outcome.status === "unsat") break;
        if (!edge.from) return [{ edge, target: and([]) }];
        const bad = this.reachability.predecessor(goal, { edge, model: outcome.model }, "exact");
        const run = await this.reachability.block(bad, this.depth, "exact");
        if (run) return run;
        this.claims.push(this.claimAgainst(bad, bad));
      }
    }
    return undefined;
  }

  private claimAgainst({ location, cube }: Target, reason?: Target): Claim {
    return { location, cube: this.frames.blocking(location, cube)!.cube, reason };
  }

  /** Replaces the claims by some that hold one edge further, or gives a run to the goal. */
  private async push(solver: Solver): Promise<"inductive" | "weakened" | Leg[]> {
    const { reachability, depth, frames } = this;
    const unrolling = new Unrolling(this.view, Math.min(depth, LARGEST_K), solver, reachability, this.context);
    for (const claim of this.assumed()) unrolling.assume(claim);
    const pending = this.claims.toReversed();
    const proved: Claim[] = [];
    let weakened = false;
    for (let claim = pending.pop(); claim; claim = pending.pop()) {
      const { location, cube, reason } = claim;
      const breaking = await unrolling.predecessor({ location, cube });
      if (!breaking) {
        proved.push(claim);
        continue;
      }
      const fatal = reason && (await unrolling.predecessor(reason));
      const start = fatal ?? breaking;
      const run = await reachability.block(start, depth, "exact");
      if (run && fatal) return run;
      if (run) {
        weakened = true;
        if (reason) proved.push({ ...reason, reason });
        continue;
      }
      const further = this.claimAgainst(start, fatal);
      unrolling.assume(further);
      pending.push(claim);
      pending.unshift(further);
    }
    this.claims = proved;
    for (const { location, cube } of proved)
      if ((frames.blocking(location, cube)?.level ?? 0) <= depth) frames.add(location, { cube, level: depth + 1 });
    return weakened ? "weakened" : "inductive";
  }
}

export function pdKind(system: ClauseSystem, context: EngineContext): Promise<Answer> {
  return new PdKind(new TransitionSystem(system), context).solve();
}

export const directedInduction: Engine = { name: "pd-kind", solve: pdKind };
