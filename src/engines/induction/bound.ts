// Bounds on dimension. Once no feasible derivation passes k, P≤k alone decides P.
import { range } from "../../base/collections.ts";
import { unknown, type Answer, type Engine, type EngineContext } from "../../reasoning/engine.ts";
import { unlessGivenUp } from "../../base/errors.ts";
import { featuresOf } from "../../horn/features.ts";
import { within } from "../../smt/solver.ts";
import { LINEAR_LIMITS, linearPart } from "../../stages/dimension/linear-part.ts";
import { dimensionOf } from "../../horn/derivation.ts";
import { parametersOf, type Model } from "../../horn/model.ts";
import { EPSILON, GENERATED, GOAL_ATOM, type Clause, type ClauseSystem } from "../../horn/system.ts";
import { int, lt } from "../../terms/build.ts";
import { FALSE, type Predicate, type Term } from "../../terms/term.ts";
import { substitute } from "../../terms/walk.ts";
import { attempt, attemptPart } from "../attempt.ts";
import type { BuildOptions } from "../../stages/dimension/copies.ts";
import { combineModels, lowerPart } from "../../stages/dimension/decomposition.ts";
import { dimensionParameter, instrument, type Instrumented } from "../../stages/dimension/instrument.ts";
import { formulaOf, tabulate, type Levels } from "../../stages/dimension/levels.ts";

/** The clauses with a query for each of `targets`: that no fact of it meets `forbidden`, a formula over its parameters. */
export function forbid(
  system: ClauseSystem,
  targets: readonly Predicate[],
  forbidden: (predicate: Predicate) => Term,
): ClauseSystem {
  const queries = targets.map((predicate): Clause => ({
    id: EPSILON,
    origin: GENERATED,
    head: GOAL_ATOM,
    body: [{ predicate, args: parametersOf(predicate) }],
    constraint: forbidden(predicate),
  }));
  return { predicates: system.predicates, clauses: system.clauses.concat(queries) };
}

/** Law: safe exactly when no feasible derivation of one of `targets` has a dimension above k. */
export function boundedBy({ system }: Instrumented, k: number, targets = system.predicates): ClauseSystem {
  return forbid(system, targets, predicate => lt(int(k), dimensionParameter(predicate)));
}

/** A proof that k bounds every predicate and `false`, as the levels of P>k: I(p)(x, d) up to k, and nothing above. */
export function levelsOfBound(system: ClauseSystem, { predicates }: Instrumented, k: number, proof: Model): Levels {
  return range(k + 2).map(d =>
    tabulate(system, source => {
      const predicate = predicates.get(source)!;
      return d > k ? FALSE : substitute(formulaOf(proof, predicate), [[dimensionParameter(predicate), int(d)]]);
    }),
  );
}

export interface BoundOptions extends Pick<BuildOptions, "limits"> {
  /** The last k to try. */
  readonly maxDimension?: number;
  /** For each question about a bound. */
  readonly seconds?: number;
}

const LAST_BOUND = 3;

/** P≤k as linear clauses, for the time of one question, and then as it is. */
async function solveUpTo(
  k: number,
  system: ClauseSystem,
  engine: Engine,
  { seconds, limits }: BoundOptions,
  context: EngineContext,
): Promise<{ levels: Levels } | Answer> {
  const { budget } = context;
  const asLinear = async (part: EngineContext): Promise<{ levels: Levels } | Answer> =>
    attemptPart(engine, linearPart(system, k, { budget, limits: LINEAR_LIMITS }), part);
  const linear = featuresOf(system).linearArithmetic && (await unlessGivenUp(within(context, { seconds }, asLinear)));
  if (linear && ("levels" in linear || linear.verdict === "unsat")) return linear;
  return attemptPart(engine, lowerPart(system, k, { budget, limits }), context);
}

/** Looks for the least bound, and then solves P≤k. */
export function byBound(engine: Engine, { maxDimension = LAST_BOUND, seconds, limits }: BoundOptions = {}): Engine {
  const solve = async (system: ClauseSystem, context: EngineContext): Promise<Answer> => {
    const instrumented = instrument(system, { goal: true, budget: context.budget });
    for (let k = 0; k <= maxDimension;) {
      const answer = await attempt(engine, boundedBy(instrumented, k), context, seconds);
      if (answer.verdict !== "sat" || !answer.model) {
        k = Math.max(k + 1, answer.verdict === "unsat" && answer.derivation ? dimensionOf(answer.derivation) : 0);
        continue;
      }
      context.log(`no derivation has a dimension above ${k}`);
      const lower = await solveUpTo(k, system, engine, { seconds, limits }, context);
      if (!("levels" in lower)) return lower.verdict === "unknown" ? lower : { ...lower, dimension: k };
      return {
        verdict: "sat",
        dimension: k,
        model: combineModels(system, lower.levels, levelsOfBound(system, instrumented, k, answer.model)),
      };
    }
    return unknown(`no bound on dimension up to ${maxDimension}`);
  };
  return { name: engine.name, solve };
}
