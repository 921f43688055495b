import { cached } from "../../base/collections.ts";
import type { Step } from "../../horn/derivation.ts";
import { instantiate, type Model } from "../../horn/model.ts";
import { clausesByBody, isQuery, type Clause, type ClauseSystem } from "../../horn/system.ts";
import type { Solver } from "../../smt/solver.ts";
import { and, implies, or } from "../../terms/build.ts";
import type { Assignment } from "../../terms/evaluate.ts";
import { BOOL } from "../../terms/sort.ts";
import { TRUE, variable, type Predicate, type Term, type Variable } from "../../terms/term.ts";
import { copyClause, newPlace, sizeOf, stepOf, type Copy, type Gauge, type Place } from "./copy.ts";

/** A clause that may derive the fact at a level. It does when `taken` is true. */
export interface Move {
  readonly copy: Copy;
  readonly taken: Variable;
  readonly from?: Place;
}

export interface Level {
  readonly places: ReadonlyMap<Predicate, Place>;
  readonly moves: ReadonlyMap<Predicate, readonly Move[]>;
}

/**
 * The runs of a linear system, unrolled forwards into a solver: an active place of level i holds a fact that is derived
 * in i + 1 steps. With `inside`, a run may instead start at level 0 from any fact, or at any level from a clause without
 * a body, and moves only from facts that satisfy `inside`: that is the step of k-induction together with its base.
 */
export class Chain {
  readonly levels: Level[] = [];
  readonly copies: Copy[] = [];
  private readonly users: Map<Predicate, Clause[]>;
  private readonly starts: readonly Clause[];

  constructor(
    system: ClauseSystem,
    private readonly solver: Solver,
    private readonly gauge: Gauge,
    private readonly inside?: Model,
  ) {
    this.users = clausesByBody(system);
    this.starts = system.clauses.filter(clause => clause.body.length === 0);
    if (inside)
      this.levels.push({
        places: new Map(system.predicates.map(predicate => [predicate, newPlace(predicate)])),
        moves: new Map(),
      });
  }

  get last(): Level {
    return this.levels[this.levels.length - 1];
  }

  /** Offers a further linear clause to the levels that are yet to come. */
  addClause(clause: Clause): void {
    cached(this.users, clause.body[0].predicate, (): Clause[] => []).push(clause);
  }

  extend(): Level {
    this.gauge.charge();
    this.levels.push(this.next(clause => !isQuery(clause)));
    return this.last;
  }

  /** The level that a query would make after the last one. */
  queries(): Level {
    return this.next(isQuery);
  }

  /** The last step of the model's run, which ends in `end`: the last level, or the one after it. */
  run(model: Assignment, end: Level): Step {
    const levels = end === this.last ? this.levels : [...this.levels, end];
    let place = [...end.places.values()].find(each => model.get(each.active) === true);
    const copies: Copy[] = [];
    for (let i = levels.length - 1; place && levels[i].moves.size > 0; i--) {
      const move: Move = levels[i].moves.get(place.predicate)!.find(each => model.get(each.taken) === true)!;
      copies.push(move.copy);
      place = move.from;
    }
    return copies.reduceRight((premises: Step[], copy) => [stepOf(copy, model, premises)], [])[0];
  }

  private next(wanted: (clause: Clause) => boolean): Level {
    const places = new Map<Predicate, Place>();
    const moves = new Map<Predicate, Move[]>();
    const add = (clause: Clause, from?: Place): void => {
      if (!wanted(clause)) return;
      this.gauge.add(sizeOf(clause) + 1);
      const { predicate } = clause.head;
      const copy = copyClause(
        clause,
        cached(places, predicate, () => newPlace(predicate)).args,
        from ? [from.args] : [],
      );
      const taken = variable("taken", BOOL);
      const allowed = from && instantiate(this.inside?.get(from.predicate) ?? TRUE, from);
      this.solver.assert(implies(taken, and([from?.active ?? TRUE, allowed ?? TRUE, copy.formula])));
      this.copies.push(copy);
      cached(moves, predicate, (): Move[] => []).push({ copy, taken, from });
    };
    if (this.levels.length === 0 || this.inside) for (const clause of this.starts) add(clause);
    for (const from of this.last?.places.values() ?? [])
      for (const clause of this.users.get(from.predicate) ?? []) add(clause, from);
    for (const place of places.values())
      this.solver.assert(implies(place.active, or(moves.get(place.predicate)!.map(move => move.taken))));
    return { places, moves };
  }
}

/** That some place of the level holds a fact. */
export function isReached(level: Level): Term {
  return or([...level.places.values()].map(place => place.active));
}
