// Bounded model checking of a linear system, plain or with loops accelerated as the runs meet them.
import type { Derivation } from "../../horn/derivation.ts";
import type { ClauseSystem } from "../../horn/system.ts";
import { counterexample } from "../../reasoning/accelerate/counterexample.ts";
import { Shortcuts, type Case } from "../../reasoning/accelerate/shortcuts.ts";
import { unknown, type Answer, type EngineContext } from "../../reasoning/engine.ts";
import { Chain, isReached, type Level } from "../../reasoning/unroll/chain.ts";
import { Gauge } from "../../reasoning/unroll/copy.ts";
import { withSolver, type Context, type Solver } from "../../smt/solver.ts";
import { and, not, or } from "../../terms/build.ts";
import type { Assignment } from "../../terms/evaluate.ts";
import { FALSE, type Term } from "../../terms/term.ts";

const LOOKS_A_LEVEL = 3;
/** Acceleration stops when this many levels show no loop that it can close. */
const MOST_BARREN_LEVELS = 24;

export function boundedSearch(system: ClauseSystem, context: EngineContext): Promise<Answer> {
  return withSolver(context, solver => deepen(system, false, solver, context));
}

export function acceleratedSearch(system: ClauseSystem, context: EngineContext): Promise<Answer> {
  return withSolver(context, solver => deepen(system, true, solver, context));
}

async function deepen(
  system: ClauseSystem,
  accelerates: boolean,
  solver: Solver,
  context: EngineContext,
): Promise<Answer> {
  const { budget } = context;
  const chain = new Chain(system, solver, new Gauge(budget));
  const shortcuts = new Shortcuts();
  for (let undecided = 0; ;) {
    await budget.breathe();
    const goal = chain.queries();
    const reached = isReached(goal);
    const outcome = reached === FALSE ? undefined : await solver.check([reached], budget);
    if (outcome?.status === "sat") {
      const read = (model: Assignment): Derivation => chain.run(model, goal);
      const found = { solver, assumptions: [reached], model: outcome.model, copies: chain.copies, read };
      return counterexample(found, shortcuts, context);
    }
    if (outcome?.status === "unknown" && budget.effort.exceeds("undecidedQueries", ++undecided))
      return unknown(outcome.reason);
    // Shorter runs have been asked about, so they may be lost.
    solver.assert(not(reached));
    solver.assert(isReached(chain.extend()));
    const hasEnded = chain.last.places.size === 0 || (outcome?.status === "unsat" && outcome.core.length === 0);
    if (undecided === 0) context.ruledOut?.(Infinity, hasEnded ? Infinity : chain.levels.length);
    if (hasEnded) return unknown("every run has ended");
    if (!accelerates || chain.levels.length === 1) continue;
    if (chain.levels.length > MOST_BARREN_LEVELS && shortcuts.all.length === 0)
      return unknown("no loop can be accelerated");
    await learnShortcuts(chain, shortcuts, solver, context);
  }
}

/** Looks for runs that end in a loop that has no shortcut yet. */
async function learnShortcuts(chain: Chain, shortcuts: Shortcuts, solver: Solver, context: Context): Promise<void> {
  for (let look = 0; look < LOOKS_A_LEVEL && !shortcuts.isFull; look++) {
    const outcome = await solver.check(novelty(chain, shortcuts), context.budget);
    const shortcut = outcome.status === "sat" && (await shortcuts.learn(chain.run(outcome.model, chain.last), context));
    if (!shortcut) return;
    chain.addClause(shortcut.clause);
  }
}

/** That the last step is a plain one, and the last steps go round no loop that has a shortcut already. */
function novelty({ levels, last }: Chain, shortcuts: Shortcuts): Term[] {
  const accelerated = [...last.moves.values()].flat().filter(move => shortcuts.countOf(move.copy.clause));
  const takes = ({ clause, formula }: Case, level: Level): Term => {
    const moves = (level.moves.get(clause.head.predicate) ?? []).filter(move => move.copy.clause === clause);
    return or(moves.map(move => and([move.taken, move.copy.rename(formula)])));
  };
  const rounds = shortcuts.all
    .filter(({ cases }) => cases.length < levels.length)
    .map(({ cases }) => and(cases.map((each, i) => takes(each, levels[levels.length - cases.length + i]))));
  return [...accelerated.map(move => move.taken), ...rounds].map(not);
}
