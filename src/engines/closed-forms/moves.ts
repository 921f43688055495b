// A move is a linear clause that stands for some steps of the input, or for a loop of them.
import type { Budget } from "../../base/budget.ts";
import { unique } from "../../base/collections.ts";
import { dependencyOrder } from "../../horn/dependencies.ts";
import { parametersOf } from "../../horn/model.ts";
import {
  clausesByHead,
  mapTerms,
  renamed,
  termsOf,
  variablesOf,
  type Atom,
  type Clause,
  type ClauseSystem,
} from "../../horn/system.ts";
import { pathsOf, type Path } from "../../reasoning/paths.ts";
import { and, eq } from "../../terms/build.ts";
import { readAt } from "../../terms/lambda.ts";
import { comparisonOf, comparisonTerm, linearForm, linearTerm } from "../../terms/linear.ts";
import { TRUE, type Predicate, type Term, type Variable } from "../../terms/term.ts";
import { isSelect } from "../../terms/theories/arrays.ts";
import { conjuncts, freeVariables, freshCopy, rewrite, substitution } from "../../terms/walk.ts";

const MOST_VARIANTS = 64;

/** A step with terms for its values. A premise that is undefined is the step before it. */
export interface Tree {
  readonly clause: Clause;
  readonly values: readonly Term[];
  readonly premises: readonly (Tree | undefined)[];
}

export interface Loop {
  readonly predicate: Predicate;
  readonly counter: Variable;
  readonly count: Term;
  /** At the start of the round that the counter names. */
  readonly state: readonly Term[];
  readonly round: Plan;
}

export type Plan = readonly (Tree | Loop)[];

export interface Move {
  /** Its body has at most one atom, whose arguments are distinct variables. */
  readonly clause: Clause;
  readonly plan: Plan;
}

export function mapPlan(plan: Plan, change: (term: Term) => Term): Plan {
  const mapTree = ({ clause, values, premises }: Tree): Tree => ({
    clause,
    values: values.map(each => change(each)),
    premises: premises.map(each => each && mapTree(each)),
  });
  return plan.map(item =>
    "round" in item
      ? {
          ...item,
          count: change(item.count),
          state: item.state.map(each => change(each)),
          round: mapPlan(item.round, change),
        }
      : mapTree(item),
  );
}

/** The variables that the move chooses, those of its plan included. */
export function choicesOf({ clause, plan }: Move): Variable[] {
  const terms = termsOf(clause);
  const counters = (items: Plan): Term[] =>
    items.flatMap(item => ("round" in item ? [item.counter, ...counters(item.round)] : []));
  mapPlan(plan, term => terms[terms.push(term) - 1]);
  const bound = new Set([...(clause.body[0]?.args ?? []), ...counters(plan)]);
  return freeVariables(terms).filter(each => !bound.has(each));
}

/** Puts terms for variables, reads through writes, and gives sums and comparisons one form. */
export function putting(pairs: Iterable<readonly [Term, Term]>, budget: Budget): (term: Term) => Term {
  const put = substitution(pairs, budget);
  const memo = new Map<Term, Term>();
  const normal = (term: Term): Term => {
    const [first, second] = term.args;
    if (isSelect(term)) {
      const cell = readAt(first, second, budget);
      return cell === term ? term : rewrite(cell, normal, memo, budget);
    }
    if (term.op === "+") return linearTerm(linearForm(term), term.sort);
    const comparison = term.op === "not" ? undefined : comparisonOf(term);
    return comparison ? comparisonTerm(comparison) : term;
  };
  return term => rewrite(put(term), normal, memo, budget);
}

export function changed({ clause, plan }: Move, change: (term: Term) => Term): Move {
  return { clause: mapTerms(clause, change), plan: mapPlan(plan, change) };
}

/** One move and then the other, whose choices are new variables or what `choose` gives. */
export function followedBy(
  first: Move,
  second: Move,
  budget: Budget,
  choose: (choice: Variable) => Term = freshCopy,
): Move {
  const state = (second.clause.body[0]?.args ?? []).map((each, i) => [each, first.clause.head.args[i]] as const);
  const { clause, plan } = changed(
    second,
    putting([...state, ...choicesOf(second).map(each => [each, choose(each)] as const)], budget),
  );
  const constraint = and(unique(conjuncts(and([first.clause.constraint, clause.constraint]))));
  return { clause: { ...first.clause, head: clause.head, constraint }, plan: [...first.plan, ...plan] };
}

export function onPath({ plan }: Move, { clause, definitions }: Path, budget: Budget): Move {
  const put = (terms: Plan, definition: readonly [Term, Term]): Plan =>
    mapPlan(terms, substitution([definition], budget));
  return { clause, plan: definitions.reduce(put, plan) };
}

/** A move for each path of each clause. Calls of procedures without recursion are put in; a clause with other calls is left out. */
export function movesOf(system: ClauseSystem, budget: Budget): Move[] {
  const definitions = clausesByHead(system);
  const loopFree = new Set<Predicate>();
  for (const { predicates, recursive } of dependencyOrder(system)) {
    const calls = (definitions.get(predicates[0]) ?? []).flatMap(clause => clause.body);
    if (!recursive && calls.every(atom => loopFree.has(atom.predicate))) loopFree.add(predicates[0]);
  }
  /** The ways to derive the arguments by the clause, from `state` at its main atom. */
  const variantsOf = (
    source: Clause,
    args: readonly Term[],
    main: number,
    state: readonly Term[],
  ): { tree: Tree; formula: Term }[] => {
    budget.tick(10 * variablesOf(source).length + 10);
    const { clause, variables } = renamed(source);
    const links = (atom: Atom, terms: readonly Term[]): Term[] => atom.args.map((arg, i) => eq(arg, terms[i]));
    const formula = and([
      ...(main < 0 ? [] : links(clause.body[main], state)),
      ...links(clause.head, args),
      clause.constraint,
    ]);
    let variants = [{ tree: { clause: source, values: variables, premises: [] } as Tree, formula }];
    clause.body.forEach((atom, i) => {
      const callees =
        i === main
          ? [undefined]
          : (definitions.get(atom.predicate) ?? []).flatMap(each => variantsOf(each, atom.args, -1, []));
      variants = variants.flatMap(({ tree, formula }) =>
        callees.map(callee => ({
          tree: { ...tree, premises: [...tree.premises, callee?.tree] },
          formula: and([formula, callee?.formula ?? TRUE]),
        })),
      );
      variants = variants.slice(0, MOST_VARIANTS);
    });
    return variants;
  };
  return system.clauses.flatMap(source => {
    const recursive = source.body.filter(atom => !loopFree.has(atom.predicate));
    if (recursive.length > 1) return [];
    const main = source.body.indexOf(recursive[0] ?? source.body[0]);
    const fresh = ({ predicate }: Atom): Atom => ({ predicate, args: parametersOf(predicate).map(freshCopy) });
    const [head, body] = [fresh(source.head), main < 0 ? [] : [fresh(source.body[main])]];
    return variantsOf(source, head.args, main, body[0]?.args ?? []).flatMap(({ tree, formula }) => {
      const move = { clause: { ...source, head, body, constraint: formula }, plan: [tree] };
      return pathsOf(move.clause, budget).map(path => onPath(move, path, budget));
    });
  });
}
