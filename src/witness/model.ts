import { cached } from "../base/collections.ts";
import { instantiate, parametersOf, type Model } from "../horn/model.ts";
import type { Problem } from "../horn/system.ts";
import { satisfy, type Context } from "../smt/solver.ts";
import { boundVariables, not } from "../terms/build.ts";
import { BOOL } from "../terms/sort.ts";
import { TRUE, type Predicate, type Term, type Variable } from "../terms/term.ts";
import { freeVariables, freshCopy, isQuantifier, rewrite, substitute, subterms } from "../terms/walk.ts";
import { instance } from "./instance.ts";
import { VALID, brokenAssertion, undecided, type Check } from "./report.ts";

/** Law: `valid` implies that the model satisfies every assertion, whatever the partial operators stand for. */
export async function checkModel(problem: Problem, model: Model, context: Context): Promise<Check> {
  const malformed = checkDefinitions(problem, model);
  if (malformed) return malformed;
  const { budget } = context;
  const define = definer(model);
  let verdict = VALID;
  for (const assertion of problem.assertions) {
    await budget.breathe();
    const copies = new Map<Variable, Variable>();
    const variable = (bound: Variable): Term => copies.set(bound, freshCopy(bound)).get(bound)!;
    const claim = instance(rewrite(assertion.formula, define, undefined, budget), { variable }, budget);
    if (claim === TRUE) continue;
    const outcome = await satisfy(not(claim), context);
    if (outcome.status === "sat") return brokenAssertion(assertion, claim, copies, outcome.model);
    // A later assertion may still show that the model is invalid.
    if (outcome.status === "unknown" && verdict === VALID) verdict = undecided(assertion, outcome.reason);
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
export function checkDefinitions(problem: Problem, model: Model): Check | undefined {
  for (const predicate of problem.predicates) {
    const fault = faultOf(predicate, model.get(predicate));
    if (fault) return { status: "invalid", reason: `the model ${fault}` };
  }
  return undefined;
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
