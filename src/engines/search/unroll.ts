// Bounded unrolling by dimension, lowest first. Bugs tend to lie at low dimension, where deep trees are small.
import { GaveUp } from "../../base/errors.ts";
import type { Answer, EngineContext } from "../engine.ts";
import { GOAL, clausesByHead, type Clause, type ClauseSystem } from "../../horn/system.ts";
import type { Context, Solver } from "../../smt/solver.ts";
import { dimensionCeilings, leastDimensions } from "../../stages/dimension/shape.ts";
import type { Term } from "../../terms/term.ts";
import { withDistinctBodies } from "./distinct-body.ts";
import { Gauge } from "./copy.ts";
import { counterexample } from "./counterexample.ts";
import { Forward } from "./forward.ts";
import { runSearch, type IncrementalSearch } from "./incremental.ts";
import { Shortcuts } from "./shortcuts.ts";
import { Tree, type Grammar } from "./tree.ts";

/** The next dimension opens when the last has had this much work, and each after it waits twice as long. */
const OPENING_STEPS = 15_000;
/** The places that one unit of work unrolls. */
const BATCH = 16;
const MOST_OPEN = 3;
const STEPS_BEFORE_SAMPLING = 25_000;
const SAMPLES = 16;
const SAMPLING_STEPS = 40_000;

/** The unrolling for one bound on dimension. */
export class Unrolling implements IncrementalSearch {
  readonly name: string;
  ended: string | undefined;
  depth = 0;
  private readonly solver: Solver;
  private readonly tree: Tree;
  private readonly gauge: Gauge;
  private blamed: Term[];

  constructor(
    grammar: Grammar,
    readonly dimension: number,
    private readonly shortcuts: Shortcuts,
    private readonly outer: Context,
  ) {
    this.name = dimension === Infinity ? "unrolling" : `unrolling at dimension ${dimension}`;
    this.solver = outer.solver();
    this.gauge = new Gauge(outer.budget);
    this.tree = new Tree(grammar, dimension, this.solver, this.gauge);
    this.blamed = this.tree.assumptions;
  }

  get depths(): ReadonlyMap<number, number> {
    return new Map([[this.dimension, this.depth]]);
  }

  async advance(context: Context): Promise<Answer | undefined> {
    const { tree, solver } = this;
    try {
      for (const assumption of this.blamed.splice(0, BATCH)) tree.unroll(assumption);
    } catch (error) {
      if (!(error instanceof GaveUp)) throw error;
      return void (this.ended = error.message);
    }
    if (this.blamed.length > 0) return undefined;
    this.gauge.charge();
    const { assumptions } = tree;
    const outcome = await solver.check(assumptions, context.budget);
    if (outcome.status === "sat") {
      const found = {
        solver,
        assumptions,
        model: outcome.model,
        copies: tree.copies,
        read: tree.derivation.bind(tree),
      };
      return counterexample(found, this.shortcuts, this.outer);
    }
    if (outcome.status === "unknown") return void (this.ended = outcome.reason);
    // Every counterexample uses a place of the core.
    this.blamed = [...new Set(outcome.core)];
    this.depth = Math.max(
      this.depth,
      this.blamed.reduce((least, each) => Math.min(least, tree.depthOf(each) - 1), Infinity),
    );
    if (this.blamed.length === 0) this.ended = "there is no counterexample of this dimension";
    return undefined;
  }

  close(): void {
    this.solver.close();
  }
}

export function grammarOf(system: ClauseSystem): Grammar {
  const distinct = withDistinctBodies(system);
  return {
    definitions: clausesByHead(system),
    lowest: leastDimensions(distinct),
    highest: dimensionCeilings(distinct),
  };
}

export class ByDimension implements IncrementalSearch {
  readonly name = "unrolling by dimension";
  ended: string | undefined;
  readonly depths = new Map<number, number>();
  private readonly grammar: Grammar;
  private readonly shortcuts = new Shortcuts();
  private spent = 0;
  private hasSampled = false;
  private live: { unrolling: Unrolling; spent: number }[] = [];
  private next: number;
  private readonly last: number;
  private patience = OPENING_STEPS;

  constructor(
    private readonly system: ClauseSystem,
    private readonly outer: Context,
  ) {
    this.grammar = grammarOf(system);
    this.next = this.grammar.lowest.get(GOAL) ?? Infinity;
    this.last = this.grammar.highest.get(GOAL) ?? 0;
    if (this.next > 0) this.depths.set(this.next - 1, Infinity);
    if (this.next === Infinity) this.ended = "the query has no derivation";
  }

  async advance(context: Context): Promise<Answer | undefined> {
    if (!this.hasSampled && this.spent > STEPS_BEFORE_SAMPLING) return void (await this.accelerate(context));
    this.open();
    const turn = this.live.reduce((best, each, rank) =>
      each.spent * (rank + 1) < best.spent * (this.live.indexOf(best) + 1) ? each : best,
    );
    const { unrolling } = turn;
    const before = this.outer.budget.stepsUsed;
    try {
      return await unrolling.advance(context);
    } finally {
      turn.spent += this.outer.budget.stepsUsed - before;
      this.spent += this.outer.budget.stepsUsed - before;
      this.depths.set(unrolling.dimension, unrolling.depth);
      if (unrolling.ended !== undefined) {
        this.retire(unrolling);
        // What stops one dimension short of its end stops the higher ones sooner.
        if (unrolling.depth < Infinity && this.live.length === 0) this.next = Infinity;
        if (this.live.length === 0 && (this.next > this.last || this.next === Infinity)) this.ended = unrolling.ended;
      }
    }
  }

  close(): void {
    for (const { unrolling } of this.live) this.retire(unrolling);
  }

  private open(): void {
    const newest = this.live.at(-1);
    if (this.next > this.last || this.next === Infinity || (newest && newest.spent < this.patience)) return;
    if (newest) this.patience *= 2;
    // The lowest dimension stays, since it reaches deepest. A middle one gives way.
    if (this.live.length >= MOST_OPEN) this.retire(this.live[1].unrolling);
    this.live.push({ unrolling: new Unrolling(this.grammar, this.next++, this.shortcuts, this.outer), spent: 0 });
  }

  private retire(unrolling: Unrolling): void {
    unrolling.close();
    this.live = this.live.filter(each => each.unrolling !== unrolling);
  }

  /** Accelerates the loops that a few sampled runs go round, and offers them as clauses to the places not yet unrolled. */
  private async accelerate(context: Context): Promise<void> {
    this.hasSampled = true;
    const isLoop = (clause: Clause): boolean =>
      clause.body.length === 1 && clause.body[0].predicate === clause.head.predicate;
    if (!this.system.clauses.some(isLoop)) return;
    const forward = new Forward(this.system, 0, SAMPLES);
    await this.outer.budget.attemptAsync({ steps: SAMPLING_STEPS }, budget =>
      runSearch(forward, { ...context, budget }),
    );
    await this.outer.budget.attemptAsync({ steps: SAMPLING_STEPS }, async budget => {
      for (const predicate of this.system.predicates)
        for (const step of forward.facts.of(predicate)) await this.shortcuts.learn(step, { ...context, budget });
    });
    for (const { clause } of this.shortcuts.all) this.grammar.definitions.get(clause.head.predicate)!.push(clause);
  }
}

export function unrollByDimension(system: ClauseSystem, context: EngineContext): Promise<Answer> {
  return runSearch(new ByDimension(system, context), context);
}
