import { cached } from "../base/collections.ts";
import type { Step } from "../horn/derivation.ts";
import { instantiate, type Model } from "../horn/model.ts";
import { clausesByBody, isQuery, type Clause, type ClauseSystem } from "../horn/system.ts";
import type { Solver } from "../smt/solver.ts";
import { and, implies, or } from "../terms/build.ts";
import type { Assignment } from "../terms/evaluate.ts";
import { BOOL } from "../terms/sort.ts";
import { TRUE, variable, type Predicate, type Variable } from "../terms/term.ts";
import { copyClause, newPlace, stepOf, type Copy, type Place } from "./copy.ts";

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
 * The runs of a linear system, unrolled forwards into a solver: level i holds a fact that is derived in i + 1 steps.
 * With `anywhere`, level 0 holds any fact at all.
 */
export class Chain {
  readonly levels: Level[] = [];
  private readonly users: Map<Predicate, Clause[]>;
  /** Terms added so far, as a measure of work. */
  size = 0;

  constructor(private readonly system: ClauseSystem, private readonly solver: Solver, private readonly anywhere = false) {
    this.users = clausesByBody(system);
  }

  get last(): Level {
    return this.levels[this.levels.length - 1];
  }

  /** Adds a level, and asserts that the run reaches it. Shorter runs are lost, so ask about them first. */
  extend(): Level {
    let level: Level;
    if (this.levels.length === 0 && this.anywhere) {
      level = { places: new Map(this.system.predicates.map(predicate => [predicate, newPlace(predicate)])), moves: new Map() };
    } else {
      level = this.next(clause => !isQuery(clause));
    }
    this.solver.assert(or([...level.places.values()].map(place => place.active)));
    this.levels.push(level);
    return level;
  }

  /** The level that a query would make after the last one. It constrains nothing until its place is assumed active. */
  queries(): Level {
    return this.next(isQuery);
  }

  /** Asserts that the fact at `level` satisfies the formula of its predicate. */
  restrict(level: Level, formulas: Model): void {
    for (const place of level.places.values()) this.solver.assert(implies(place.active, instantiate(formulas.get(place.predicate) ?? TRUE, place)));
  }

  /** The steps of the model's run, first to last. It ends in `end`, which is the last level or the one after it. */
  run(model: Assignment, end: Level): Step[] {
    const levels = end === this.last ? this.levels : [...this.levels, end];
    let place = [...end.places.values()].find(each => model.get(each.active) === true);
    const copies: Copy[] = [];
    for (let i = levels.length - 1; place; i--) {
      const move: Move = levels[i].moves.get(place.predicate)!.find(each => model.get(each.taken) === true)!;
      copies.push(move.copy);
      place = move.from;
    }
    const steps: Step[] = [];
    for (const copy of copies.reverse()) steps.push(stepOf(copy, model, steps.slice(-1)));
    return steps;
  }

  private next(wanted: (clause: Clause) => boolean): Level {
    const places = new Map<Predicate, Place>();
    const moves = new Map<Predicate, Move[]>();
    const add = (clause: Clause, from?: Place): void => {
      if (!wanted(clause)) return;
      const { predicate } = clause.head;
      const copy = copyClause(clause, cached(places, predicate, () => newPlace(predicate)).args, from ? [from.args] : []);
      const taken = variable("taken", BOOL);
      this.solver.assert(implies(taken, and([from?.active ?? TRUE, copy.formula])));
      this.size += copy.variables.length + 1;
      cached(moves, predicate, (): Move[] => []).push({ copy, taken, from });
    };
    if (this.levels.length === 0) for (const clause of this.system.clauses) if (clause.body.length === 0) add(clause);
    for (const from of this.last?.places.values() ?? []) for (const clause of this.users.get(from.predicate) ?? []) add(clause, from);
    for (const place of places.values()) this.solver.assert(implies(place.active, or(moves.get(place.predicate)!.map(move => move.taken))));
    return { places, moves };
  }
}
