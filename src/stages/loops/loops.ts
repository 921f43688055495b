// Adds a clause for any number of rounds of each loop that has a closed form. A long run is then a short one.
import type { Budget } from "../../base/budget.ts";
import { unique } from "../../base/collections.ts";
import { GaveUp } from "../../base/errors.ts";
import { mapSteps, type Step } from "../../horn/derivation.ts";
import { repeatSteps } from "../../horn/repeat.ts";
import { variablesOf, type Clause, type ClauseSystem } from "../../horn/system.ts";
import { splitPaths } from "../../reasoning/paths.ts";
import { compose, type Transformed } from "../../reasoning/stage.ts";
import { valueIn } from "../../reasoning/unroll/copy.ts";
import { and, int, le } from "../../terms/build.ts";
import { completingEvaluator, evaluator, type Assignment } from "../../terms/evaluate.ts";
import type { Rational } from "../../terms/rational.ts";
import { INT, isNumeric } from "../../terms/sort.ts";
import { variable, type Term, type Variable } from "../../terms/term.ts";
import type { Value } from "../../terms/value.ts";
import { conjuncts } from "../../terms/walk.ts";
import { afterRounds, differencesOf, throughout } from "./closed-forms.ts";

interface ClosedLoop {
  readonly round: Clause;
  readonly count: Variable;
  /** For each variable that a round changes. */
  readonly differences: ReadonlyMap<Variable, readonly Term[]>;
}

export function closeLoops(old: ClauseSystem, budget: Budget): Transformed {
  const paths = splitPaths(old, budget);
  const loops = new Map(paths.system.clauses.flatMap(each => closed(each, budget) ?? []));
  if (loops.size === 0) throw new GaveUp("no loop has a closed form");
  const stage: Transformed = {
    system: { predicates: old.predicates, clauses: [...paths.system.clauses, ...loops.keys()] },
    modelBack: async model => model,
    derivationBack: async derivation =>
      mapSteps<Step>(derivation, (step, premises) => {
        const loop = loops.get(step.clause);
        return loop ? roundsOf(loop, step.values, premises[0]) : { ...step, premises };
      }),
  };
  return compose([paths, stage]);
}

/** A variable that a round chooses freely gets the same value in all rounds. */
function closed(round: Clause, budget: Budget): [[Clause, ClosedLoop]] | undefined {
  const { head, body } = round;
  if (body.length !== 1 || body[0].predicate !== head.predicate) return undefined;
  const state = body[0].args;
  if (unique(state).length < state.length || state.some(each => each.op !== "var")) return undefined;
  const update = new Map(
    state.flatMap((each, i) => (each === head.args[i] ? [] : [[each as Variable, head.args[i]] as const])),
  );
  const count = variable("n", INT);
  const differences = new Map<Variable, Term[]>();
  for (const each of update.keys()) {
    const found = isNumeric(each.sort) && differencesOf(each, update, budget);
    if (!found) return undefined;
    differences.set(each, found);
  }
  const guards = conjuncts(round.constraint).map(each => throughout(each, update, count, budget));
  if (guards.includes(undefined)) return undefined;
  const args = state.map(each =>
    update.has(each as Variable) ? afterRounds(differences.get(each as Variable)!, count) : each,
  );
  const constraint = and([le(int(1), count), ...(guards as Term[])]);
  return [
    [
      { ...round, head: { ...head, args }, constraint },
      { round, count, differences },
    ],
  ];
}

function roundsOf({ round, count, differences }: ClosedLoop, first: Assignment, start: Step): Step {
  const atStart = completingEvaluator(first);
  return repeatSteps(start, (first.get(count) as Rational).num, (index, previous) => {
    const valueOf = (each: Variable): Value => {
      const moving = differences.get(each);
      return moving ? atStart(afterRounds(moving, int(index)))! : valueIn(first, each);
    };
    const values = new Map(variablesOf(round).map(each => [each, valueOf(each)]));
    const evaluate = evaluator(values);
    return { clause: round, fact: round.head.args.map(each => evaluate(each)!), premises: [previous], values };
  });
}
