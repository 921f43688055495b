// Questions about dimension, each put to the solver as a query on the instrumented clauses. Only checked answers count.
import { OutOfBudget } from "../base/budget.ts";
import { unique } from "../base/collections.ts";
import { abortReason } from "../base/endings.ts";
import { GaveUp, InputError, UsageError } from "../base/errors.ts";
import { checkDerivation, checkModel, checkRecurrence } from "../checker/check.ts";
import { boundedBy, forbid } from "../engines/induction/bound.ts";
import { relationsOf } from "../engines/relations/relations.ts";
import { findUnbounded } from "../engines/unbounded/unbounded.ts";
import { signatureOf } from "../formats/smtlib/signature.ts";
import { printRecurrence } from "../formats/witness/print.ts";
import { dimensionOf, mapSteps, type Derivation, type Step } from "../horn/derivation.ts";
import { parametersOf, type Model } from "../horn/model.ts";
import { GOAL, isQuery, variablesOf, type Problem } from "../horn/system.ts";
import { refuseUniversalPremise } from "../horn/universal-premises.ts";
import { validate, type SolveOptions } from "../portfolio/options.ts";
import type { Result } from "../portfolio/result.ts";
import { invariantsOf } from "../reasoning/interpret/invariants.ts";
import { sampleSteps } from "../reasoning/sample/forward.ts";
import { solveStep } from "../reasoning/step.ts";
import { withContext } from "../runtime/context.ts";
import { within, type Context } from "../smt/solver.ts";
import { instrument, type Instrumented } from "../stages/dimension/instrument.ts";
import { problemOf } from "../stages/dimension/problem.ts";
import { dimensionCeilings } from "../stages/dimension/shape.ts";
import {
  argumentNames,
  ownNames,
  printStatement,
  readStatement,
  type Statement,
} from "../stages/dimension/statement.ts";
import { not } from "../terms/build.ts";
import type { Rational } from "../terms/rational.ts";
import type { Predicate, Term } from "../terms/term.ts";
import { freeVariables, substitute } from "../terms/walk.ts";
import { solve } from "./solve.ts";

export interface DimensionOptions extends Omit<SolveOptions, "hints"> {
  /** The name of the predicate to ask about, or `false`. Default: all of them, and `false`. */
  readonly predicate?: string;
}

/** Witnesses are over `instrumented`, in which `false` is the predicate `query`. */
interface Findings {
  readonly instrumented: Problem;
  readonly model?: Model;
  readonly derivation?: Derivation;
  /** Why the question is not settled. */
  readonly reason: string | null;
  readonly seconds: number;
}

export interface Relation {
  readonly predicate: string;
  /** The names that the statement gives to the arguments. The last is K, the dimension. */
  readonly arguments: readonly string[];
  readonly clp: string;
  readonly smtlib: string;
}

export interface DimensionReport extends Findings {
  /**
   * `exact`: `bound` is reached. `bounded`: it may not be the least. `empty`: nothing is derivable. `unbounded`: there
   * is no bound. `open`: neither a bound nor its absence was proved.
   */
  readonly status: "exact" | "bounded" | "empty" | "unbounded" | "open";
  /** Proved by `model`. */
  readonly bound: number | null;
  /** The dimension of `derivation`, the highest that was seen. */
  readonly reached: number | null;
  /** With `unbounded`: its proof over the problem's own clauses, as text for `check`. */
  readonly recurrence?: string;
  /** Proved by `model`, when there is no bound. */
  readonly relations: readonly Relation[];
}

export interface ClaimReport extends Findings {
  /** `proved` comes with a model, and `refuted` with the derivation of a fact that breaks the claim. */
  readonly status: "proved" | "refuted" | "unknown";
}

/** Whether a bound exists is undecidable, so the search has an end even when the user sets none. */
const DEFAULT_SECONDS = 20;
const DEFAULT_LAST_BOUND = 16;
/** Parts of the time: for sampling, kept back for the relations, and of the rest for the next question. */
const SAMPLING_PART = 0.25;
const RELATIONS_PART = 0.15;
const QUESTION_PART = 0.8;
const SAMPLING_STEPS = 150_000;
const SAMPLED_FACTS = 400;
const MOST_NAMES_LISTED = 20;

function sourcesOf(problem: Problem, name: string | undefined): Predicate[] {
  const all = [...problem.predicates, GOAL];
  if (name === undefined) return all;
  const found = all.find(each => [each.name, `|${each.name}|`, `${each.name}/${each.sorts.length}`].includes(name));
  if (found) return [found];
  const names = all.slice(0, 20).map(each => each.name);
  throw new UsageError(
    `there is no predicate ${name}; the clauses have ${names.join(", ")}${all.length > names.length ? ", …" : ""}`,
  );
}

