// A step holds when its assertion, with the step's values for the universal variables, is false in every structure
// where the premises are true and the fact is false. Three-valued evaluation shows that for almost every step;
// the rest (repeats, missing values, remaining quantifiers, and wrong steps) go to the solver.
import type { Budget } from "../base/budget.ts";
import { cached } from "../base/collections.ts";
import type { Fact, Listed, ListedRepeat, ListedStep } from "../horn/listing.ts";
import type { Assertion, Problem } from "../horn/system.ts";
import { and, eq, not, or } from "../terms/build.ts";
import { Compiled } from "../terms/compile.ts";
import { definedness } from "../terms/definedness.ts";
import { applyOperator, evaluator, valueKey, valueTerm, type Value } from "../terms/evaluate.ts";
import { anyValue } from "../terms/inhabitant.ts";
import { FALSE, TRUE, type Predicate, type Term } from "../terms/term.ts";
import { isPartial } from "../terms/theory.ts";
import { freeVariables, freshCopy, substitute, subterms } from "../terms/walk.ts";
import { NEEDS_ELEMENTS, applyInAnyDomain, sensitiveAssertions } from "./domains.ts";
import { instance } from "./instance.ts";
import { Provers, type KernelContext } from "./prover.ts";
import type { Obligation } from "./queries.ts";
import { claimsOf, factAfter, isRepeat, type Claim } from "./repeats.ts";
import { VALID, brokenRepeat, brokenStep, describeValues, undecided, whyNotDerived, type Check } from "./report.ts";
import { checkEnding, checkShape } from "./shape.ts";

const STEPS_BETWEEN_BREATHS = 256;

/** Law: `valid` implies that the assertions are unsatisfiable, whatever the partial operators stand for. */
export async function judgeSteps(problem: Problem, steps: readonly Listed[], context: KernelContext): Promise<Check> {
  return checkShape(problem, steps) ?? checkEnding(problem, steps) ?? deriveFacts(problem, steps, new Map(), context);
}

/** Law: `valid` implies that the assertions imply each of the `facts`, to which it adds those of the steps by their names. */
export async function deriveFacts(
  problem: Problem,
  steps: readonly Listed[],
  facts: Map<string, Fact>,
  context: KernelContext,
): Promise<Check> {
  const compiled = new Map<Assertion, Compiled>();
  const numbers = new Map<Predicate, number>();
  const keyOf = ({ predicate, args }: Fact): string =>
    `${cached(numbers, predicate, () => numbers.size)} ${args.map(valueKey).join(" ")}`;
  const provers = new Provers(context);
  const sensitive = sensitiveAssertions(problem);
  const isSensitive = (step: Listed): boolean =>
    isRepeat(step) ? step.body.some(isSensitive) : sensitive.has(step.assertion);
  let verdict = VALID;
  for (const step of steps) {
    if (facts.size % STEPS_BETWEEN_BREATHS === 0) await context.budget.breathe();
    if (isRepeat(step)) {
      const { predicate, args } = factAfter(step);
      const values = args.map(arg => evaluator(new Map())(arg as Term));
      if (values.includes(undefined)) return brokenRepeat(step, "its last fact has no definite value");
      if (isSensitive(step)) return { ...brokenRepeat(step, NEEDS_ELEMENTS), status: "unknown" };
      const repeated = await checkRepeat(problem, step, facts, provers);
      if (repeated.status === "invalid") return repeated;
      if (verdict === VALID) verdict = repeated;
      facts.set(step.name, { predicate, args: values as Value[] });
      continue;
    }
    const assertion = problem.assertions[step.assertion - 1];
    const premises = step.premises.map(name => facts.get(name)!);
    facts.set(step.name, step.fact);

    const truth = new Map(premises.map(premise => [keyOf(premise), true]));
    // A fact that is among its own premises follows from them.
    if (truth.has(keyOf(step.fact))) continue;
    truth.set(keyOf(step.fact), false);
    const formula = cached(compiled, assertion, () => new Compiled([assertion.formula]));
    context.budget.tick(formula.size);
    const evaluate = (apply: typeof applyOperator): Value | undefined =>
      formula.run(step.values, (term, args) => {
        if (term.op === "atom")
          return args.includes(undefined)
            ? undefined
            : truth.get(keyOf({ predicate: term.data, args: args as Value[] }));
        // One instance refutes a `forall` or proves an `exists`, and never the reverse.
        if (term.op === "forall") return args[args.length - 1] === false ? false : undefined;
        if (term.op === "exists") return args[args.length - 1] === true ? true : undefined;
        return apply(term, args);
      })[0];
    if (evaluate(isSensitive(step) ? applyInAnyDomain : applyOperator) === false) continue;

    const solved = await checkBySolver(problem, step, premises, provers);
    if (solved.status === "invalid") return solved;
    if (isSensitive(step)) return brokenStep(problem, step, NEEDS_ELEMENTS);
    if (verdict === VALID) verdict = solved;
  }
  return verdict;
}

