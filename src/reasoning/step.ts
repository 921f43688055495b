import { GaveUp } from "../base/errors.ts";
import type { Step } from "../horn/derivation.ts";
import { variablesOf, type Clause } from "../horn/system.ts";
import { satisfy, type Context } from "../smt/solver.ts";
import { and, eq } from "../terms/build.ts";
import { defaultValue, equalValues, evaluator, valueTerm, type Assignment, type Value } from "../terms/evaluate.ts";
import { anyValue } from "../terms/inhabitant.ts";
import { variable, type Term, type Variable } from "../terms/term.ts";
import { substitute } from "../terms/walk.ts";

/**
 * The step that applies `clause` to `premises` and derives `fact`, where undefined stands for any value.
 * Gives undefined if there is none, and throws GaveUp if the solver cannot tell.
 * `guess` holds values to try first: when it is right, no solver is asked.
 */
export async function solveStep(
  clause: Clause,
  premises: readonly Step[],
  fact: readonly (Value | undefined)[],
  context: Context,
  guess: Assignment = new Map(),
): Promise<Step | undefined> {
  const pinned: [Term, Value][] = clause.body.flatMap((atom, i) =>
    atom.args.map((arg, j): [Term, Value] => [arg, premises[i].fact[j]]),
  );
  fact.forEach((value, i) => value !== undefined && pinned.push([clause.head.args[i], value]));
  const known = new Map<Variable, Value>();
  for (const [arg, value] of pinned) if (arg.op === "var") known.set(arg, value);
  context.budget.tick(pinned.length + variablesOf(clause).length + 1);

  const guessed = new Map<Variable, Value>();
  for (const each of variablesOf(clause)) {
    const value = known.get(each) ?? guess.get(each) ?? defaultValue(each.sort);
    if (value !== undefined) guessed.set(each, value);
  }
  const evaluate = evaluator(guessed);
  const meets = ([arg, value]: [Term, Value]): boolean => {
    const actual = evaluate(arg);
    return actual !== undefined && equalValues(actual, value) === true;
  };
  if (guessed.size === variablesOf(clause).length && pinned.every(meets) && evaluate(clause.constraint) === true) {
    const derived = clause.head.args.map(arg => evaluate(arg));
    if (!derived.includes(undefined)) return { clause, fact: derived as Value[], premises, values: guessed };
  }

  const outputs = clause.head.args.map(arg => (arg.op === "var" ? arg : variable("head", arg.sort)));
  const formula = substitute(
    and([
      clause.constraint,
      ...pinned.map(([arg, value]) => eq(arg, valueTerm(value, arg.sort))),
      ...outputs.map((output, i) => eq(output, clause.head.args[i])),
    ]),
    [...known].map(([each, value]) => [each, valueTerm(value, each.sort)]),
  );
  const outcome = await satisfy(formula, context);
  if (outcome.status === "unknown") throw new GaveUp(`cannot find the values of a step: ${outcome.reason}`);
  if (outcome.status === "unsat") return undefined;
  const valueOf = (each: Variable): Value => known.get(each) ?? outcome.model.get(each) ?? anyValue(each.sort);
  return {
    clause,
    fact: outputs.map((output, i) => fact[i] ?? valueOf(output)),
    premises,
    values: new Map(variablesOf(clause).map(each => [each, valueOf(each)])),
  };
}
