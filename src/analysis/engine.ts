// The native engine. Its methods take turns under step allowances, so a run does not depend on timing.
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

const FIRST_TURN_STEPS = 10_000;
const TURN_GROWTH = 1.15;
const LONGEST_TURN_STEPS = 3_000_000;

export function nativeEngine(methods: readonly NativeMethod[], options: AnalysisOptions = {}): Engine {
  return { name: "polyhedra", solve: (system, context) => solveNatively(system, methods, options, context) };
}

/** An unrolling is smaller when parallel clauses are one. */
class MergedSearch extends Search {
  private readonly stage: Transformed;

  constructor(system: ClauseSystem, private readonly outer: EngineContext) {
    const stage = mergeParallelClauses(system, outer.budget) ?? unchanged(system);
    super(stage.system, outer);
    this.stage = stage;
  }

  override async round(steps: number): Promise<Answer | undefined> {
    const answer = await super.round(steps);
    return answer && answerBack(this.stage, answer, this.outer);
  }
}

async function solveNatively(system: ClauseSystem, methods: readonly NativeMethod[], options: AnalysisOptions, context: EngineContext): Promise<Answer> {
  const found: Model[] = [];
  const publish = (invariants: Model): void => {
    found.push(invariants);
    context.publish(invariants);
  };
  const informed = { ...context, hints: () => [...context.hints(), ...found] };
  const analysis = methods.includes("analysis") ? new Analysis(system, options, { ...context, publish }) : undefined;
  const search = methods.includes("search") ? new MergedSearch(system, context) : undefined;
  const others: Resumable[] = search ? [search] : [];
  if (methods.includes("abstraction")) others.push(new Turns("abstraction", abstractAndRefine(system, informed), context));
  if (methods.includes("refinement")) others.push(new Turns("refinement", refineByDifference(system, context), context));
  let ruledOut: string | undefined;
  let steps = FIRST_TURN_STEPS;
  const turn = async (): Promise<Answer | undefined> => {
    for (const method of others) {
      const answer = method.exhausted ? undefined : await method.round(steps);
      if (answer && answer.verdict !== "unknown") return answer;
    }
    if (search?.ruledOut !== ruledOut) context.achieved?.((ruledOut = search!.ruledOut!));
    steps = Math.min(LONGEST_TURN_STEPS, Math.round(steps * TURN_GROWTH));
    return undefined;
  };
  try {
    while (analysis?.exhausted === false || others.some(method => !method.exhausted)) {
      const answer = await (analysis?.exhausted === false ? analysis.round(turn) : turn());
      if (answer) return answer;
    }
    return unknown(ruledOut ?? "the invariants found do not exclude the query");
  } finally {
    for (const method of others) await method.close();
  }
}