function ask(question: Problem, options: DimensionOptions, timeout: number | undefined): Promise<Result> {
  return solve(question, { ...options, timeout, maxDimension: undefined, certify: true });
}

/** Finds the least k that bounds the dimension of every feasible derivation, and proves it both ways. */
export async function findDimension(problem: Problem, options: DimensionOptions = {}): Promise<DimensionReport> {
  const began = performance.now();
  const elapsed = (): number => (performance.now() - began) / 1000;
  validate(options);
  refuseUniversalPremise(problem);
  const { timeout = DEFAULT_SECONDS, signal, onProgress } = options;
  const sources = sourcesOf(problem, options.predicate);
  const stage = instrument(problem, { goal: true });
  const instrumented = problemOf(stage.system);
  const targets = sources.map(source => stage.predicates.get(source)!);
  const ceilings = dimensionCeilings(problem);
  const ceiling = sources.reduce((highest, source) => Math.max(highest, ceilings.get(source) ?? -1), -1);
  const last = options.maxDimension ?? (ceiling === Infinity ? DEFAULT_LAST_BOUND : ceiling);

  let derivation = await onThisThread({ ...options, timeout: timeout * SAMPLING_PART }, context =>
    sample(stage, targets, last + 1, context),
  );
  let reached = derivation ? dimensionOf(derivation) : -1;
  let reason = `no bound up to ${last}`;
  const branching = sources.filter(source => source !== GOAL && ceilings.get(source) === Infinity);
  const unbounded = await onThisThread({ ...options, timeout: timeout * SAMPLING_PART }, async context => {
    const found = await findUnbounded(problem, branching, context);
    return found && (await checkRecurrence(problem, found, context)).status === "valid" ? found : undefined;
  });
  // The bound −1 says that nothing is derivable. After a question that stays open, a looser bound may still be easy.
  for (let k = reached; !unbounded && k <= Math.min(last, reached + 2); k = Math.max(k + 1, reached)) {
    const seconds = (timeout * (1 - RELATIONS_PART) - elapsed()) * QUESTION_PART;
    if (seconds <= 0 || signal?.aborted) {
      reason = signal?.aborted ? abortReason(signal) : "timeout";
      break;
    }
    onProgress?.({ kind: "log", seconds: elapsed(), message: k < 0 ? "is anything derivable?" : `is ${k} a bound?` });
    const result = await ask(problemOf(boundedBy(stage, k, targets)), options, seconds);
    if (result.verdict === "sat") {
      const status = k < 0 ? "empty" : k === reached ? "exact" : "bounded";
      return {
        status,
        bound: k < 0 ? null : k,
        reached: derivation ? reached : null,
        relations: [],
        instrumented,
        model: result.model,
        derivation,
        reason: status === "bounded" ? reason : null,
        seconds: elapsed(),
      };
    }
    if (result.verdict === "unknown") {
      if (k === reached)
        reason = `${k < 0 ? "whether anything is derivable" : `whether ${k} is a bound`} is not known: ${result.reason}`;
      continue;
    }
    [derivation] = result.derivation!.premises;
    reached = dimensionOf(derivation);
    reason = `no bound up to ${last}`;
  }

  const growing = branching.map(source => stage.predicates.get(source)!);
  const related = await onThisThread({ ...options, timeout: timeout - elapsed() }, context =>
    findRelations(instrumented, growing, context),
  );
  return {
    status: unbounded ? "unbounded" : "open",
    recurrence: unbounded && printRecurrence(problem, unbounded),
    bound: null,
    reached: derivation ? reached : null,
    relations: [],
    ...related,
    instrumented,
    derivation,
    reason: unbounded ? null : reason,
    seconds: elapsed(),
  };
}

/** Undefined if the work runs out of time or gives up. */
async function onThisThread<T>(
  options: DimensionOptions,
  work: (context: Context) => Promise<T>,
): Promise<T | undefined> {
  try {
    return await withContext(options, work);
  } catch (error) {
    if (error instanceof OutOfBudget || error instanceof GaveUp) return undefined;
    throw error;
  }
}

