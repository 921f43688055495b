// The native engine. Its methods take turns under step allowances, so a run does not depend on timing.
import { cached } from "../base/collections.ts";
import { unknown, type Answer, type Engine, type EngineContext } from "../engine/engine.ts";
import { answerBack, unchanged, type Transformed } from "../engine/transformed.ts";
import type { Model } from "../horn/model.ts";
import type { ClauseSystem } from "../horn/system.ts";
import { Search } from "../search/search.ts";
import { mergeParallelClauses } from "../simplify/merge.ts";
import { abstractAndRefine } from "./abstraction.ts";
import { Analysis, type AnalysisOptions } from "./analysis.ts";
import { refineByDifference } from "./refinement.ts";
import { Turns, type Resumable } from "./turns.ts";

export type NativeMethod = "analysis" | "search" | "abstraction" | "refinement";

/** A step of the analysis takes about twice the time of the others'. */
const SHARES: Readonly<Record<NativeMethod, number>> = { analysis: 1, search: 0.5, abstraction: 1.2, refinement: 0.1 };
const FIRST_TURN_STEPS = 10_000;
const TURN_GROWTH = 1.15;
const LONGEST_TURN_STEPS = 200_000;

export function nativeEngine(methods: readonly NativeMethod[], options: AnalysisOptions = {}): Engine {
  return { name: "polyhedra", solve: (system, context) => solveNatively(system, methods, options, context) };
}

/** An unrolling is smaller when parallel clauses are one. */
class MergedSearch extends Search {
  private readonly stage: Transformed;

  constructor(
    system: ClauseSystem,
    private readonly outer: EngineContext,
  ) {
    const stage = mergeParallelClauses(system, outer.budget) ?? unchanged(system);
    super(stage.system, outer);
    this.stage = stage;
  }

  override async round(steps: number): Promise<Answer | undefined> {
    const answer = await super.round(steps);
    return answer && answerBack(this.stage, answer, this.outer);
  }
}

async function solveNatively(
  system: ClauseSystem,
  methods: readonly NativeMethod[],
  options: AnalysisOptions,
  context: EngineContext,
): Promise<Answer> {
  const found: Model[] = [];
  const publish = (invariants: Model): void => {
    found.push(invariants);
    context.publish(invariants);
  };
  const informed = { ...context, hints: () => [...context.hints(), ...found] };
  const search = methods.includes("search") ? new MergedSearch(system, context) : undefined;
  const start = (method: NativeMethod): Resumable => {
    if (method === "analysis") return new Analysis(system, options, { ...context, publish });
    return method === "search"
      ? search!
      : new Turns(
          method,
          part => (method === "abstraction" ? abstractAndRefine : refineByDifference)(system, part),
          informed,
        );
  };
  const started = new Map<NativeMethod, Resumable>();
  let ruledOut: string | undefined;
  try {
    for (
      let steps = FIRST_TURN_STEPS, live = methods;
      live.length > 0;
      steps = Math.min(LONGEST_TURN_STEPS, steps * TURN_GROWTH)
    ) {
      for (const method of live) {
        const answer = await cached(started, method, () => start(method)).round(Math.ceil(steps * SHARES[method]));
        if (answer && answer.verdict !== "unknown") return answer;
      }
      if (search?.ruledOut !== ruledOut) context.achieved?.((ruledOut = search!.ruledOut!));
      live = live.filter(method => !started.get(method)!.exhausted);
    }
    return unknown(ruledOut ?? "the invariants found do not exclude the query");
  } finally {
    for (const method of started.values()) await method.close();
  }
}
