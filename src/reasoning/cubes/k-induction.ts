// k-induction for linear systems, ending in an ordinary inductive model.
//
// Let P be the facts that no query accepts, F(0) all facts, and F(j + 1) the initial facts together with the successors
// of F(j) ∩ P. If F(k) lies within P, the system is safe, but P need not be inductive. So P is strengthened by cubes:
// when a fact of the invariant steps into a cube that F(j) ∩ P avoids, projection gives a cube of such facts that
// F(j − 1) ∩ P avoids, and an unsatisfiable core widens it. The level falls each time, so this ends.
import { cached } from "../../base/collections.ts";
import { GaveUp } from "../../base/errors.ts";
import { instantiate, parametersOf, type Model } from "../../horn/model.ts";
import { clausesByHead, isQuery, type Clause, type ClauseSystem } from "../../horn/system.ts";
import { generalize, halved, refuterOf } from "../../smt/projection/generalize.ts";
import type { Context, Solver } from "../../smt/solver.ts";
import { and, not, or } from "../../terms/build.ts";
import { TRUE, type Predicate, type Term } from "../../terms/term.ts";
import { unknown, type Answer, type EngineContext } from "../engine.ts";
import { Chain } from "../unroll/chain.ts";
import { Gauge, copyClause, newPlace, type Place } from "../unroll/copy.ts";
import { cubeOf } from "./project.ts";

/** A conjunction over the parameters of a predicate, which no fact of F(level) ∩ P satisfies. */
interface Cube {
  readonly formula: Term;
  readonly level: number;
}

/** One clause in a solver of its own, from the parameters of its body's predicate to `head`. */
interface Transition {
  readonly clause: Clause;
  readonly solver: Solver;
  readonly formula: Term;
  readonly head: Place;
  /** How many cubes of the body's predicate the solver excludes. */
  excluded: number;
}

class Induction {
  private readonly solver: Solver;
  private readonly queries: Clause[];
  private readonly definitions: Map<Predicate, Clause[]>;
  private readonly transitions = new Map<Clause, Transition>();
  /** The complement of P. */
  private readonly bad = new Map<Predicate, Term[]>();
  private readonly cubes = new Map<Predicate, Cube[]>();
  private cubeCount = 0;
  private chain: Chain | undefined;
  /** Once the induction has succeeded: the cubes whose predecessors are not yet excluded, with the clause into each. */
  private obligations: { clause: Clause; cube: Cube; isBad: boolean }[] | undefined;

  constructor(
    private readonly system: ClauseSystem,
    private readonly context: Context,
  ) {
    this.solver = context.solver();
    this.definitions = clausesByHead(system);
    this.queries = system.clauses.filter(isQuery);
  }

  async run(): Promise<Answer> {
    const { context } = this;
    try {
      while (this.queries.length > 0) await this.projectQuery(context);
      while (!this.obligations) await this.deepen(context);
      while (this.obligations.length > 0) await this.strengthen(context);
      return { verdict: "sat", model: this.model() };
    } catch (error) {
      if (error instanceof GaveUp) return unknown(error.message);
      throw error;
    } finally {
      this.solver.close();
      for (const { solver } of this.transitions.values()) solver.close();
    }
  }

  private safe(predicate: Predicate): Term {
    return not(or(this.bad.get(predicate) ?? []));
  }

  private model(): Model {
    return new Map(
      this.system.predicates.map(predicate => [
        predicate,
        and([this.safe(predicate), ...(this.cubes.get(predicate) ?? []).map(cube => not(cube.formula))]),
      ]),
    );
  }

  /** Finds one more cube of the facts that a query accepts. */
  private async projectQuery(context: Context): Promise<void> {
    const clause = this.queries.at(-1)!;
    const { solver, formula } = this.transitionOf(clause);
    const outcome = await solver.check([], context.budget);
    if (outcome.status === "unknown") throw new GaveUp(outcome.reason);
    if (outcome.status === "unsat") {
      solver.close();
      this.transitions.delete(clause);
      return void this.queries.pop();
    }
    if (clause.body.length === 0) throw new GaveUp("a query holds by itself");
    const { predicate } = clause.body[0];
    const cube = and(cubeOf(formula, predicate, outcome.model, context.budget));
    solver.assert(not(cube));
    const count = cached(this.bad, predicate, (): Term[] => []).push(cube);
    if (context.budget.effort.exceeds("queryCubes", count)) throw new GaveUp("the query has too many cases");
  }

