// Bounded model checking of a linear system, plain or with loops accelerated as the runs meet them.
import { unknown, type Answer, type EngineContext } from "../engine.ts";
import { isLinear, type ClauseSystem } from "../../horn/system.ts";
import type { Context, Solver } from "../../smt/solver.ts";
import { and, not, or } from "../../terms/build.ts";
import type { Assignment } from "../../terms/evaluate.ts";
import { FALSE, type Term } from "../../terms/term.ts";
import { Chain, isReached, type Level } from "./chain.ts";
import { Gauge } from "./copy.ts";
import { counterexample } from "./counterexample.ts";
import { runSearch, type IncrementalSearch } from "./incremental.ts";
import { Shortcuts } from "./shortcuts.ts";

const MOST_UNDECIDED = 8;
const LOOKS_A_LEVEL = 3;
/** Acceleration stops when this many levels show no loop that it can close. */
const MOST_BARREN_LEVELS = 24;

export class Bounded implements IncrementalSearch {
  readonly name: string;
  ended: string | undefined;
  /** No counterexample has this many steps or fewer. */
  private depth = 0;
  private readonly solver: Solver;
  private readonly chain: Chain;
  private readonly shortcuts = new Shortcuts();
  private goal: Level | undefined;
  private looksLeft = 0;
  private undecided = 0;

  constructor(
    system: ClauseSystem,
    private readonly accelerates: boolean,
    private readonly outer: Context,
  ) {
    this.name = accelerates ? "loop acceleration" : "bounded unrolling";
    this.solver = outer.solver();
    this.chain = new Chain(system, this.solver, new Gauge(outer.budget));
  }

  get depths(): ReadonlyMap<number, number> {
    return new Map([[Infinity, this.depth]]);
  }

  async advance(context: Context): Promise<Answer | undefined> {
    if (this.looksLeft > 0) return void (await this.explore(context));
    const { chain, solver } = this;
    const goal = (this.goal ??= chain.queries());
    const reached = isReached(goal);
    const outcome = reached === FALSE ? undefined : await solver.check([reached], context.budget);
    if (outcome?.status === "sat") {
      const found = {
        solver,
        assumptions: [reached],
        model: outcome.model,
        copies: chain.copies,
        read: (model: Assignment) => chain.run(model, goal),
      };
      return counterexample(found, this.shortcuts, this.outer);
    }
    if (outcome?.status === "unknown" && ++this.undecided >= MOST_UNDECIDED) this.ended = outcome.reason;
    if (this.undecided === 0) this.depth = chain.levels.length + 1;
    this.goal = undefined;
    solver.assert(not(reached));
    // Shorter runs have been asked about, so they may be lost.
    solver.assert(isReached(chain.extend()));
    if (chain.last.places.size === 0 || (outcome?.status === "unsat" && outcome.core.length === 0)) {
      this.ended = "every run has ended";
      if (this.undecided === 0) this.depth = Infinity;
    } else if (this.accelerates && chain.levels.length > MOST_BARREN_LEVELS && this.shortcuts.all.length === 0) {
      this.ended = "no loop can be accelerated";
    }
    if (this.accelerates && chain.levels.length > 1 && !this.shortcuts.isFull) this.looksLeft = LOOKS_A_LEVEL;
    return undefined;
  }

  close(): void {
    this.solver.close();
  }

  /** Looks for a run that ends in a loop that has no shortcut yet. */
  private async explore(context: Context): Promise<void> {
    const { chain, solver, shortcuts } = this;
    const outcome = await solver.check(this.novelty(), context.budget);
    const shortcut =
      outcome.status === "sat" ? await shortcuts.learn(chain.run(outcome.model, chain.last), context) : undefined;
    if (shortcut) chain.addClause(shortcut.clause);
    this.looksLeft = shortcut ? this.looksLeft - 1 : 0;
  }

  /** That the last step is a plain one, and the last steps go round no loop that has a shortcut already. */
  private novelty(): Term[] {
    const { levels, last } = this.chain;
    const conditions = [...last.moves.values()]
      .flat()
      .filter(move => this.shortcuts.countOf(move.copy.clause))
      .map(move => not(move.taken));
    for (const { cases } of this.shortcuts.all) {
      if (cases.length >= levels.length) continue;
      conditions.push(
        not(
          and(
            cases.map(({ clause, formula }, i) => {
              const moves = levels[levels.length - cases.length + i].moves.get(clause.head.predicate) ?? [];
              return or(
                moves
                  .filter(move => move.copy.clause === clause)
                  .map(move => and([move.taken, move.copy.rename(formula)])),
              );
            }),
          ),
        ),
      );
    }
    return conditions;
  }
}

const NOT_LINEAR = "the clauses are not linear";

export async function boundedSearch(system: ClauseSystem, context: EngineContext): Promise<Answer> {
  return isLinear(system) ? runSearch(new Bounded(system, false, context), context) : unknown(NOT_LINEAR);
}

export async function acceleratedSearch(system: ClauseSystem, context: EngineContext): Promise<Answer> {
  return isLinear(system) ? runSearch(new Bounded(system, true, context), context) : unknown(NOT_LINEAR);
}
