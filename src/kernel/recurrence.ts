// Each new fact of a recurrence has two subtrees from the window, so the least dimension in the window keeps rising.
import { unique } from "../base/collections.ts";
import type { Fact, ListedStep, Recurrence } from "../horn/listing.ts";
import { mapTerms, variablesOf, type Problem } from "../horn/system.ts";
import { and, not, or, quantify } from "../terms/build.ts";
import { FALSE, type Term } from "../terms/term.ts";
import { valueTerm } from "../terms/value.ts";
import { freeVariables, substitute, substitution } from "../terms/walk.ts";
import { Provers, type KernelContext } from "./prover.ts";
import { sameFact, termsOfFact } from "./repeats.ts";
import { VALID, type Check } from "./report.ts";
import { checkShape } from "./shape.ts";
import { deriveFacts } from "./steps.ts";

/** Law: `valid` implies that some predicate has derivations of every dimension. */
export async function judgeRecurrence(
  problem: Problem,
  recurrence: Recurrence,
  context: KernelContext,
): Promise<Check> {
  const { steps, window, set, choices, body } = recurrence;
  const state = window.flatMap(each => each.state);
  const facts = new Map<string, Fact>();
  const derived =
    checkShape(problem, steps, body, [...state, ...choices]) ?? (await deriveFacts(problem, steps, facts, context));
  if (derived.status !== "valid") return derived;
  const fails = (why: string): Check => ({ status: "invalid", reason: `the recurrence fails: ${why}` });
  const last = body.at(-1);
  const sorts = last?.fact.predicate.sorts ?? [];
  const fits = (slot: Recurrence["window"][number]): boolean =>
    facts.get(slot.name)?.predicate === last?.fact.predicate &&
    slot.state.length === sorts.length &&
    slot.state.every((each, i) => each.sort === sorts[i]);
  const isApart =
    unique([...state, ...choices]).length === state.length + choices.length &&
    unique(window.map(each => each.name)).length === window.length;
  if (!last || !window.every(fits) || !isApart) return fails("its window does not fit its last step");
  if (!freeVariables([set]).every(each => state.includes(each)))
    return fails("its set is not a formula over its window");
  const inSet = (values: readonly Term[]): Term =>
    substitute(
      set,
      state.map((each, i) => [each, values[i]]),
    );
  const first = inSet(window.flatMap(({ name }) => termsOfFact(facts.get(name)!)));

  const leaves = new Map(window.map(({ name }) => [name, 1]));
  for (const each of window) facts.set(each.name, { predicate: last.fact.predicate, args: each.state });
  const follows = body.map(step => {
    const premises = step.premises.map(name => facts.get(name)!);
    facts.set(step.name, step.fact);
    leaves.set(
      step.name,
      step.premises.reduce((sum, name) => sum + (leaves.get(name) ?? 0), 0),
    );
    return isInstance(problem, step, premises);
  });
  if (leaves.get(last.name)! < 2) return fails("its last step has fewer than two subtrees from the window");
  const next = inSet([...window.slice(1).flatMap(each => each.state), ...termsOfFact(last.fact)]);
  const stuck = and([set, not(quantify("exists", choices, and([...follows, next])))]);
  const obligations = [not(first), stuck].map(formula => ({ formula, known: [], own: state }));
  for await (const [, ruling] of new Provers(context).discharge(obligations)) {
    if (ruling.status === "sat") return fails("its windows do not all lie in its set");
    if (ruling.status === "unknown")
      return { status: "unknown", reason: `the recurrence was not proved: ${ruling.reason}` };
  }
  return VALID;
}

/** That the step is an instance of a clause, with one premise for each atom: dimension counts them. */
function isInstance(problem: Problem, step: ListedStep, premises: readonly Fact[]): Term {
  const clauses = problem.clauses.filter(
    ({ origin, body }) => origin.assertion === step.assertion && body.length === premises.length,
  );
  return or(
    clauses.map(clause => {
      if (!variablesOf(clause).every(each => step.values.has(each))) return FALSE;
      const { head, body, constraint } = mapTerms(
        clause,
        substitution([...step.values].map(([each, value]) => [each, valueTerm(value, each.sort)])),
      );
      return and([constraint, sameFact(head, step.fact), ...body.map((atom, i) => sameFact(atom, premises[i]))]);
    }),
  );
}
