// The strongest invariant of the form "under each guard, some of these facts and any linear equations". As in Houdini,
// a state that a clause derives and the invariant lacks weakens it, until there is none.
import { unique } from "../../base/collections.ts";
import { GaveUp } from "../../base/errors.ts";
import { dependencyOrder } from "../../horn/dependencies.ts";
import { parametersOf } from "../../horn/model.ts";
import { GOAL, clausesByBody, clausesByHead, type Atom, type Clause, type ClauseSystem } from "../../horn/system.ts";
import type { Candidates } from "../../reasoning/houdini.ts";
import { withSolver, type Context } from "../../smt/solver.ts";
import { and, eq, implies, not } from "../../terms/build.ts";
import { completingEvaluator, type Evaluator } from "../../terms/evaluate.ts";
import type { Rational } from "../../terms/rational.ts";
import { FALSE, TRUE, type Predicate, type Term } from "../../terms/term.ts";
import { substitution } from "../../terms/walk.ts";
import { AffineHull } from "./hull.ts";

const STEPS_PER_GUARD = 8;

/** All over the parameters of one predicate. */
export interface Template {
  readonly guard: Term;
  readonly facts: readonly Term[];
  /** The numeric parameters among which equations are sought. */
  readonly dimensions: readonly Term[];
}

/** For each guard of a predicate, what holds under it. That is `false` if no state satisfies the guard. */
export type Findings = ReadonlyMap<Term, readonly Term[]>;
export type Invariants = ReadonlyMap<Predicate, Findings>;

export function lemmasOf(invariants: Invariants): Candidates {
  const lemmas = (findings: Findings): Term[] =>
    [...findings].flatMap(([guard, facts]) => facts.map(fact => implies(guard, fact)));
  return new Map([...invariants].map(([predicate, findings]) => [predicate, lemmas(findings)]));
}

class GuardedFacts {
  /** Undefined while no state satisfies the guard. */
  private hull: AffineHull | undefined;
  private facts: readonly Term[];
  formula: Term;

  constructor(readonly template: Template) {
    this.facts = template.facts;
    this.formula = not(template.guard);
  }

  get consequences(): Term[] {
    return this.hull ? [...this.hull.equations, ...this.facts] : [FALSE];
  }

  /** Tells whether the state was outside. What cannot be evaluated counts against a fact. */
  include(state: Evaluator): boolean {
    if (this.formula === TRUE || state(this.template.guard) === false) return false;
    const point = (dimension: Term): Rational => state(dimension) as Rational;
    const grown = this.hull?.include(point) ?? true;
    this.hull ??= new AffineHull(this.template.dimensions, point);
    const kept = this.facts.filter(fact => state(fact) === true);
    if (!grown && kept.length === this.facts.length) return false;
    this.facts = kept;
    this.formula = implies(this.template.guard, and(this.consequences));
    return true;
  }
}

interface State {
  readonly known: ReadonlyMap<Predicate, Term>;
  readonly parts: ReadonlyMap<Predicate, readonly GuardedFacts[]>;
}

/** Adds to the `known` invariants. Law: if those satisfy every clause but the queries, so does the result. */
export async function guardedInvariants(
  system: ClauseSystem,
  templates: (predicate: Predicate) => readonly Template[],
  known: Invariants,
  context: Context,
): Promise<Invariants> {
  const formulaOf = (findings: Findings): Term =>
    and([...findings].map(([guard, facts]) => implies(guard, and(facts))));
  const state = {
    known: new Map([...known].map(([predicate, findings]) => [predicate, formulaOf(findings)])),
    parts: new Map(system.predicates.map(each => [each, templates(each).map(one => new GuardedFacts(one))])),
  };
  const definitions = clausesByHead(system);
  const users = clausesByBody(system);
  for (const { predicates } of dependencyOrder(system)) {
    const members = new Set(predicates);
    members.delete(GOAL);
    const clauses = [...members].flatMap(predicate => definitions.get(predicate) ?? []);
    const isEntry = (clause: Clause): boolean => !clause.body.some(atom => members.has(atom.predicate));
    const pending = new Set([...clauses.filter(isEntry), ...clauses]);
    for (const clause of pending) {
      pending.delete(clause);
      if (!(await weaken(clause, state, context))) continue;
      for (const user of users.get(clause.head.predicate) ?? [])
        if (user !== clause && members.has(user.head.predicate)) pending.add(user);
    }
  }
  return new Map(
    [...state.parts].map(([predicate, parts]) => {
      const findings = new Map(known.get(predicate));
      for (const { template, consequences } of parts)
        findings.set(template.guard, unique([...(findings.get(template.guard) ?? []), ...consequences]));
      return [predicate, findings];
    }),
  );
}

/** Says formulas over the parameters of the atom's predicate of its arguments. */
export function saidOf(atom: Atom, context: Context): (formula: Term) => Term {
  return substitution(
    parametersOf(atom.predicate).map((each, i) => [each, atom.args[i]]),
    context.budget,
  );
}

/** Weakens the head until the clause holds. Tells whether it had to. */
function weaken(clause: Clause, state: State, context: Context): Promise<boolean> {
  const { predicate, args } = clause.head;
  const formulaOf = (each: Predicate): Term => and(state.parts.get(each)!.map(part => part.formula));
  const loops = clause.body.filter(atom => atom.predicate === predicate).map(atom => saidOf(atom, context));
  return withSolver(context, async solver => {
    // The head's arguments are named by the parameters, so that a model is a state.
    solver.assert(and([clause.constraint, ...parametersOf(predicate).map((each, i) => eq(each, args[i]))]));
    for (const atom of clause.body) {
      const say = saidOf(atom, context);
      solver.assert(say(state.known.get(atom.predicate) ?? TRUE));
      if (atom.predicate !== predicate) solver.assert(say(formulaOf(atom.predicate)));
    }
    for (let changed = false; ; changed = true) {
      const formula = formulaOf(predicate);
      const outcome = await solver.check([...loops.map(say => say(formula)), not(formula)], context.budget);
      if (outcome.status === "unsat") return changed;
      if (outcome.status === "unknown") throw new GaveUp(outcome.reason);
      const evaluate = completingEvaluator(outcome.model);
      const parts = state.parts.get(predicate)!;
      context.budget.tick(parts.length * STEPS_PER_GUARD);
      if (parts.filter(part => part.include(evaluate)).length === 0) throw new GaveUp("a state cannot be evaluated");
    }
  });
}
