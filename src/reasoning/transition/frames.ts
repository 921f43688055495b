// The frames of IC3 (Bradley, 2011), with one solver for each edge. Frame i of a location holds at least the states
// that runs of up to i edges reach there. It is the conjunction of the lemmas of level i or more, and frame 0 is empty.
import { cached } from "../../base/collections.ts";
import { GaveUp } from "../../base/errors.ts";
import type { Context, Solver } from "../../smt/solver.ts";
import { and, not, or } from "../../terms/build.ts";
import type { Assignment } from "../../terms/evaluate.ts";
import { BOOL } from "../../terms/sort.ts";
import { variable, type Term } from "../../terms/term.ts";
import type { Edge, Location } from "./view.ts";

export type Cube = readonly Term[];

/** No state of the cube is in the frames up to `level`, which is Infinity for an invariant. */
export interface Lemma {
  readonly location: Location;
  readonly cube: Cube;
  readonly formula: Term;
  readonly level: number;
}

/** A step into a cube from a frame. */
export interface Entry {
  readonly edge: Edge;
  readonly model: Assignment;
}

/** No step enters this part of the cube from the frames below `level`. */
export interface Blocked {
  readonly cube: Cube;
  readonly level: number;
}

interface EdgeSolver {
  readonly solver: Solver;
  /** How much of its source's history it has seen, and how many lemmas it was told. */
  seen: number;
  told: number;
}

/** A solver starts afresh when it holds this many lemmas that have been replaced, besides as many as are in force. */
const TOLERATED_REPLACED = 100;

/** What a query costs around the solver's own count. */
const QUERY_STEPS = 20;

export class Frames {
  private readonly lemmas = new Map<Location, Set<Lemma>>();
  private readonly histories = new Map<Location, Lemma[]>();
  private readonly solvers = new Map<Edge, EdgeSolver>();
  private readonly covers = new WeakMap<Cube, Lemma>();
  /** By level: the Bool that turns on its lemmas. */
  private readonly switches: Term[] = [];

  constructor(private readonly context: Context) {}

  lemmasAt(location: Location): Set<Lemma> {
    return cached(this.lemmas, location, () => new Set());
  }

  /** Every lemma that the location has had, oldest first. */
  historyOf(location: Location): Lemma[] {
    return cached(this.histories, location, () => []);
  }

  frame(location: Location, level: number): Term {
    return and([...this.lemmasAt(location)].filter(lemma => lemma.level >= level).map(lemma => lemma.formula));
  }

  all(): Lemma[] {
    return [...this.lemmas.values()].flatMap(lemmas => [...lemmas]);
  }

  /** The highest lemma whose literals are all in the cube, or of which the cube was found to be a part. */
  blocking(location: Location, cube: Cube): Lemma | undefined {
    const literals = new Set(cube);
    let best = this.covers.get(cube);
    for (const lemma of this.lemmasAt(location))
      if (lemma.level > (best?.level ?? 0) && lemma.cube.every(literal => literals.has(literal))) best = lemma;
    return best;
  }

  /** Adds a lemma in place of those that it plainly implies. Its cube may be a wider form of `source`. */
  add(location: Location, { cube, level }: Blocked, source = cube): void {
    const lemmas = this.lemmasAt(location);
    this.context.budget.tick(1 + (lemmas.size >> 3));
    for (const old of lemmas)
      if (old.level <= level && cube.every(literal => old.cube.includes(literal))) lemmas.delete(old);
    const lemma = { location, cube, level, formula: or(cube.map(not)) };
    lemmas.add(lemma);
    if (source !== cube) this.covers.set(source, lemma);
    this.historyOf(location).push(lemma);
  }

  /** Looks for a step into the cube from frame `level` − 1. A loop must start outside the cube. Throws GaveUp. */
  async enter(location: Location, cube: Cube, level: number): Promise<Entry | Blocked> {
    const needed = new Set<Term>();
    let reached = Infinity;
    for (const edge of location.entries) {
      if (edge.from && level === 1) {
        reached = 1;
        continue;
      }
      const levels = edge.from ? this.levelsFrom(edge.from, level - 1) : [];
      const given = levels.map(each => this.switchOf(each));
      if (edge.from === location) given.push(or(cube.map(not)));
      const targets = cube.map(edge.after);
      this.context.budget.tick(QUERY_STEPS + given.length + targets.length);
      const outcome = await this.solverOf(edge).check([...given, ...targets], this.context.budget);
      if (outcome.status === "unknown") throw new GaveUp(outcome.reason);
      if (outcome.status === "sat") {
        moveForward(location.entries, edge);
        return { edge, model: outcome.model };
      }
      const core = new Set(outcome.core);
      cube.forEach((literal, i) => core.has(targets[i]) && needed.add(literal));
      reached = Math.min(reached, 1 + (levels.findLast((_, i) => core.has(given[i])) ?? Infinity));
    }
    return { cube: cube.filter(literal => needed.has(literal)), level: reached };
  }

  close(): void {
    for (const { solver } of this.solvers.values()) solver.close();
    this.solvers.clear();
  }

  /** The finite levels from `lowest` on that have lemmas, highest first: a core then tends to leave out the low ones. */
  private levelsFrom(location: Location, lowest: number): number[] {
    const levels = new Set<number>();
    for (const { level } of this.lemmasAt(location)) if (level >= lowest && level < Infinity) levels.add(level);
    return [...levels].sort((a, b) => b - a);
  }

  private switchOf(level: number): Term {
    return (this.switches[level] ??= variable("frame", BOOL));
  }

  private solverOf(edge: Edge): Solver {
    const inForce = edge.from ? this.lemmasAt(edge.from) : new Set<Lemma>();
    const old = this.solvers.get(edge);
    if (old && old.told > 2 * inForce.size + TOLERATED_REPLACED) {
      old.solver.close();
      this.solvers.delete(edge);
    }
    const own = cached(this.solvers, edge, () => {
      const solver = this.context.solver();
      solver.assert(edge.guard);
      return { solver, seen: 0, told: 0 };
    });
    const history = edge.from ? this.historyOf(edge.from) : [];
    for (; own.seen < history.length; own.seen++) {
      const lemma = history[own.seen];
      if (!inForce.has(lemma)) continue;
      own.told++;
      own.solver.assert(
        lemma.level === Infinity ? lemma.formula : or([not(this.switchOf(lemma.level)), ...lemma.cube.map(not)]),
      );
    }
    return own.solver;
  }
}

/** An edge that has let a step in is likely to do so again, so it is asked earlier, though after the initial edges. */
function moveForward(entries: Edge[], edge: Edge): void {
  if (!edge.from) return;
  entries.splice(entries.indexOf(edge), 1);
  const place = entries.findIndex(other => other.from);
  entries.splice(place < 0 ? entries.length : place, 0, edge);
}

export function isEntry(outcome: Entry | Blocked): outcome is Entry {
  return "edge" in outcome;
}
