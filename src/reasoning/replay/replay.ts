// Turns another solver's refutation into a derivation over our clauses. Only its ground facts are used, as waypoints:
// its rules are rewritten, and it may have inlined predicates or sliced arguments away.
import { cached, groupBy, unique } from "../../base/collections.ts";
import { postorder } from "../../base/graph.ts";
import { solveStep } from "../step.ts";
import { dependencyOrder } from "../../horn/dependencies.ts";
import { shareSteps, type Derivation, type Step } from "../../horn/derivation.ts";
import { GOAL, clausesByHead, type Clause, type ClauseSystem } from "../../horn/system.ts";
import type { Context } from "../../smt/solver.ts";
import { and, eq, or } from "../../terms/build.ts";
import { equalValues, evaluator, type Value } from "../../terms/evaluate.ts";
import { FALSE, TRUE, type Predicate, type Term, type Variable } from "../../terms/term.ts";
import { resolveGap } from "./resolution.ts";
import { Unfounded, fillGap, type Gap } from "./unfolding.ts";
import { asValue } from "../values.ts";

/** A fact that a solver claims to have derived. Claims form a shared graph. */
export interface Claim {
  readonly predicate: Predicate;
  /** Closed terms, or undefined for a value that could not be read. If there are fewer than the predicate has arguments, they are a subsequence of those. */
  readonly args: readonly (Term | undefined)[];
  readonly premises: readonly Claim[];
}

/** With more candidates than this, one query about all clauses is cheaper than a query about each. */
const MAX_CANDIDATES = 4;

/** That `values` is a subsequence of `args`. `matched[j]` says so of the first j values and the arguments seen so far. */
function subsequence(values: Claim["args"], args: readonly Term[]): Term {
  const matched = [TRUE, ...values.map(() => FALSE)];
  args.forEach((arg, i) => {
    for (let j = Math.min(i, values.length - 1); j >= Math.max(0, i - (args.length - values.length)); j--) {
      const value = values[j] ?? arg;
      if (value.sort === arg.sort) matched[j + 1] = or([matched[j + 1], and([matched[j], eq(arg, value)])]);
    }
  });
  return matched[values.length];
}

/** The likely ways to give each body atom one of the steps. Spacer lists premises in the body's order or its reverse. */
function arrangements(clause: Clause, steps: readonly Step[]): Step[][] {
  const orders =
    unique(clause.body.map(atom => atom.predicate)).length < clause.body.length ? [steps, steps.toReversed()] : [steps];
  return orders.flatMap(order => {
    const available = groupBy(order, step => step.clause.head.predicate);
    const chosen = clause.body.map(({ predicate }) => {
      const queue = available.get(predicate) ?? [];
      return queue.length > 1 ? queue.shift() : queue[0];
    });
    return chosen.includes(undefined) ? [] : [chosen as Step[]];
  });
}

/** False if the arguments alone show that the clause does not apply. */
function mayApply(clause: Clause, premises: readonly Step[], fact: readonly (Value | undefined)[]): boolean {
  const facts = [fact, ...premises.map(premise => premise.fact)];
  const pinned = [clause.head, ...clause.body].flatMap((atom, i) =>
    atom.args.flatMap((arg, j): [Term, Value][] => (facts[i][j] === undefined ? [] : [[arg, facts[i][j]]])),
  );
  const evaluate = evaluator(new Map(pinned.filter((pair): pair is [Variable, Value] => pair[0].op === "var")));
  const differs = ([arg, value]: [Term, Value]): boolean => equalValues(evaluate(arg) ?? value, value) === false;
  return !pinned.some(differs) && evaluate(clause.constraint) !== false;
}

/** Undefined if arguments were sliced away. */
function factOf({ predicate: { sorts }, args }: Claim): (Value | undefined)[] | undefined {
  return args.length === sorts.length ? args.map((arg, i) => asValue(arg, sorts[i])) : undefined;
}

/** The claim as a single step, which is the common case and often needs no solver. */
async function directStep(
  claim: Claim,
  given: readonly Step[],
  clauses: readonly Clause[],
  context: Context,
): Promise<Step | undefined> {
  const fact = factOf(claim);
  if (!fact) return undefined;
  const candidates = clauses.flatMap(clause =>
    arrangements(clause, given)
      .filter(premises => mayApply(clause, premises, fact))
      .map(premises => ({ clause, premises })),
  );
  context.budget.tick(clauses.length);
  candidates.sort((a, b) => b.premises.length - a.premises.length);
  for (const { clause, premises } of candidates.slice(0, MAX_CANDIDATES)) {
    const step = await solveStep(clause, premises, fact, context);
    if (step) return step;
  }
  return undefined;
}

/**
 * A counterexample of `system` through the claimed facts, of which `last` are those that refute a query.
 * Claims may be wrong: every step is derived anew. Throws Unfounded if one is, and GaveUp if the solver cannot tell.
 */
export async function replay(system: ClauseSystem, last: readonly Claim[], context: Context): Promise<Derivation> {
  const goal: Claim = { predicate: GOAL, args: [], premises: last };
  const claims = postorder([goal], claim => claim.premises);
  const definitions = clausesByHead(system);
  const claimed = new Set(claims.map(claim => claim.predicate));
  let recursive: Set<Predicate> | undefined;
  const eager = (predicate: Predicate): boolean => {
    recursive ??= new Set(
      dependencyOrder(system).flatMap(component => (component.recursive ? component.predicates : [])),
    );
    return !claimed.has(predicate) && !recursive.has(predicate);
  };

  const steps = new Map<Claim, Step>();
  const known = new Map<Predicate, Map<string, Step>>();
  for (const claim of claims) {
    await context.budget.breathe();
    const { predicate } = claim;
    const facts = cached(known, predicate, () => new Map<string, Step>());
    const key = claim.args.map(arg => arg?.id).join(" ");
    const given = claim.premises.map(premise => steps.get(premise)!);
    const gap: Gap = {
      predicate,
      demand: args => subsequence(claim.args, args),
      known: factOf(claim) ?? [],
      given: unique(given),
      definitions,
      eager,
    };
    const step =
      facts.get(key) ??
      (await directStep(claim, given, definitions.get(predicate) ?? [], context)) ??
      (await resolveGap(gap, context)) ??
      (await fillGap(gap, context));
    if (!step) throw new Unfounded(`no clause derives its fact about ${predicate.name}`);
    if (!claim.args.includes(undefined)) facts.set(key, step);
    steps.set(claim, step);
  }
  return shareSteps(steps.get(goal)!);
}
