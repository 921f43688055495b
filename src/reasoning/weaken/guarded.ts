// The template "under this guard, some of these facts and any linear equations".
import { cached, unique } from "../../base/collections.ts";
import type { ClauseSystem } from "../../horn/system.ts";
import type { Vector } from "../../polyhedra/vector.ts";
import type { Context } from "../../smt/solver.ts";
import { and, implies, not } from "../../terms/build.ts";
import type { Evaluator } from "../../terms/evaluate.ts";
import { comparisonTerm } from "../../terms/linear.ts";
import type { Rational } from "../../terms/rational.ts";
import { FALSE, TRUE, type Predicate, type Term } from "../../terms/term.ts";
import { AffineHull, formOfRow, pointOf } from "../hull.ts";
import type { Candidates } from "./houdini.ts";
import { weaken, type Template } from "./weaken.ts";

/** All over the parameters of one predicate. */
export interface Guess {
  readonly guard: Term;
  readonly facts: readonly Term[];
  /** The numeric terms among which equations are sought. */
  readonly dimensions: readonly Term[];
}

export class Guarded implements Template {
  /** What holds under the guard. That is `false` while no state satisfies it. */
  consequences: readonly Term[] = [FALSE];
  private hull: AffineHull | undefined;
  private alive: readonly Term[];
  private formula: Term;
  private readonly equations = new WeakMap<Vector, Term>();

  constructor(readonly guess: Guess) {
    this.alive = guess.facts;
    this.formula = not(guess.guard);
  }

  facts(): readonly Term[] {
    return [this.formula];
  }

  /** What cannot be evaluated counts against a fact. */
  include(state: Evaluator): boolean {
    const { guard, dimensions } = this.guess;
    if (this.formula === TRUE || state(guard) === false) return false;
    const values = dimensions.map(each => state(each));
    if (values.includes(undefined)) return false;
    const point = pointOf(values as Rational[]);
    const grown = this.hull?.include(point) ?? true;
    this.hull ??= new AffineHull(point);
    const kept = this.alive.filter(fact => state(fact) === true);
    if (!grown && kept.length === this.alive.length) return false;
    this.alive = kept;
    const equation = (row: Vector): Term => comparisonTerm({ form: formOfRow(row, dimensions), relation: "=" });
    this.consequences = [...this.hull.rows.map(row => cached(this.equations, row, () => equation(row))), ...kept];
    this.formula = implies(guard, and(this.consequences));
    return true;
  }

  discard(facts: ReadonlySet<Term>): void {
    if (!facts.has(this.formula)) return;
    this.consequences = [];
    this.formula = TRUE;
  }
}

/** For each guard of a predicate, what holds under it. */
export type Findings = ReadonlyMap<Term, readonly Term[]>;
export type GuardedInvariants = ReadonlyMap<Predicate, Findings>;

export function implicationsOf(invariants: GuardedInvariants): Candidates {
  const lemmas = (findings: Findings): Term[] =>
    [...findings].flatMap(([guard, facts]) => facts.map(fact => implies(guard, fact)));
  return new Map([...invariants].map(([predicate, findings]) => [predicate, lemmas(findings)]));
}

/** Adds to the `known` invariants. Law: if those satisfy every clause but the queries, so does the result. */
export async function guardedInvariants(
  system: ClauseSystem,
  guesses: (predicate: Predicate) => readonly Guess[],
  known: GuardedInvariants,
  context: Context,
): Promise<GuardedInvariants> {
  const formulaOf = (findings: Findings): Term =>
    and([...findings].map(([guard, facts]) => implies(guard, and(facts))));
  const templates = new Map(system.predicates.map(each => [each, guesses(each).map(guess => new Guarded(guess))]));
  await weaken(system, templates, context, new Map([...known].map(([each, findings]) => [each, formulaOf(findings)])));
  return new Map(
    [...templates].map(([predicate, parts]) => {
      const findings = new Map(known.get(predicate));
      for (const { guess, consequences } of parts)
        findings.set(guess.guard, unique([...(findings.get(guess.guard) ?? []), ...consequences]));
      return [predicate, findings];
    }),
  );
}
