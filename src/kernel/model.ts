// What must be proved of a model: that its functions terminate, that its lemmas hold, and then each assertion.
import type { Budget } from "../base/budget.ts";
import { groupBy, unique } from "../base/collections.ts";
import { closedForm, termsOfLemmas, type Statement } from "../horn/lemmas.ts";
import { isOwnClauses, parametersOf, type Model } from "../horn/model.ts";
import { implicationOf } from "../horn/queries.ts";
import { mapTerms, type Assertion, type Problem } from "../horn/system.ts";
import { and, not } from "../terms/build.ts";
import { BOOL, INT } from "../terms/sort.ts";
import { TRUE, type Predicate, type Term, type Variable } from "../terms/term.ts";
import { freeVariables, freshCopy, rewrite, substitution, subterms } from "../terms/walk.ts";
import { definitionAt, withConstants } from "./constants.ts";
import { Inlining } from "./inline.ts";
import { instance } from "./instance.ts";
import { LeastModels } from "./least.ts";
import { inductionCases, type InductionCase } from "./lemmas.ts";
import { Provers, type KernelContext } from "./prover.ts";
import type { Obligation } from "./queries.ts";
import { VALID, brokenAssertion, describeOrigin, undecided, type Check } from "./report.ts";
import { endlessCall, measuredGroups } from "./termination.ts";

/** In terms. */
const LARGE_MODEL = 300;

export interface ModelObligation extends Obligation {
  readonly title: string;
  /** Whether values that satisfy the formula show that the model is invalid. */
  readonly exact: boolean;
  readonly assertion?: Assertion;
  /** The variables that stand for the assertion's. */
  readonly copies?: ReadonlyMap<Variable, Variable>;
}

/** Law: `valid` implies that the model satisfies every assertion, whatever the partial operators stand for. */
export async function judgeModel(problem: Problem, model: Model, context: KernelContext): Promise<Check> {
  const malformed = checkDefinitions(problem, model);
  if (malformed) return malformed;
  let verdict = VALID;
  for await (const [obligation, ruling] of new Provers(context).discharge(
    obligationsOf(problem, model, context.budget),
  )) {
    if (ruling.status === "unsat") continue;
    const { title, assertion, copies, formula, exact } = obligation;
    if (ruling.status === "sat" && exact)
      return assertion
        ? brokenAssertion(assertion, not(formula), copies!, ruling.model)
        : { status: "invalid", reason: `${title} does not hold` };
    const why = ruling.status === "sat" ? "it does not follow from its clauses" : ruling.reason;
    if (!assertion) return { status: "unknown", reason: `${title} was not proved: ${why}` };
    // A later assertion may still show that the model is invalid.
    if (verdict === VALID) verdict = undecided(assertion, why);
  }
  return verdict;
}

