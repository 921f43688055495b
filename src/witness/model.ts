import { cached } from "../base/collections.ts";
import { lemmasOf } from "../horn/lemmas.ts";
import { instantiate, isOwnClauses, parametersOf, type Model } from "../horn/model.ts";
import type { Assertion, Problem } from "../horn/system.ts";
import { boundVariables, not } from "../terms/build.ts";
import { BOOL } from "../terms/sort.ts";
import type { Predicate, Term, Variable } from "../terms/term.ts";
import { freeVariables, freshCopy, isQuantifier, rewrite, substitute, subterms } from "../terms/walk.ts";
import { instance } from "./instance.ts";
import { checkLemmas, checkStatements } from "./lemmas.ts";
import { OwnClauses } from "./own-clauses.ts";
import { Provers, type CheckContext, type Obligation } from "./prover.ts";
import { VALID, brokenAssertion, undecided, type Check } from "./report.ts";
import { obligationFor } from "./weaken.ts";

interface AssertionObligation extends Obligation {
  readonly assertion: Assertion;
  readonly copies: ReadonlyMap<Variable, Variable>;
  /** Whether values that satisfy the formula break the assertion. */
  readonly exact: boolean;
}

/** Law: `valid` implies that the model satisfies every assertion, whatever the partial operators stand for. */
export async function checkModel(problem: Problem, model: Model, context: CheckContext): Promise<Check> {
  const marked = new Set(problem.predicates.filter(predicate => isOwnClauses(model, predicate)));
  const malformed = checkDefinitions(problem, model, marked);
  if (malformed) return malformed;
  const { budget } = context;
  const define = definer(model);
  const ownClauses = marked.size > 0 ? new OwnClauses(problem, marked, define, budget) : undefined;
  const recursive = ownClauses?.recursive();
  if (recursive)
    return { status: "unknown", reason: `${recursive.name} is recursive, so its clauses do not define it` };
  const stated = lemmasOf(model.values());
  const proved = await checkLemmas(stated, context);
  if (proved.status !== "valid") return proved;

  const lemmas = stated.flat();
  const obligations: AssertionObligation[] = [];
  let verdict = VALID;
  for (const assertion of problem.assertions) {
    await budget.breathe();
    const copies = new Map<Variable, Variable>();
    const variable = (bound: Variable): Term => copies.set(bound, freshCopy(bound)).get(bound)!;
    const denied = not(instance(assertion.formula, { variable }, budget));
    const goal = ownClauses
      ? ownClauses.unfold(assertion, denied, copies)
      : { formula: rewrite(denied, define, undefined, budget), exact: true };
    if (!goal && verdict === VALID) verdict = undecided(assertion, "a predicate stands under a quantifier");
    const obligation = goal && obligationFor({ formula: goal.formula, own: [...copies.values()], lemmas }, budget);
    if (obligation) obligations.push({ ...obligation, assertion, copies, exact: goal.exact });
  }
  for await (const [{ assertion, formula, copies, exact }, result] of new Provers(context).discharge(obligations)) {
    if (result.status === "sat" && exact) return brokenAssertion(assertion, not(formula()), copies, result.model);
    // A later assertion may still show that the model is invalid.
    if (result.status !== "unsat" && verdict === VALID)
      verdict = undecided(assertion, result.status === "sat" ? "it does not follow from its clauses" : result.reason);
  }
  return verdict;
}

/** Replaces an atom by its definition, whose bound variables are renamed so that they capture none of an assertion's. */
export function definer(model: Model): (term: Term) => Term {
  const renamed = new Map<Predicate, Term>();
  const apart = (definition: Term): Term => {
    const bound = subterms([definition]).filter(isQuantifier).flatMap(boundVariables);
    return bound.length === 0
      ? definition
      : substitute(
          definition,
          bound.map(each => [each, freshCopy(each)]),
        );
  };
  return term => {
    if (term.op !== "atom") return term;
    return instantiate(
      cached(renamed, term.data, () => apart(model.get(term.data)!)),
      { predicate: term.data, args: term.args },
    );
  };
}

/** The first predicate that has no definition, or one that is not a formula over its parameters alone. */
export function checkDefinitions(problem: Problem, model: Model, exempt?: ReadonlySet<Predicate>): Check | undefined {
  for (const predicate of problem.predicates) {
    if (exempt?.has(predicate)) continue;
    const fault = faultOf(predicate, model.get(predicate));
    if (fault) return { status: "invalid", reason: `the model ${fault}` };
  }
  return checkStatements(lemmasOf(model.values()));
}

function faultOf(predicate: Predicate, definition: Term | undefined): string | undefined {
  const { name } = predicate;
  if (!definition) return `does not define ${name}`;
  if (definition.sort !== BOOL) return `defines ${name} by a term that is not a formula`;
  const parameters = new Set(parametersOf(predicate));
  const stray = freeVariables([definition]).find(each => !parameters.has(each));
  if (stray) return `defines ${name} with ${stray.data}, which is not one of its parameters`;
  for (const term of subterms([definition])) {
    if (term.op === "atom") return `defines ${name} with the predicate ${term.data.name}`;
    if (isQuantifier(term) && boundVariables(term).some(each => parameters.has(each)))
      return `binds a parameter of ${name} again`;
  }
  return undefined;
}
