// Proves a model's lemmas by structural induction.
import type { Budget } from "../base/budget.ts";
import type { Lemma } from "../horn/lemmas.ts";
import { and, boundVariables, not, quantify } from "../terms/build.ts";
import { BOOL } from "../terms/sort.ts";
import { node, variable, type Term, type Variable } from "../terms/term.ts";
import { freeVariables, freshCopy, isQuantifier, substitute, subterms } from "../terms/walk.ts";
import { matched } from "./matching.ts";
import { Provers, type CheckContext, type Obligation } from "./prover.ts";
import { VALID, type Check } from "./report.ts";
import { obligationFor, type Goal } from "./weaken.ts";

/** One base case or step of an induction. */
export interface InductionCase {
  readonly title: string;
  /** The hypotheses and the negated claim, over `own`. */
  readonly formula: Term;
  readonly own: readonly Variable[];
}

/** Law: `valid` implies that every lemma holds. */
export async function checkLemmas(lemmas: readonly Lemma[], context: CheckContext): Promise<Check> {
  const malformed = checkStatements(lemmas);
  if (malformed) return malformed;
  const obligations = lemmas.flatMap((lemma, i) =>
    inductionCases(lemma, i).flatMap(({ title, formula, own }) => {
      const obligation = lemmaObligation({ formula, own, lemmas: lemmas.slice(0, i).flat() }, context.budget);
      return obligation ? [{ ...obligation, title }] : [];
    }),
  );
  for await (const [{ title }, result] of new Provers(context).discharge(obligations)) {
    if (result.status === "sat") return { status: "invalid", reason: `${title} does not hold` };
    if (result.status === "unknown") return { status: "unknown", reason: `${title} was not proved: ${result.reason}` };
  }
  return VALID;
}

/** As `obligationFor`, but the instances that matching finds are tried before all others. */
export function lemmaObligation(goal: Goal, budget: Budget): Obligation | undefined {
  const general = obligationFor(goal, budget);
  const instances = general && matched(goal.formula, goal.lemmas, budget);
  if (!instances) return general;
  const narrow = obligationFor({ formula: instances, own: goal.own, lemmas: [] }, budget);
  if (!narrow) return undefined;
  function* weakenings(first: Obligation, then: Obligation): Generator<Term> {
    yield first.weakenings?.next().value ?? first.formula();
    for (let next = then.weakenings?.next(); next && !next.done; next = then.weakenings?.next()) yield next.value;
  }
  return { ...general, weakenings: weakenings(narrow, general) };
}

/** The first lemma that is not a closed formula without predicates. */
export function checkStatements(lemmas: readonly Lemma[]): Check | undefined {
  const isClosed = (formula: Term): boolean =>
    formula.sort === BOOL && freeVariables([formula]).length === 0 && subterms([formula]).every(t => t.op !== "atom");
  const index = lemmas.findIndex(lemma => !lemma.every(isClosed));
  return index < 0 ? undefined : { status: "invalid", reason: `lemma ${index + 1} is not a closed formula` };
}

/** Law: if each case is unsatisfiable, the lemma holds. A least counterexample would satisfy one. */
export function inductionCases(lemma: Lemma, index: number): InductionCase[] {
  return lemma.flatMap((claim, part): InductionCase[] => {
    const title = `lemma ${index + 1}${lemma.length > 1 ? `, part ${part + 1}` : ""}`;
    const sort = subjectOf(claim)?.sort;
    if (sort?.kind !== "Datatype") return [{ title, formula: not(claim), own: [] }];
    return sort.constructors.map(owner => {
      const fields = owner.fields.map(field => variable(field.name, field.sort));
      const hypotheses = fields.flatMap(field =>
        lemma
          .filter(each => field.sort.kind === "Datatype" && subjectOf(each)?.sort === field.sort)
          .map(each => quantify("forall", ...claimAt(each, field))),
      );
      const [others, conclusion] = claimAt(claim, node("construct", sort, fields, owner));
      return {
        title: `the ${hypotheses.length > 0 ? "step" : "base case"} of ${title} for ${owner.name}`,
        formula: and([...hypotheses, not(conclusion)]),
        own: [...fields, ...others],
      };
    });
  });
}

/** The variable of the induction. There is none if the claim binds it twice. */
function subjectOf(claim: Term): Term | undefined {
  if (claim.op !== "forall") return undefined;
  const bound = subterms([claim]).filter(isQuantifier).flatMap(boundVariables);
  return bound.filter(each => each === claim.args[0]).length === 1 ? claim.args[0] : undefined;
}

/** The claim's body at `subject`, and the new variables that stand for its other ones. */
function claimAt(claim: Term, subject: Term): [Variable[], Term] {
  const [first, ...rest] = boundVariables(claim);
  const others = rest.map(freshCopy);
  return [others, substitute(claim.args.at(-1)!, [[first, subject], ...rest.map((v, i) => [v, others[i]] as const)])];
}
