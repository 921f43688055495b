// A step holds when its assertion, with the step's values for the universal variables, is false in every structure
// where the premises are true and the fact is false. Three-valued evaluation shows that for almost every step;
// the rest (other theories, missing values, remaining quantifiers, and wrong steps) go to the solver.
import { cached } from "../base/collections.ts";
import type { Fact, ListedStep } from "../horn/listing.ts";
import { GOAL, type Assertion, type Problem } from "../horn/system.ts";
import { and, eq, not, or } from "../terms/build.ts";
import { Compiled } from "../terms/compile.ts";
import { definedness } from "../terms/definedness.ts";
import { applyOperator, valueKey, valueTerm, type Value } from "../terms/evaluate.ts";
import { anyValue } from "../terms/inhabitant.ts";
import { Rational } from "../terms/rational.ts";
import { BOOL, INT, REAL, isBasic, type Sort } from "../terms/sort.ts";
import { FALSE, TRUE, type Predicate, type Term } from "../terms/term.ts";
import { isPartial } from "../terms/theory.ts";
import { freeVariables, freshCopy, substitute, subterms } from "../terms/walk.ts";
import { instance } from "./instance.ts";
import { Provers, type CheckContext } from "./prover.ts";
import { VALID, brokenStep, undecided, whyNotDerived, type Check } from "./report.ts";

const STEPS_BETWEEN_BREATHS = 256;

/** Law: `valid` implies that the assertions are unsatisfiable, whatever the partial operators stand for. */
export async function checkSteps(
  problem: Problem,
  steps: readonly ListedStep[],
  context: CheckContext,
): Promise<Check> {
  const malformed = checkShape(problem, steps);
  if (malformed) return malformed;
  const compiled = new Map<Assertion, Compiled>();
  const facts = new Map<string, Fact>();
  const numbers = new Map<Predicate, number>();
  const keyOf = ({ predicate, args }: Fact): string =>
    `${cached(numbers, predicate, () => numbers.size)} ${args.map(valueKey).join(" ")}`;
  const provers = new Provers(context);
  let verdict = VALID;
  for (const step of steps) {
    if (facts.size % STEPS_BETWEEN_BREATHS === 0) await context.budget.breathe();
    const assertion = problem.assertions[step.assertion - 1];
    const premises = step.premises.map(name => facts.get(name)!);
    facts.set(step.name, step.fact);

    const truth = new Map(premises.map(premise => [keyOf(premise), true]));
    // A fact that is among its own premises follows from them.
    if (truth.has(keyOf(step.fact))) continue;
    truth.set(keyOf(step.fact), false);
    const formula = cached(compiled, assertion, () => new Compiled([assertion.formula]));
    context.budget.tick(formula.size);
    const [value] = formula.run(step.values, (term, args) => {
      if (term.op === "atom")
        return args.includes(undefined) ? undefined : truth.get(keyOf({ predicate: term.data, args: args as Value[] }));
      // One instance refutes a `forall` or proves an `exists`, and never the reverse.
      if (term.op === "forall") return args[args.length - 1] === false ? false : undefined;
      if (term.op === "exists") return args[args.length - 1] === true ? true : undefined;
      return applyOperator(term, args);
    });
    if (value === false) continue;

    const solved = await checkBySolver(problem, step, premises, provers);
    if (solved.status === "invalid") return solved;
    if (verdict === VALID) verdict = solved;
  }
  return verdict;
}

/** The first fault that takes no reasoning to see. */
export function checkShape(problem: Problem, steps: readonly ListedStep[]): Check | undefined {
  if (steps.length === 0) return { status: "invalid", reason: "the derivation has no step" };
  const earlier = new Set<string>();
  for (const step of steps) {
    const { predicate, args } = step.fact;
    const broken = (why: string): Check => brokenStep(problem, step, why);
    if (!problem.assertions[step.assertion - 1]) return broken(`there is no clause ${step.assertion}`);
    if (earlier.has(step.name)) return broken("an earlier step has the same name");
    const missing = step.premises.find(name => !earlier.has(name));
    if (missing !== undefined) return broken(`its premise ${missing} is not an earlier step`);
    if (args.length !== predicate.sorts.length || !args.every((value, i) => hasSort(value, predicate.sorts[i]))) {
      return broken(`its fact does not have the sorts of ${predicate.name}`);
    }
    for (const [each, value] of step.values)
      if (!hasSort(value, each.sort)) return broken(`the value of ${each.data} has the wrong sort`);
    earlier.add(step.name);
  }
  const last = steps[steps.length - 1];
  return last.fact.predicate === GOAL
    ? undefined
    : brokenStep(problem, last, "it is the last step, and does not derive false");
}

function hasSort(value: Value, sort: Sort): boolean {
  if (typeof value === "boolean") return sort === BOOL;
  if (value instanceof Rational) return sort === REAL || (sort === INT && value.isInteger);
  return value.sort === sort && !isBasic(sort) && freeVariables([value]).length === 0;
}

async function checkBySolver(
  problem: Problem,
  step: ListedStep,
  premises: readonly Fact[],
  provers: Provers,
): Promise<Check> {
  const assertion = problem.assertions[step.assertion - 1];
  const isAmong = (atom: Term, facts: readonly Fact[]): Term =>
    or(
      facts
        .filter(fact => fact.predicate === atom.data)
        .map(fact => and(atom.args.map((arg, i) => eq(arg, valueTerm(fact.args[i], arg.sort))))),
    );
  // Each atom takes the value that is best for the assertion, so if this is false, the instance is.
  let holds = instance(
    assertion.formula,
    {
      variable: bound => (step.values.has(bound) ? valueTerm(step.values.get(bound)!, bound.sort) : freshCopy(bound)),
      atom: (atom, positive) => (positive ? not(isAmong(atom, [step.fact])) : isAmong(atom, premises)),
    },
    provers.context.budget,
  );
  if (holds === FALSE) return VALID;
  const notDerived = (): Check => brokenStep(problem, step, whyNotDerived(problem, step, premises));
  if (holds === TRUE) return notDerived();
  const parts = subterms([holds]);
  if (parts.some(term => term.op === "atom")) return undecided(assertion, "a predicate stands inside a term", step);

  const open = freeVariables([holds]);
  if (open.length > 0 || parts.some(isPartial)) {
    let found = await provers.satisfy(and([not(holds), definedness(holds)]));
    if (found.status !== "sat" && parts.some(isPartial)) found = await provers.satisfy(not(holds));
    if (found.status === "unknown") return undecided(assertion, found.reason, step);
    if (found.status === "unsat") return notDerived();
    const { model } = found;
    holds = substitute(
      holds,
      open.map(each => [each, valueTerm(model.get(each) ?? anyValue(each.sort), each.sort)]),
    );
  }

  // Only `unsat` holds for every value of a partial operator.
  const outcome = holds === FALSE ? undefined : await provers.satisfy(holds);
  if (!outcome || outcome.status === "unsat") return VALID;
  if (outcome.status === "unknown") return undecided(assertion, outcome.reason, step);
  if (open.length > 0)
    return undecided(assertion, "it leaves variables open, and the values found for them do not settle it", step);
  return parts.some(isPartial)
    ? brokenStep(problem, step, "it depends on a division by zero or on a selector of another constructor")
    : notDerived();
}
