// What the checker says. Nothing here decides whether a witness is valid.
import type { Fact, ListedRepeat, ListedStep } from "../horn/listing.ts";
import {
  GOAL,
  variablesOf,
  type Assertion,
  type Atom,
  type Clause,
  type Origin,
  type Problem,
} from "../horn/system.ts";
import { equalValues, evaluator, type Assignment, type Value } from "../terms/evaluate.ts";
import { Rational } from "../terms/rational.ts";
import type { Term, Variable } from "../terms/term.ts";
import { isPartial } from "../terms/theory.ts";
import { subterms } from "../terms/walk.ts";
import { bvValue } from "../terms/theories/bit-vectors.ts";

export type Check = { readonly status: "valid" } | Fault;

export interface Fault {
  readonly status: "invalid" | "unknown";
  /** A sentence that names the clause or step, its line and label, and the values that break it. */
  readonly reason: string;
  readonly origin?: Origin;
  /** The name of the step at fault. */
  readonly step?: string;
  /** The values of the assertion's variables under which it fails. */
  readonly values?: Assignment;
}

export const VALID: Check = { status: "valid" };
const MOST_VALUES_SHOWN = 40;

export function describeOrigin({ assertion, line, label }: Origin): string {
  return `clause ${assertion} (${label === undefined ? "" : `${label}, `}line ${line})`;
}

function describeValue(value: Value): string {
  return String(typeof value === "boolean" || value instanceof Rational ? value : (bvValue(value) ?? "…"));
}

function describeFact({ predicate, args }: Fact): string {
  return args.length === 0 ? predicate.name : `${predicate.name}(${args.map(describeValue).join(", ")})`;
}

export function describeValues(values: Assignment): string {
  const shown = [...values]
    .slice(0, MOST_VALUES_SHOWN)
    .map(([each, value]) => `${each.data} = ${describeValue(value)}`);
  if (values.size > shown.length) shown.push("…");
  return shown.length === 0 ? "" : ` when ${shown.join(", ")}`;
}

/** `claim` is the assertion over `copies` of its variables, and `model` makes it false. */
export function brokenAssertion(
  { origin }: Assertion,
  claim: Term,
  copies: ReadonlyMap<Variable, Variable>,
  model: Assignment,
): Fault {
  const values = new Map<Variable, Value>();
  for (const [bound, copy] of copies) if (model.has(copy)) values.set(bound, model.get(copy)!);
  const unspecified = evaluator(model)(claim) === undefined && subterms([claim]).some(isPartial);
  const proviso = unspecified ? ", for some value of a division by zero or of a selector" : "";
  return {
    status: "invalid",
    reason: `${describeOrigin(origin)} does not hold${describeValues(values)}${proviso}`,
    origin,
    values,
  };
}

export function brokenStep(problem: Problem, step: ListedStep, why: string): Fault {
  const origin = problem.assertions[step.assertion - 1]?.origin;
  const source = origin ? `, by ${describeOrigin(origin)},` : "";
  return {
    status: "invalid",
    reason: `step ${step.name}${source} fails: ${why}`,
    origin,
    step: step.name,
    values: step.values,
  };
}

export function brokenRepeat({ name }: ListedRepeat, why: string): Fault {
  return { status: "invalid", reason: `repeat ${name} fails: ${why}`, step: name };
}

export function undecided({ origin }: Assertion, why: string, step?: ListedStep): Fault {
  const subject = step ? `step ${step.name}, by ${describeOrigin(origin)},` : describeOrigin(origin);
  return { status: "unknown", reason: `${subject} could not be decided: ${why}`, origin, step: step?.name };
}

/** Finds words for a step that is already known to be wrong, from the clauses that its assertion was split into. */
export function whyNotDerived(problem: Problem, step: ListedStep, premises: readonly Fact[]): string {
  const evaluate = evaluator(step.values);
  const ground = ({ predicate, args }: Atom): Fact | undefined => {
    const values = args.map(arg => evaluate(arg));
    return values.includes(undefined) ? undefined : { predicate, args: values as Value[] };
  };
  const mayEqual = (left: Fact, right: Fact): boolean =>
    left.predicate === right.predicate && left.args.every((value, i) => equalValues(value, right.args[i]) !== false);
  const faultOf = (clause: Clause): string | undefined => {
    const used = new Map(
      variablesOf(clause).flatMap((each): [Variable, Value][] =>
        step.values.has(each) ? [[each, step.values.get(each)!]] : [],
      ),
    );
    if (evaluate(clause.constraint) === false) return `its constraint is false${describeValues(used)}`;
    const head = ground(clause.head);
    if (head && !mayEqual(head, step.fact))
      return `it derives ${describeFact(head)}, not ${describeFact(step.fact)}${describeValues(used).replace(" ", ", ")}`;
    const missing = clause.body
      .map(ground)
      .find(needed => needed && !premises.some(premise => mayEqual(premise, needed)));
    return missing && `it needs ${describeFact(missing)}, which is not among its premises`;
  };
  const clauses = problem.clauses.filter(
    clause => clause.origin.assertion === step.assertion && clause.head.predicate === step.fact.predicate,
  );
  if (clauses.length === 0)
    return step.fact.predicate === GOAL
      ? "that clause is not a query"
      : `that clause does not derive ${step.fact.predicate.name}`;
  return (
    (clauses.length === 1 && faultOf(clauses[0])) ||
    `${describeFact(step.fact)} does not follow from its premises${describeValues(step.values)}`
  );
}
