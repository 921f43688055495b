// Redundant argument filtering in both directions (Leuschel and Sørensen, 1996).
import type { Budget } from "../../base/budget.ts";
import { cached, range } from "../../base/collections.ts";
import type { Step } from "../../horn/derivation.ts";
import { clausesByHead, type Clause, type ClauseSystem } from "../../horn/system.ts";
import { anyValue } from "../../terms/inhabitant.ts";
import type { Predicate, Term } from "../../terms/term.ts";
import { subterms } from "../../terms/walk.ts";
import type { Simplified } from "./pass.ts";
import { narrow, type Narrowing } from "./signature.ts";

function narrowings(
  system: ClauseSystem,
  needed: ReadonlyMap<Predicate, ReadonlySet<number>>,
): Map<Predicate, Narrowing> {
  const shrinking = system.predicates.filter(predicate => needed.get(predicate)!.size < predicate.sorts.length);
  return new Map(
    shrinking.map(predicate => [
      predicate,
      { kept: range(predicate.sorts.length).filter(i => needed.get(predicate)!.has(i)) },
    ]),
  );
}

/** Drops the arguments that no clause reads, except to compute other such arguments. */
export function dropUnusedArguments(old: ClauseSystem, budget: Budget): Simplified | undefined {
  const needed = new Map(old.predicates.map(predicate => [predicate, new Set<number>()]));
  const pending: [Predicate, number][] = [];
  const need = (place: [Predicate, number]): void => {
    const positions = needed.get(place[0])!;
    if (!positions.has(place[1])) pending.push(place);
    positions.add(place[1]);
  };
  /** For each clause, where each variable that is not read yet stands in the body, and the terms that are read. */
  const states = new Map<Clause, { places: Map<Term, [Predicate, number]>; seen: Set<Term> }>();
  const read = (clause: Clause, root: Term): void => {
    const state = states.get(clause);
    if (!state) return;
    const terms = [root];
    for (let term = terms.pop(); term && state.places.size > 0; term = terms.pop()) {
      budget.tick();
      const place = state.places.get(term);
      if (place) need(place);
      state.places.delete(term);
      if (term.args.length === 0 || state.seen.has(term)) continue;
      state.seen.add(term);
      for (const arg of term.args) terms.push(arg);
    }
    if (state.places.size === 0) states.delete(clause);
  };
  for (const clause of old.clauses) {
    const places = new Map<Term, [Predicate, number]>();
    const tested = [clause.constraint];
    for (const { predicate, args } of clause.body) {
      budget.tick(args.length);
      args.forEach((arg, i) => {
        if (arg.op === "var" && !places.has(arg)) return void places.set(arg, [predicate, i]);
        need([predicate, i]);
        tested.push(arg);
      });
    }
    if (places.size > 0) states.set(clause, { places, seen: new Set() });
    for (const term of tested) read(clause, term);
  }
  const definitions = clausesByHead(old);
  for (let place = pending.pop(); place; place = pending.pop()) {
    for (const clause of definitions.get(place[0]) ?? []) read(clause, clause.head.args[place[1]]);
  }
  return narrow(old, narrowings(old, needed));
}

const boundPositions = new WeakMap<Clause, number[]>();

/** The positions of the head that are not a variable found nowhere else in the clause. */
function constrainedPositions(clause: Clause): number[] {
  return cached(boundPositions, clause, () => {
    const { args } = clause.head;
    const elsewhere = new Set(
      subterms([clause.constraint, ...clause.body.flatMap(atom => atom.args), ...args.filter(arg => arg.op !== "var")]),
    );
    const once = new Set<Term>();
    for (const arg of args) (once.has(arg) ? elsewhere : once).add(arg);
    return range(args.length).filter(i => elsewhere.has(args[i]));
  });
}

/** Drops the arguments that every clause leaves free to take any value, such as the inputs of a transition system. */
export function dropFreeArguments(old: ClauseSystem, budget: Budget): Simplified | undefined {
  const needed = new Map(old.predicates.map(predicate => [predicate, new Set<number>()]));
  for (const clause of old.clauses) {
    const positions = needed.get(clause.head.predicate);
    if (positions && positions.size < clause.head.args.length)
      for (const i of constrainedPositions(clause)) positions.add(i);
    for (const { predicate, args } of clause.body) {
      budget.tick(args.length + 1);
      args.forEach((arg, i) => arg.op !== "var" && needed.get(predicate)!.add(i));
    }
  }
  const found = narrowings(old, needed);
  // Each use of a fact gets a copy of its step, with the values that this use wants.
  const premises = (clause: Clause, step: Step, given: Step[]): Step[] =>
    given.map((premise, k) => {
      const { predicate, args } = clause.body[k];
      if (!found.has(predicate)) return premise;
      const values = new Map(premise.values);
      const fact = premise.fact.map((value, i) => {
        const [wanted, free] = [args[i], premise.clause.head.args[i]];
        if (needed.get(predicate)!.has(i) || wanted.op !== "var" || free.op !== "var") return value;
        const chosen = step.values.get(wanted) ?? anyValue(wanted.sort);
        values.set(free, chosen);
        return chosen;
      });
      return { ...premise, fact, values };
    });
  return narrow(old, found, { premises });
}
