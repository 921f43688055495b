// Bounded reachability by proof obligations, as in IC3: a cube is shown unreachable within so many edges, or a run into
// it is found. The predecessors of a cube come in two kinds.
//
// - Exact, by model-based projection (Komuravelli, Gurfinkel and Chaki, 2014): each of their states leads into it.
// - Abstract: the truth values that one predecessor gives to a set of predicates. This is implicit predicate abstraction
//   (Cimatti, Griggio, Mover and Tonetta, 2014), whose lemmas cannot wander through ever new constants.
//
// The literals of every lemma become predicates, so a search with exact predecessors refines the abstraction.
import { cached } from "../../base/collections.ts";
import { dropLiterals, halved } from "../../smt/projection/generalize.ts";
import type { Context } from "../../smt/solver.ts";
import { and, not } from "../../terms/build.ts";
import { completingEvaluator } from "../../terms/evaluate.ts";
import { BOOL } from "../../terms/sort.ts";
import type { Term } from "../../terms/term.ts";
import { cubeOf } from "../cubes/project.ts";
import { Extrapolation } from "./extrapolation.ts";
import { isEntry, type Blocked, type Cube, type Entry, type Frames } from "./frames.ts";
import { atomOf, comparisonsAt } from "./seeds.ts";
import type { Edge, Leg, Location } from "./view.ts";

export type Precision = "exact" | "abstract";

/** Some states of a location, and where they lead. */
export interface Target {
  readonly location: Location;
  readonly cube: Cube;
  readonly successor?: { readonly edge: Edge; readonly target: Target };
}

export class Reachability {
  private readonly predicates = new Map<Location, Set<Term>>();
  private readonly extrapolations = new Map<Location, Extrapolation>();
  /** How often each literal has been in a lemma. */
  private readonly uses = new Map<Term, number>();

  constructor(
    private readonly frames: Frames,
    private readonly context: Context,
  ) {}

  /**
   * Adds lemmas until frame `depth` excludes the root, or gives a run through it and its successors. With `persists`,
   * a cube that is blocked early is tried again later, so the run may be longer than `depth` allows.
   */
  async block(root: Target, depth: number, precision: Precision, persists = false): Promise<Leg[] | undefined> {
    const { frames, context } = this;
    /** The open obligations by level, the newest last. */
    const queue: Target[][] = Array.from({ length: depth + 1 }, () => []);
    queue[depth].push(root);
    for (;;) {
      await context.budget.breathe();
      const level = queue.findIndex(targets => targets.length > 0);
      const target = queue[level].at(-1)!;
      let reached = frames.blocking(target.location, target.cube)?.level ?? 0;
      if (reached < level) {
        const outcome = await frames.enter(target.location, target.cube, level);
        if (isEntry(outcome)) {
          if (!outcome.edge.from) return runFrom(outcome.edge, target);
          queue[level - 1].push(this.predecessor(target, outcome, precision));
          continue;
        }
        reached = await this.learn(target, outcome, level, depth);
      }
      if (target === root) return undefined;
      queue[level].pop();
      if (persists && reached + 1 < depth) queue[reached + 1].push(target);
    }
  }

  /** States around the one from which the entry leads into the target. */
  private predecessor(target: Target, { edge, model }: Entry, precision: Precision): Target {
    const location = edge.from!;
    let cube: Term[];
    if (precision === "exact") {
      const step = and([edge.guard, ...target.cube.map(edge.after)]);
      cube = halved(cubeOf(step, location.predicate, model, this.context.budget));
    } else {
      const evaluate = completingEvaluator(model);
      cube = [...this.predicatesAt(location)].map(atom => (evaluate(atom) ? atom : not(atom)));
    }
    this.context.budget.tick(3 * cube.length);
    // A core favours the literals that come first.
    cube.sort((a, b) => this.usesOf(b) - this.usesOf(a));
    return { location, cube, successor: { edge, target } };
  }

  private usesOf(literal: Term): number {
    return this.uses.get(literal) ?? 0;
  }

  private predicatesAt(location: Location): Set<Term> {
    const flags = (): Term[] => location.state.filter(each => each.sort === BOOL);
    return cached(this.predicates, location, () => new Set([...flags(), ...comparisonsAt(location)]));
  }

  /** Widens the cube, adds it as a lemma as high as it will go, and gives that level. */
  private async learn(
    { location, cube: source }: Target,
    first: Blocked,
    level: number,
    depth: number,
  ): Promise<number> {
    const { frames } = this;
    let best = first;
    const refute = async (cube: Cube): Promise<Cube | undefined> => {
      const outcome = await frames.enter(location, cube, level);
      return isEntry(outcome) ? undefined : (best = outcome).cube;
    };
    await dropLiterals(first.cube, refute, literal => this.usesOf(literal));
    await cached(this.extrapolations, location, () => new Extrapolation()).widen(best.cube, refute);
    while (best.level < depth) {
      const outcome = await frames.enter(location, best.cube, best.level + 1);
      if (isEntry(outcome)) break;
      best = outcome;
    }
    frames.add(location, best, source);
    for (const literal of best.cube) {
      this.uses.set(literal, this.usesOf(literal) + 1);
      this.predicates.get(location)?.add(atomOf(literal));
    }
    return best.level;
  }
}

function runFrom(initial: Edge, first: Target): Leg[] {
  const run = [{ edge: initial, target: and(first.cube) }];
  for (let next = first.successor; next; next = next.target.successor)
    run.push({ edge: next.edge, target: and(next.target.cube) });
  return run;
}
