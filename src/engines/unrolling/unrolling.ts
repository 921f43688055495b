// Bounded unrolling of non-linear clauses, as they are or by dimension. Bugs tend to lie at low dimension, where deep
// trees are small.
import { range, unique } from "../../base/collections.ts";
import { GaveUp } from "../../base/errors.ts";
import type { Derivation } from "../../horn/derivation.ts";
import { GOAL, clausesByHead, type Clause, type ClauseSystem } from "../../horn/system.ts";
import { counterexample } from "../../reasoning/accelerate/counterexample.ts";
import { Shortcuts } from "../../reasoning/accelerate/shortcuts.ts";
import { unknown, type Answer, type EngineContext } from "../../reasoning/engine.ts";
import { interleave } from "../../reasoning/interleave.ts";
import { sampleSteps } from "../../reasoning/sample/forward.ts";
import { Gauge } from "../../reasoning/unroll/copy.ts";
import { withDistinctBodies } from "../../reasoning/unroll/distinct-body.ts";
import { Tree, type Grammar } from "../../reasoning/unroll/tree.ts";
import { withSolver, within, type Context } from "../../smt/solver.ts";
import { dimensionCeilings, leastDimensions } from "../../stages/dimension/shape.ts";
import type { Assignment } from "../../terms/evaluate.ts";

/** The next dimension opens when the last has had this much work, and each after it waits twice as long. */
const OPENING_STEPS = 15_000;
const DIMENSIONS = 8;
const STEPS_BEFORE_SAMPLING = 25_000;
const SAMPLES = 16;
const SAMPLING_STEPS = 40_000;

export async function unroll(system: ClauseSystem, context: EngineContext): Promise<Answer> {
  return (
    (await unrollTo(Infinity, grammarOf(system), new Shortcuts(), context)) ?? unknown("there is no counterexample")
  );
}

export async function unrollByDimension(system: ClauseSystem, context: EngineContext): Promise<Answer> {
  const grammar = grammarOf(system);
  const shortcuts = new Shortcuts();
  const lowest = grammar.lowest.get(GOAL) ?? Infinity;
  if (lowest > 0) context.ruledOut?.(lowest - 1, Infinity);
  if (lowest === Infinity) return unknown("the query has no derivation");
  const count = Math.min(DIMENSIONS, grammar.highest.get(GOAL)! - lowest + 1);
  const unrollings = range(count).map(rank => ({
    name: `dimension ${lowest + rank}`,
    share: 1 / (rank + 1),
    handicap: OPENING_STEPS * (2 ** rank - 1),
    run: (own: EngineContext) => unrollTo(lowest + rank, grammar, shortcuts, own),
  }));
  const acceleration = {
    name: "acceleration",
    share: 10,
    handicap: STEPS_BEFORE_SAMPLING,
    run: (own: EngineContext) => accelerate(system, grammar, shortcuts, own),
  };
  return (await interleave([...unrollings, acceleration], context)) ?? unknown("no low dimension has a counterexample");
}

/** Undefined if no counterexample has at most this dimension. */
function unrollTo(
  dimension: number,
  grammar: Grammar,
  shortcuts: Shortcuts,
  context: EngineContext,
): Promise<Answer | undefined> {
  const { budget } = context;
  return withSolver(context, async solver => {
    const gauge = new Gauge(budget);
    const tree = new Tree(grammar, dimension, solver, gauge);
    for (let blamed = tree.assumptions; blamed.length > 0;) {
      for (const assumption of blamed) {
        await budget.breathe();
        tree.unroll(assumption);
      }
      gauge.charge();
      const { assumptions, copies } = tree;
      const outcome = await solver.check(assumptions, budget);
      if (outcome.status === "unknown") throw new GaveUp(outcome.reason);
      if (outcome.status === "sat") {
        const read = (model: Assignment): Derivation => tree.derivation(model);
        return counterexample({ solver, assumptions, model: outcome.model, copies, read }, shortcuts, context);
      }
      // Every counterexample uses a place of the core.
      blamed = unique(outcome.core);
      context.ruledOut?.(
        dimension,
        blamed.reduce((least, each) => Math.min(least, tree.depthOf(each) - 1), Infinity),
      );
    }
    return undefined;
  });
}

function grammarOf(system: ClauseSystem): Grammar {
  const distinct = withDistinctBodies(system);
  return {
    definitions: clausesByHead(system),
    lowest: leastDimensions(distinct),
    highest: dimensionCeilings(distinct),
  };
}

/** Accelerates the loops that a few sampled runs go round, and offers them as clauses to the places not yet unrolled. */
async function accelerate(
  system: ClauseSystem,
  grammar: Grammar,
  shortcuts: Shortcuts,
  context: Context,
): Promise<undefined> {
  const isLoop = ({ head, body }: Clause): boolean => body.length === 1 && body[0].predicate === head.predicate;
  if (!system.clauses.some(isLoop)) return;
  const facts = await sampleSteps(system, context, SAMPLES, SAMPLING_STEPS);
  await within(context, { steps: SAMPLING_STEPS }, async part => {
    for (const predicate of system.predicates)
      for (const step of facts.of(predicate)) await shortcuts.learn(step, part);
  });
  for (const { clause } of shortcuts.all) grammar.definitions.get(clause.head.predicate)!.push(clause);
}