/** The first checked derivation of the highest dimension that running the clauses forward meets, or of `enough`. It spares the first questions. */
async function sample(
  stage: Instrumented,
  targets: readonly Predicate[],
  enough: number,
  context: Context,
): Promise<Derivation | undefined> {
  const anything = problemOf(boundedBy(stage, -1, targets));
  const facts = await sampleSteps(anything, context, SAMPLED_FACTS, SAMPLING_STEPS);
  const height = (step: Step): number => Math.min(enough, Number((step.fact.at(-1) as Rational).num));
  const steps = targets.flatMap(target => facts.of(target));
  if (steps.length === 0) return undefined;
  const highest = steps.reduce((best, step) => (height(step) > height(best) ? step : best));
  const query = anything.clauses.find(
    clause => isQuery(clause) && clause.body[0].predicate === highest.clause.head.predicate,
  )!;
  const last = await solveStep(query, [highest], [], context);
  return last && (await checkDerivation(anything, last, context)).status === "valid" ? highest : undefined;
}

async function findRelations(
  instrumented: Problem,
  targets: readonly Predicate[],
  context: Context,
): Promise<{ relations: Relation[]; model: Model } | undefined> {
  if (targets.length === 0) return undefined;
  const support = await within(context, { seconds: context.budget.secondsLeft / 3 }, part =>
    invariantsOf(instrumented, part),
  );
  const { bounds, model } = await relationsOf(instrumented, targets, support ?? new Map(), context);
  const relations = [...bounds].flatMap(([predicate, formulas]) =>
    formulas.map(formula => ({
      predicate: predicate.name,
      arguments: argumentNames(predicate),
      ...printStatement(formula, predicate),
    })),
  );
  return relations.length > 0 && (await checkModel(instrumented, model, context)).status === "valid"
    ? { relations, model }
    : undefined;
}

/**
 * Proves or refutes that `claim` holds of every feasible derivation. It is an SMT-LIB term or a CLP constraint over K, the
 * dimension, a power such as 2^K, and the arguments, by their names in the clauses or as A, B, C, …
 * Throws UsageError if it cannot be read.
 */
export async function checkClaim(
  problem: Problem,
  claim: string,
  options: DimensionOptions = {},
): Promise<ClaimReport> {
  refuseUniversalPremise(problem);
  const stage = instrument(problem, { goal: true });
  const sources = sourcesOf(problem, options.predicate);
  // A claim on the arguments is about the predicate that is named, or the only one there is.
  const source = sources.length <= 2 ? sources[0] : GOAL;
  const subject = stage.predicates.get(source)!;
  const { formula, base } = statementOf(claim, problem, source, subject, sources.length > 2);
  const powers = base === undefined ? undefined : instrument(stage.system, { base });
  const extended = (predicate: Predicate): Predicate => powers?.predicates.get(predicate) ?? predicate;
  const measuresOf = (predicate: Predicate): Term[] =>
    parametersOf(extended(predicate)).slice(predicate.sorts.length - 1);

  const measures = measuresOf(subject);
  const isAboutAll = freeVariables([formula]).every(each => measures.includes(each));
  const violations = new Map(
    (isAboutAll ? sources.map(each => stage.predicates.get(each)!) : [subject]).map(target => [
      extended(target),
      not(
        substitute(
          formula,
          measuresOf(target).map((each, i) => [measures[i], each]),
        ),
      ),
    ]),
  );
  const { system } = powers ?? stage;
  const question = problemOf(forbid(system, [...violations.keys()], predicate => violations.get(predicate)!));
  const { verdict, model, derivation, reason, seconds } = await ask(question, options, options.timeout);
  if (verdict !== "unsat") {
    return {
      status: verdict === "sat" ? "proved" : "unknown",
      instrumented: problemOf(system),
      model,
      reason,
      seconds,
    };
  }
  const instrumented = problemOf(stage.system);
  const [fact] = derivation!.premises;
  return {
    status: "refuted",
    instrumented,
    derivation: powers ? withoutPower(fact, instrumented) : fact,
    reason,
    seconds,
  };
}

/** A derivation over the clauses of `instrumented` with one more argument, as one over `instrumented`. */
function withoutPower(derivation: Derivation, instrumented: Problem): Derivation {
  return mapSteps<Step>(derivation, (step, premises) => {
    const clause = instrumented.clauses[step.clause.id - 1];
    const values = new Map(variablesOf(clause).map(each => [each, step.values.get(each)!]));
    return { clause, premises, values, fact: step.fact.slice(0, -1) };
  });
}

function statementOf(
  claim: string,
  problem: Problem,
  source: Predicate,
  subject: Predicate,
  isAmbiguous: boolean,
): Statement {
  const own = ownNames(problem, source);
  try {
    return readStatement(claim, subject, signatureOf(problem), own);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const names = unique([...argumentNames(subject), ...own.keys()]).slice(0, MOST_NAMES_LISTED);
    const advice = isAmbiguous ? "without --predicate it may speak only of K" : `it may speak of ${names.join(", ")}`;
    throw new UsageError(`--claim: ${error.message} (${advice})`);
  }
}