/** Law: if each holds, so does the model. Each assumes only what those before it prove. It must have passed `checkDefinitions`. */
export function obligationsOf(problem: Problem, model: Model, budget: Budget): ModelObligation[] {
  const { lemmas = [] } = model;
  const marked = new Set(problem.predicates.filter(predicate => isOwnClauses(model, predicate)));
  const definitions = new Map<Term, Term>();
  const define = (formula: Term): Term =>
    rewrite(
      formula,
      term =>
        term.op === "atom" && !marked.has(term.data)
          ? definitionAt(model.get(term.data)!, { predicate: term.data, args: term.args }, budget)
          : term,
      definitions,
      budget,
    );
  const least = new LeastModels(problem, marked);
  const inlining =
    marked.size > 0 && !subterms(termsOfLemmas(lemmas)).some(term => term.op === "atom")
      ? new Inlining(problem, marked, define, budget)
      : undefined;
  const inlines = inlining !== undefined && !inlining.isRecursive;
  const formulas = [...model.values(), ...problem.assertions.map(each => each.formula)];
  const obligations: ModelObligation[] = [];
  const inversions = inlines ? [] : least.inversions().map(define);
  let known = inlines ? [] : [...inversions, ...least.rules().map(define)];
  let unproved = new Set(measuredGroups([...formulas, ...termsOfLemmas(lemmas)]).flat());
  const oblige = (cases: readonly InductionCase[], assumed = known): void => {
    for (const each of cases)
      obligations.push({ ...each, formula: define(each.formula), known: assumed, inversions, unproved, exact: true });
  };
  const admitFunctions = (roots: readonly Term[]): void => {
    for (const group of unproved.size === 0 ? [] : measuredGroups(roots).filter(([first]) => unproved.has(first))) {
      oblige(group.map(target => endlessCall(target, new Set(group), budget)));
      unproved = new Set([...unproved].filter(each => !group.includes(each)));
    }
  };
  // The least models rest on the clauses and on the other definitions.
  if (marked.size > 0) admitFunctions(formulas);
  lemmas.forEach((lemma, i) => {
    admitFunctions(termsOfLemmas([lemma]).map(define));
    oblige(inductionCases(lemma, i, least));
    known = [...known, ...lemma.map(each => define(closedForm(each)))];
  });
  admitFunctions(formulas);
  const clausesOf = groupBy(marked.size > 0 ? problem.clauses : [], clause => clause.origin.assertion);
  const isLarge = marked.size === 0 && subterms(model.values()).length > LARGE_MODEL;
  for (const assertion of problem.assertions) {
    if (holdsByItsHead(assertion.formula, model)) continue;
    const copies = new Map<Variable, Variable>();
    const variable = (bound: Variable): Term => copies.set(bound, freshCopy(bound)).get(bound)!;
    const denied = not(instance(assertion.formula, { variable }, budget));
    const rename = substitution(copies, budget);
    const clauses = (clausesOf.get(assertion.origin.assertion) ?? []).map(clause => mapTerms(clause, rename));
    const rules = clauses.filter(({ head }) => marked.has(head.predicate)).map(implicationOf);
    const goal = (inlines && inlining.unfold(denied, clauses)) || {
      formula: define(and([isLarge ? withConstants(denied, budget) : denied, ...rules])),
      exact: true,
    };
    obligations.push({
      ...goal,
      title: describeOrigin(assertion.origin),
      known,
      own: [...copies.values()],
      assertion,
      copies,
    });
  }
  return obligations;
}

/** Law: true implies that the formula holds in every model that agrees with this one on the predicates that it makes `true`. */
export function holdsByItsHead(formula: Term, model: Model): boolean {
  const disjuncts = new Set([formula]);
  for (const term of disjuncts) {
    if (term === TRUE || (term.op === "atom" && model.get(term.data) === TRUE)) return true;
    if (term.op === "forall") disjuncts.add(term.args.at(-1)!);
    if (term.op === "or") for (const arg of term.args) disjuncts.add(arg);
  }
  return false;
}

/** The first predicate without a definition over its parameters alone, or the first lemma that is not closed. */
export function checkDefinitions(problem: Problem, model: Model): Check | undefined {
  for (const predicate of problem.predicates) {
    const fault = isOwnClauses(model, predicate) ? undefined : faultOf(predicate, model.get(predicate));
    if (fault) return { status: "invalid", reason: `the model ${fault}` };
  }
  const declared = new Set(problem.predicates);
  const isSummand = (term: Term): boolean => (term.op === "atom" ? isOwnClauses(model, term.data) : term.sort === INT);
  const isClosed = ({ variables, body, measure = [] }: Statement): boolean =>
    body.sort === BOOL &&
    unique(variables).length === variables.length &&
    measure.every(isSummand) &&
    freeVariables([body, ...measure]).every(each => variables.includes(each)) &&
    subterms([body, ...measure]).every(term => term.op !== "atom" || declared.has(term.data));
  const index = (model.lemmas ?? []).findIndex(lemma => !lemma.every(isClosed));
  return index < 0
    ? undefined
    : { status: "invalid", reason: `lemma ${index + 1} is not a closed formula with a proper measure` };
}

function faultOf(predicate: Predicate, definition: Term | undefined): string | undefined {
  const { name } = predicate;
  if (!definition) return `does not define ${name}`;
  if (definition.sort !== BOOL) return `defines ${name} by a term that is not a formula`;
  const parameters = new Set(parametersOf(predicate));
  const stray = freeVariables([definition]).find(each => !parameters.has(each));
  if (stray) return `defines ${name} with ${stray.data}, which is not one of its parameters`;
  const atom = subterms([definition]).find(term => term.op === "atom");
  return atom && `defines ${name} with the predicate ${atom.data.name}`;
}
