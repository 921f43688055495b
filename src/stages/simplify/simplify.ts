import type { Budget } from "../../base/budget.ts";
import type { Clause, ClauseSystem } from "../../horn/system.ts";
import { unchanged } from "../../reasoning/stage.ts";
import type { Predicate } from "../../terms/term.ts";
import { dropEqualArguments, specialiseArguments } from "./equal.ts";
import { chooseInlined } from "./inline-plan.ts";
import { inline } from "./inline.ts";
import { mergeParallelClauses } from "./merge.ts";
import { profileOf, sequence, type Simplified } from "./pass.ts";
import { propagate } from "./propagate.ts";
import { renumber } from "./renumber.ts";
import { dropRepeatedAtoms } from "./repeated.ts";
import { slice } from "./slice.ts";
import { dropFreeArguments, dropUnusedArguments } from "./unused.ts";

export type { Simplified } from "./pass.ts";

/** Each pass is on unless it is set to false. Slicing is always on. */
export interface SimplifyOptions {
  /** Propagate equalities and Boolean units in constraints. */
  readonly propagate?: boolean;
  /** Drop unused, free, constant and duplicate arguments. */
  readonly arguments?: boolean;
  /** Drop constant and duplicate arguments. Their equations then stand in every model, needed or not. */
  readonly equations?: boolean;
  readonly inline?: boolean;
  /** Merge parallel clauses. With "inlined", only those of predicates that are not directly recursive, to help inlining. */
  readonly merge?: boolean | "inlined";
  /** How many subterms inlining may add to the system. By default 50,000 and twice its size. */
  readonly growth?: number;
}

const MOST_ROUNDS = 100;
/** The rounds together visit no more clauses than this many times the input's, and a fixed number besides. */
const VISITS_PER_CLAUSE = 6;
const FREE_VISITS = 50_000;

/**
 * A smaller system that is satisfiable exactly when `original` is, with its way back.
 * Law: the result depends only on the structure of `original` and on the options, not on time or on the thread.
 */
export function simplify(original: ClauseSystem, budget: Budget, options: SimplifyOptions = {}): Simplified {
  const stages: Simplified[] = [{ ...unchanged(original), forward: model => model }];
  let system = original;
  const apply = (stage: Simplified | undefined): boolean => {
    budget.check();
    if (!stage) return false;
    stages.push(stage);
    system = stage.system;
    return true;
  };
  const finished = new WeakSet<Clause>();
  const clean = (): void => {
    if (options.propagate !== false) apply(propagate(system, budget, finished));
    apply(dropRepeatedAtoms(system));
    apply(slice(system));
  };

  apply(slice(system));
  const allowance = {
    growth: options.growth ?? system.clauses.reduce((sum, clause) => sum + 2 * profileOf(clause).size, 50_000),
  };
  let visits = FREE_VISITS + VISITS_PER_CLAUSE * system.clauses.length;
  clean();
  for (let round = 0; round < MOST_ROUNDS && (visits -= system.clauses.length) >= 0; round++) {
    const before = system;
    if (options.arguments !== false) {
      if (options.equations !== false && apply(dropEqualArguments(system, budget))) clean();
      if (options.equations !== false && apply(specialiseArguments(system, budget))) clean();
      apply(dropUnusedArguments(system, budget));
      apply(dropFreeArguments(system, budget));
    }
    if (options.merge !== false) apply(mergeParallelClauses(system, budget, isInlinable(system)));
    if (options.inline !== false) apply(inline(system, chooseInlined(system, allowance, budget), budget));
    // Loops are merged last, since the passes over arguments do not look into disjunctions.
    if (system === before && !((options.merge ?? true) === true && apply(mergeParallelClauses(system, budget)))) break;
    clean();
  }
  if (system !== original) apply(renumber(system));
  return sequence(stages);
}

/** Only the passes that keep every predicate and every path apart, and add nothing to a model that its proof does not need. */
export function prune(system: ClauseSystem, budget: Budget): Simplified {
  return simplify(system, budget, { equations: false, inline: false, merge: false });
}

function isInlinable(system: ClauseSystem): (predicate: Predicate) => boolean {
  const inlinable = new Set(system.predicates);
  for (const { head, body } of system.clauses)
    if (body.some(atom => atom.predicate === head.predicate)) inlinable.delete(head.predicate);
  return predicate => inlinable.has(predicate);
}
