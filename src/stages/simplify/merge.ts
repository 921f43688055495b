import type { Budget } from "../../base/budget.ts";
import { groupBy } from "../../base/collections.ts";
import { variablesOf, type Atom, type Clause, type ClauseSystem } from "../../horn/system.ts";
import { solveStep } from "../../reasoning/step.ts";
import { and, eq, or } from "../../terms/build.ts";
import { completingEvaluator, type Value } from "../../terms/evaluate.ts";
import { variable, type Predicate, type Term, type Variable } from "../../terms/term.ts";
import { conjuncts, substitution } from "../../terms/walk.ts";
import { profileOf, stepByStep, type Simplified, type StepBack } from "./pass.ts";

/** Past this size, a disjunction is harder on a solver than the clauses that it replaces. */
const LARGEST_MERGED = 20_000;

/**
 * Makes one clause, with a disjunction, of those that have the same predicates in the same places.
 * Only clauses for the predicates that `wanted` accepts are merged.
 */
export function mergeParallelClauses(
  old: ClauseSystem,
  budget: Budget,
  wanted: (head: Predicate) => boolean = () => true,
): Simplified | undefined {
  const numbers = new Map(old.predicates.map((predicate, i) => [predicate, i]));
  const shape = (clause: Clause): string =>
    [clause.head, ...clause.body].map(atom => numbers.get(atom.predicate)).join();
  const ways = new Map<Clause, StepBack>();
  const replacements = new Map<Clause, Clause[]>();
  budget.tick(old.clauses.length);
  for (const group of groupBy(
    old.clauses.filter(clause => wanted(clause.head.predicate) && !profileOf(clause).quantified),
    shape,
  ).values()) {
    if (group.length === 1 || group.reduce((sum, clause) => sum + profileOf(clause).size, 0) > LARGEST_MERGED) continue;
    const { clause, back } = merged(group, budget);
    ways.set(clause, back);
    group.forEach((member, i) => replacements.set(member, i === 0 ? [clause] : []));
  }
  if (ways.size === 0) return undefined;
  return {
    system: { predicates: old.predicates, clauses: old.clauses.flatMap(clause => replacements.get(clause) ?? clause) },
    modelBack: async model => model,
    derivationBack: stepByStep(ways),
    forward: model => model,
  };
}

/** A clause over the variables of the merged one. Its own other variables need no renaming, as ∃ distributes over ∨. */
interface Branch {
  readonly clause: Clause;
  readonly names: Map<Term, Variable>;
  readonly conditions: Term[];
}

/** A variable for each place, and in each branch either its name for that variable or an equation. */
function align(
  branches: readonly Branch[],
  argOf: (clause: Clause) => Term,
  pending: [Branch, Variable, Term][],
): Variable {
  const first = argOf(branches[0].clause);
  const shared = variable(first.op === "var" ? first.data : "x", first.sort);
  for (const branch of branches) {
    const arg = argOf(branch.clause);
    if (arg.op === "var" && !branch.names.has(arg)) branch.names.set(arg, shared);
    else pending.push([branch, shared, arg]);
  }
  return shared;
}

function merged(group: readonly Clause[], budget: Budget): { clause: Clause; back: StepBack } {
  const branches = group.map((clause): Branch => ({ clause, names: new Map(), conditions: [] }));
  const pending: [Branch, Variable, Term][] = [];
  const body = group[0].body.map(({ predicate, args }, k): Atom => ({
    predicate,
    args: args.map((_, i) => align(branches, clause => clause.body[k].args[i], pending)),
  }));
  // An argument that every branch copies from one place stays a copy, for the passes over arguments to see.
  const copied = (i: number): Term | undefined => {
    const [first, ...rest] = branches.map(({ clause, names }) =>
      clause.head.args[i].op === "var" ? names.get(clause.head.args[i]) : clause.head.args[i],
    );
    return first?.args.length === 0 && rest.every(other => other === first) ? first : undefined;
  };
  const args = group[0].head.args.map((_, i) => copied(i) ?? align(branches, clause => clause.head.args[i], pending));

  const renamings = new Map(branches.map(branch => [branch, substitution(branch.names, budget)]));
  for (const [branch, shared, arg] of pending) branch.conditions.push(eq(shared, renamings.get(branch)!(arg)));
  const cases = branches.map(
    branch => new Set(branch.conditions.concat(conjuncts(renamings.get(branch)!(branch.clause.constraint)))),
  );
  const common = new Set([...cases[0]].filter(part => cases.every(parts => parts.has(part))));
  const alternatives = cases.map(parts => and([...parts].filter(part => !common.has(part))));
  const clause = {
    ...group[0],
    head: { predicate: group[0].head.predicate, args },
    body,
    constraint: and([...common, or(alternatives)]),
  };

  const back: StepBack = async (step, premises, context) => {
    const evaluate = completingEvaluator(step.values);
    const truths = alternatives.map(alternative => evaluate(alternative));
    const candidates = branches
      .filter((_, i) => truths[i] === true)
      .concat(branches.filter((_, i) => truths[i] === undefined));
    for (const { clause, names } of candidates) {
      const guess = new Map<Variable, Value>();
      for (const each of variablesOf(clause)) {
        const value = step.values.get(names.get(each) ?? each);
        if (value !== undefined) guess.set(each, value);
      }
      const found = await solveStep(clause, premises, step.fact, context, guess);
      if (found) return found;
    }
    return undefined;
  };
  return { clause, back };
}
