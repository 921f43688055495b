// P≤k as linear clauses, after Kafle, Gallagher and Ganty, "Solving non-linear Horn clauses using a linear Horn clause
// solver" (2016). A predicate is a stack of atoms p[d] that are all derivable, and a clause replaces the top one by a
// body. The lower children go on top, so a stack never holds more than (r − 1)·k + 1 atoms.
import { Budget } from "../../base/budget.ts";
import { cached, range } from "../../base/collections.ts";
import { stepsOf, type Derivation, type Step } from "../../horn/derivation.ts";
import { GOAL, GOAL_ATOM, clausesByHead, variablesOf, type Clause, type ClauseSystem } from "../../horn/system.ts";
import { anyValue } from "../../terms/inhabitant.ts";
import type { Sort } from "../../terms/sort.ts";
import { variable, type Predicate, type Variable } from "../../terms/term.ts";
import { admit, type BuildOptions } from "./copies.ts";
import { dimensionCeilings, leastDimensions } from "./shape.ts";

/** A predicate of the linear form: it says that `top[level]` is derivable, and so is the stack `rest`, if there is one. */
export interface StackPredicate {
  readonly predicate: Predicate;
  readonly top: Predicate;
  readonly level: number;
  readonly rest?: Predicate;
}

export interface Linearized {
  readonly system: ClauseSystem;
  readonly stacks: readonly StackPredicate[];
  /** Law: a counterexample of `system` gives one of the old system, of dimension at most k. */
  derivationBack(derivation: Derivation): Derivation;
}

/** The atom `top[level]` over a shorter stack. Equal stacks are one object. */
interface Stack {
  readonly top: Predicate;
  readonly level: number;
  readonly rest?: Stack;
  readonly height: number;
  readonly arity: number;
  /** The stacks that have this one as their rest, by top and level. */
  readonly above: Map<Predicate, Stack[]>;
}

/** A stack's name lists its atoms up to this height, and is a number beyond. */
const TALLEST_NAMED_STACK = 6;

/** Law: the result is linear, and has a counterexample exactly when `old` has one of dimension at most k. */
export function linearize(old: ClauseSystem, k: number, options: BuildOptions = {}): Linearized {
  const { budget = new Budget() } = options;
  const definitions = clausesByHead(old);
  const least = leastDimensions(old, budget);
  const ceilings = dimensionCeilings(old, budget);
  const bottom = new Map<Predicate, Stack[]>();
  const predicates = new Map<Stack, Predicate>();
  const sources = new Map<Clause, { clause: Clause; order: readonly number[] }>();
  const carried = new Map<Sort, Variable[]>();
  let size = 0;

  const push = (top: Predicate, wanted: number, rest: Stack | undefined): Stack => {
    const level = Math.min(wanted, ceilings.get(top)!);
    const height = (rest?.height ?? 0) + 1;
    const arity = top.sorts.length + (rest?.arity ?? 0);
    return (cached(rest?.above ?? bottom, top, (): Stack[] => [])[level] ??= {
      top,
      level,
      rest,
      height,
      arity,
      above: new Map(),
    });
  };
  const predicateOf = (stack: Stack): Predicate =>
    cached(predicates, stack, () => {
      const atoms: Stack[] = [];
      for (let each: Stack | undefined = stack; each; each = each.rest) atoms.push(each);
      const name =
        stack.height > TALLEST_NAMED_STACK
          ? `stack${predicates.size}`
          : atoms.map(({ top, level }) => `${top.name}[${level}]`).join("&");
      return { name, sorts: atoms.flatMap(each => each.top.sorts) };
    });

  /** The children that may stand at level d while the others stand at d − 1. */
  const tallChildren = ({ body }: Clause, d: number): number[] => {
    const floors = body.map(atom => least.get(atom.predicate) ?? Infinity);
    const forced = range(body.length).filter(i => floors[i] >= d);
    if (forced.length > 0) return forced.length === 1 && floors[forced[0]] === d ? forced : [];
    // A child that cannot reach d gains nothing by the choice, so one such choice stands for them all.
    const able = range(body.length).filter(i => ceilings.get(body[i].predicate)! >= d);
    return able.length > 0 ? able : [body.length - 1];
  };

  const expand = (head: Predicate, top: Predicate, level: number, rest: Stack | undefined): void => {
    const waiting = head.sorts
      .slice(top.sorts.length)
      .map((sort, i) => (cached(carried, sort, (): Variable[] => [])[i] ??= variable(`s${i}`, sort)));
    for (const clause of definitions.get(top) ?? []) {
      budget.tick(clause.body.length + 1);
      for (const j of clause.body.length === 0 ? [undefined] : tallChildren(clause, level)) {
        const order = j === undefined ? [] : [...range(clause.body.length).filter(i => i !== j), j];
        const next = order.reduceRight(
          (below: Stack | undefined, i) => push(clause.body[i].predicate, i === j ? level : level - 1, below),
          rest,
        );
        const work = head.sorts.length + (next ? next.arity + next.height : 0);
        budget.tick(1 + (work >> 2));
        admit(`the linear form of P<=${k}`, sources.size + 1, (size += work), options, "arguments");
        sources.set(
          {
            ...clause,
            head: head === GOAL ? GOAL_ATOM : { predicate: head, args: clause.head.args.concat(waiting) },
            body: next
              ? [{ predicate: predicateOf(next), args: order.flatMap(i => clause.body[i].args).concat(waiting) }]
              : [],
          },
          { clause, order },
        );
      }
    }
  };

  if (ceilings.has(GOAL)) expand(GOAL, GOAL, Math.min(k, ceilings.get(GOAL)!), undefined);
  for (const [{ top, level, rest }, predicate] of predicates) expand(predicate, top, level, rest);

  return {
    system: { predicates: [...predicates.values()], clauses: [...sources.keys()] },
    // A stack whose rest is never reached has a top without a tree.
    stacks: [...predicates].flatMap(([{ top, level, rest }, predicate]) =>
      rest && !predicates.has(rest) ? [] : [{ predicate, top, level, rest: rest && predicates.get(rest) }],
    ),
    derivationBack(derivation) {
      // Read from its leaf, the chain is a post-order walk: each step takes its premises off the stack.
      const finished: Step[] = [];
      for (const step of stepsOf(derivation)) {
        const { clause, order } = sources.get(step.clause)!;
        const premises = new Array<Step>(order.length);
        for (const position of order) premises[position] = finished.pop()!;
        const values = new Map(variablesOf(clause).map(each => [each, step.values.get(each) ?? anyValue(each.sort)]));
        finished.push({ clause, premises, values, fact: step.fact.slice(0, clause.head.args.length) });
      }
      return finished[0];
    },
  };
}
