// Each search as an engine.
import { cached } from "../../base/collections.ts";
import { isLinear, type ClauseSystem } from "../../horn/system.ts";
import { mergeParallelClauses } from "../../stages/simplify/merge.ts";
import { unchanged, type Transformed } from "../../stages/stage.ts";
import { answerBack, type Engine } from "../engine.ts";
import { acceleratedSearch, boundedSearch } from "./bounded.ts";
import { backwardClosure, forwardClosure } from "./closure.ts";
import { forwardSearch } from "./forward.ts";
import { runSearch } from "./incremental.ts";
import { canInduct, kInduction } from "./induction.ts";
import { canProject } from "./projection.ts";
import { Shortcuts } from "./shortcuts.ts";
import { tabledSearch } from "./tabling.ts";
import { Unrolling, grammarOf, unrollByDimension } from "./unroll.ts";

const mergedForms = new WeakMap<ClauseSystem, Transformed>();

/** An unrolling is smaller when parallel clauses are one. */
function onMergedClauses(name: string, applies: (system: ClauseSystem) => boolean, solve: Engine["solve"]): Engine {
  return {
    name,
    applies,
    async solve(system, context) {
      const stage = cached(
        mergedForms,
        system,
        () => mergeParallelClauses(system, context.budget) ?? unchanged(system),
      );
      return answerBack(stage, await solve(stage.system, context), context);
    },
  };
}

const nonLinear = (system: ClauseSystem): boolean => !isLinear(system);

export const bounded = onMergedClauses("bounded", isLinear, boundedSearch);
export const accelerated = onMergedClauses("accelerated", isLinear, acceleratedSearch);
export const forward = onMergedClauses("forward", () => true, forwardSearch);
export const inductive = onMergedClauses("k-induction", canInduct, kInduction);
export const closure = onMergedClauses("closure", canProject, forwardClosure);
export const closureBackward = onMergedClauses("backward-closure", canInduct, backwardClosure);
export const tabling = onMergedClauses("tabling", nonLinear, tabledSearch);
export const byDimension = onMergedClauses("unrolling-by-dimension", nonLinear, unrollByDimension);
export const unrolling = onMergedClauses("unrolling", nonLinear, (system, context) =>
  runSearch(new Unrolling(grammarOf(system), Infinity, new Shortcuts(), context), context),
);