/**
 * The assertion at the step's values, where each atom takes the truth value that is best for it, given that the
 * premises are true and the fact is false. If this is false, the step follows.
 */
function atBest({ formula }: Assertion, step: ListedStep, premises: readonly Fact[], budget: Budget): Term {
  const isAmong = (atom: Term, facts: readonly Fact[]): Term =>
    or(
      facts
        .filter(fact => fact.predicate === atom.data)
        .map(fact => and(atom.args.map((arg, i) => eq(arg, valueTerm(fact.args[i], arg.sort))))),
    );
  return instance(
    formula,
    {
      variable: bound => (step.values.has(bound) ? valueTerm(step.values.get(bound)!, bound.sort) : freshCopy(bound)),
      atom: (atom, positive) => (positive ? not(isAmong(atom, [step.fact])) : isAmong(atom, premises)),
    },
    budget,
  );
}

async function checkRepeat(
  problem: Problem,
  repeat: ListedRepeat,
  facts: ReadonlyMap<string, Fact>,
  provers: Provers,
): Promise<Check> {
  const obligations: (Obligation & { claim: Claim })[] = [];
  for (const claim of claimsOf(repeat, name => facts.get(name)!)) {
    const assertion = "step" in claim ? problem.assertions[claim.step.assertion - 1] : undefined;
    const failure =
      "step" in claim ? atBest(assertion!, claim.step, claim.premises, provers.context.budget) : not(claim.formula);
    if (assertion && subterms([failure]).some(term => term.op === "atom"))
      return undecided(assertion, "a predicate stands inside a term");
    if (failure !== FALSE) obligations.push({ claim, formula: and([claim.range, failure]), known: [], own: [] });
  }
  let verdict = VALID;
  for await (const [{ claim, formula }, result] of provers.discharge(obligations)) {
    if (result.status === "unsat") continue;
    const counters = new Set(freeVariables([claim.range]));
    const isSettled = result.status === "sat" && freeVariables([formula]).every(each => counters.has(each));
    const subject = "step" in claim ? "its fact follows from its premises" : claim.meaning;
    const why = isSettled
      ? `it is false that ${subject}${describeValues(result.model)}`
      : `it was not proved that ${subject}: ${result.status === "sat" ? "it leaves variables open" : result.reason}`;
    const fault = "step" in claim ? brokenStep(problem, claim.step, why) : brokenRepeat(claim.repeat, why);
    if (isSettled) return fault;
    if (verdict === VALID)
      verdict = { ...fault, status: "unknown", reason: `step ${fault.step} could not be decided: ${why}` };
  }
  return verdict;
}

async function checkBySolver(
  problem: Problem,
  step: ListedStep,
  premises: readonly Fact[],
  provers: Provers,
): Promise<Check> {
  const assertion = problem.assertions[step.assertion - 1];
  let holds = atBest(assertion, step, premises, provers.context.budget);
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
    ? brokenStep(
        problem,
        step,
        "it depends on a division by zero or on a selector of another constructor, or on another unspecified value",
      )
    : notDerived();
}