  /** Asks whether F(k) lies within P, and goes on to k + 1 if not. */
  private async deepen(context: Context): Promise<void> {
    if (!this.chain) {
      const safe = new Map(this.system.predicates.map(predicate => [predicate, this.safe(predicate)]));
      this.chain = new Chain(this.system, this.solver, new Gauge(this.context.budget), safe);
      this.chain.extend();
    }
    const { chain } = this;
    const level = chain.levels.length - 1;
    const fails = or(
      [...chain.last.places.values()].map(place =>
        and([place.active, not(instantiate(this.safe(place.predicate), place))]),
      ),
    );
    const outcome = await this.solver.check([fails], context.budget);
    if (outcome.status === "unknown") throw new GaveUp(outcome.reason);
    if (outcome.status === "unsat") {
      this.obligations = [];
      for (const [predicate, cubes] of this.bad) this.oblige(predicate, { formula: or(cubes), level }, true);
      return;
    }
    if (context.budget.effort.exceeds("inductionDepth", level + 1))
      throw new GaveUp(`the query is not ${level}-inductive`);
    chain.extend();
  }

  private oblige(predicate: Predicate, cube: Cube, isBad: boolean): void {
    // No initial fact is in a cube, and at level 1 no fact of P has a successor there.
    if (cube.level <= 1) return;
    for (const clause of this.definitions.get(predicate) ?? [])
      if (clause.body.length > 0) this.obligations!.push({ clause, cube, isBad });
  }

  /** Excludes one cube of the predecessors of the newest obligation, or finds that it has none left. */
  private async strengthen(context: Context): Promise<void> {
    const { clause, cube, isBad } = this.obligations!.at(-1)!;
    const transition = this.transitionOf(clause);
    const { predicate } = clause.body[0];
    const cubes = cached(this.cubes, predicate, (): Cube[] => []);
    while (transition.excluded < cubes.length) transition.solver.assert(not(cubes[transition.excluded++].formula));
    const target = instantiate(and([cube.formula, isBad ? TRUE : this.safe(clause.head.predicate)]), transition.head);
    const outcome = await transition.solver.check([this.safe(predicate), target], context.budget);
    if (outcome.status === "unknown") throw new GaveUp(outcome.reason);
    if (outcome.status === "unsat") return void this.obligations!.pop();
    const literals = halved(cubeOf(and([transition.formula, target]), predicate, outcome.model, context.budget));
    const widened = await this.widen(predicate, literals, cube.level - 1, context);
    if (!widened) throw new GaveUp("the invariant could not be made inductive");
    cubes.push(widened);
    this.oblige(predicate, widened, false);
    if (context.budget.effort.exceeds("inductionCubes", ++this.cubeCount))
      throw new GaveUp("the inductive invariant is too large");
  }

  /** A part of the literals that F(level) ∩ P still avoids. */
  private async widen(
    predicate: Predicate,
    literals: readonly Term[],
    level: number,
    context: Context,
  ): Promise<Cube | undefined> {
    const place = this.chain!.levels[level].places.get(predicate);
    if (!place) return { formula: TRUE, level };
    const there = [place.active, instantiate(this.safe(predicate), place)];
    const refute = refuterOf(this.solver, context.budget, there, literal => instantiate(literal, place));
    const kept = await generalize(literals, refute);
    return kept && { formula: and(kept), level };
  }

  private transitionOf(clause: Clause): Transition {
    return cached(this.transitions, clause, () => {
      const head = newPlace(clause.head.predicate);
      const { formula } = copyClause(
        clause,
        head.args,
        clause.body.map(atom => parametersOf(atom.predicate)),
      );
      const solver = this.context.solver();
      solver.assert(formula);
      return { clause, solver, formula, head, excluded: 0 };
    });
  }
}

export function kInduction(system: ClauseSystem, context: EngineContext): Promise<Answer> {
  return new Induction(system, context).run();
}
