// The cone of influence of the queries, on clauses whose heads are computed from their bodies. Arguments outside it are
// forgotten with all conditions on them, so most steps of a program no longer change anything, and go.
import type { Budget } from "../../base/budget.ts";
import { cached } from "../../base/collections.ts";
import { postorder } from "../../base/graph.ts";
import { withLemmas, type Model } from "../../horn/model.ts";
import { GOAL, isQuery, type Atom, type Clause, type ClauseSystem } from "../../horn/system.ts";
import { and } from "../../terms/build.ts";
import type { Predicate, Term } from "../../terms/term.ts";
import { conjuncts, freeVariables } from "../../terms/walk.ts";
import { NewArguments } from "../arguments.ts";
import { detachedFrom } from "./detached.ts";
import { withoutSubsumed } from "./subsumed.ts";

/** What an argument depends on: the values that it is computed from, or also the tests that decide whether it changes. */
export type Dependence = "data" | "control";

export type Cone = ReadonlyMap<Predicate, ReadonlySet<number>>;

const NARROWEST_TYPE = 127n;

const knownVariables = new WeakMap<Term, readonly Term[]>();

function variablesIn(term: Term): readonly Term[] {
  return cached(knownVariables, term, () => freeVariables([term]));
}

/** Whether it looks like a bound that an unsigned machine type gives: 0 ≤ t, or t ≤ 2^n − 1. */
function isRange({ op, args: [low, high] }: Term): boolean {
  if (op !== "<=") return false;
  if (low.op === "number") return low.data.isZero;
  return high.op === "number" && high.data.num >= NARROWEST_TYPE && (high.data.num & (high.data.num + 1n)) === 0n;
}

function isAboutRanges(condition: Term): boolean {
  return (
    isRange(condition) ||
    (condition.op === "or" && condition.args.some(each => each.op === "and" && each.args.every(isRange)))
  );
}

/** The variables of the clause that the cone's arguments of its head depend on. */
function sourcesIn(clause: Clause, cone: Cone, dependence: Dependence): Set<Term> {
  const { head, body, constraint } = clause;
  const given = new Set(body.flatMap(atom => atom.args));
  const latest = new Set(postorder(body.at(-1)?.args ?? [], term => (term.op === "construct" ? term.args : [])));
  for (const each of body
    .slice(0, -1)
    .flatMap(atom => atom.args)
    .flatMap(variablesIn))
    latest.delete(each);
  const results = head.args.filter((_, i) => cone.get(head.predicate)!.has(i));
  const tests = conjuncts(constraint).filter(each => !isAboutRanges(each));
  const isDecisive = (test: Term): boolean => {
    if (dependence === "control") return isQuery(clause) || results.some(each => !given.has(each));
    // What comes before a query's last call is how the program gets there, and not what it asks.
    return isQuery(clause) && variablesIn(test).some(each => latest.has(each));
  };
  const sources = new Set([...results, ...tests.filter(isDecisive)].flatMap(variablesIn));
  for (let before = -1; before < sources.size;) {
    before = sources.size;
    const links = [...given].filter(arg => variablesIn(arg).some(each => sources.has(each)));
    for (const each of links.flatMap(variablesIn)) sources.add(each);
  }
  return sources;
}

export function coneOf(system: ClauseSystem, dependence: Dependence, budget: Budget): Cone {
  const cone = new Map([...system.predicates, GOAL].map(each => [each, new Set<number>()]));
  for (let before = -1; before < sizeOf(cone);) {
    before = sizeOf(cone);
    for (const clause of system.clauses) {
      const sources = sourcesIn(clause, cone, dependence);
      for (const { predicate, args } of clause.body) {
        budget.tick(4 * args.length);
        for (const [i, arg] of args.entries()) {
          const isAsked = isQuery(clause) && arg.op === "number";
          if (isAsked || variablesIn(arg).some(each => sources.has(each))) cone.get(predicate)!.add(i);
        }
      }
    }
  }
  return cone;
}

export function wholeCone(system: ClauseSystem): Cone {
  return new Map(system.predicates.map(each => [each, new Set(each.sorts.keys())]));
}

export function sizeOf(cone: Cone): number {
  return [...cone.values()].reduce((sum, positions) => sum + positions.size, 0);
}

/** Law: the result allows all that `old` allows, so its models come back. */
export function toCone(
  old: ClauseSystem,
  cone: Cone,
  budget: Budget,
): { system: ClauseSystem; modelBack: (model: Model) => Model } {
  const kept = <T>(item: T, position: number, predicate: Predicate): T[] =>
    cone.get(predicate)!.has(position) ? [item] : [];
  const changed = new NewArguments(old, kept);
  const narrowed = (atom: Atom): Atom => changed.atom(atom, kept);
  const clauses = old.clauses.map(clause => {
    const body = clause.body.map(narrowed);
    const forgotten = new Set(clause.body.flatMap(atom => atom.args).flatMap(variablesIn));
    for (const each of body.flatMap(atom => atom.args).flatMap(variablesIn)) forgotten.delete(each);
    // A choice between joined paths holds all their conditions, so it stays, with the forgotten variables free.
    const isKept = (part: Term): boolean => part.op === "ite" || !variablesIn(part).some(each => forgotten.has(each));
    const conditions = conjuncts(clause.constraint).filter(isKept);
    const head = narrowed(clause.head);
    // A query may fail by conditions of its own.
    const anchors = isQuery(clause) ? conditions : [head, ...body].flatMap(atom => atom.args);
    const detached = detachedFrom(anchors, conditions, budget);
    return { ...clause, head, body, constraint: and(conditions.filter(each => !detached.has(each))) };
  });
  return {
    system: { predicates: changed.predicates, clauses: withoutSubsumed(clauses, budget) },
    modelBack: model => withLemmas(changed.modelBack(model, kept), model.lemmas),
  };
}
