// The invariants that a search has proved so far, and the ways to add to them.
import { cached, unique } from "../../base/collections.ts";
import { unlessGivenUp } from "../../base/errors.ts";
import { dependencyOrder } from "../../horn/dependencies.ts";
import type { Model } from "../../horn/model.ts";
import { GOAL, type ClauseSystem } from "../../horn/system.ts";
import { runPass, splitsFor, type Pass } from "../../reasoning/interpret/passes.ts";
import { vocabularyOf } from "../../reasoning/interpret/vocabulary.ts";
import { strengthen } from "../../reasoning/strengthen.ts";
import { Conjunction, conjunctions, provesQueries } from "../../reasoning/weaken/houdini.ts";
import { neededLemmas } from "../../reasoning/weaken/needed.ts";
import { inOrder, proveFromGuesses } from "../../reasoning/weaken/relevant.ts";
import { weaken, type Template } from "../../reasoning/weaken/weaken.ts";
import { inLogic, withSolver, within, type Context } from "../../smt/solver.ts";
import { and, not } from "../../terms/build.ts";
import type { Predicate, Term } from "../../terms/term.ts";
import { isLinearArithmetic } from "../../terms/theory.ts";
import { conjuncts } from "../../terms/walk.ts";
import { withLandmarks } from "./exponents.ts";
import { withMonomials } from "./monomials.ts";

export class Findings {
  private readonly lemmas: Map<Predicate, Set<Term>>;
  private readonly dropped = new Map<Set<Term>, Set<Term>>();
  private hasGrown = true;

  constructor(
    readonly system: ClauseSystem,
    private context: Context,
  ) {
    this.lemmas = new Map(system.predicates.map(each => [each, new Set()]));
  }

  of(predicate: Predicate): Term[] {
    return [...this.lemmas.get(predicate)!];
  }

  get model(): Model {
    return new Map(this.system.predicates.map(each => [each, and(this.of(each))]));
  }

  /** The invariants must be inductive, given those so far. */
  add(invariants: Model): void {
    for (const [predicate, formula] of invariants) {
      const known = this.lemmas.get(predicate)!;
      for (const part of conjuncts(formula)) {
        if (this.dropped.get(known)?.has(part)) continue;
        this.hasGrown ||= !known.has(part);
        known.add(part);
      }
    }
  }

  async weaken(templatesFor: (predicate: Predicate) => readonly Template[]): Promise<void> {
    const templates = new Map(this.system.predicates.map(each => [each, templatesFor(each)]));
    this.add(await weaken(this.system, templates, this.context, this.model));
  }

  /** Keeps those of the guesses that can be proved. */
  tryGuesses(guessesFor: (predicate: Predicate) => readonly Term[]): Promise<void> {
    return this.weaken(predicate => [new Conjunction(unique(guessesFor(predicate)))]);
  }

  /** Keeps some of the guesses, if they exclude the queries. */
  async tryNeededGuesses(guessesFor: (predicate: Predicate) => readonly Term[]): Promise<void> {
    const guesses = new Map(this.system.predicates.map(each => [each, guessesFor(each)]));
    this.add((await proveFromGuesses(this.system, inOrder(guesses), this.model, this.context)) ?? new Map());
  }

  /** Convex polyhedra over the parameters and further terms in them. */
  async bound(added: (predicate: Predicate) => readonly Term[], pass: Pass): Promise<void> {
    const { budget } = this.context;
    // One group after another, so that the earlier ones keep their bounds if the steps run out.
    for (const { predicates } of dependencyOrder(this.system).filter(group => group.predicates[0] !== GOAL)) {
      const own = this.system.clauses.filter(clause => predicates.includes(clause.head.predicate));
      const clauses = strengthen({ predicates, clauses: own }, this.model).system.clauses.map(clause => ({
        ...clause,
        body: clause.body.filter(atom => predicates.includes(atom.predicate)),
      }));
      const lifted = withMonomials({ predicates, clauses }, added, budget);
      const vocabulary = vocabularyOf(lifted.system, budget);
      const splits = splitsFor(pass, lifted.system, vocabulary);
      const result = await runPass(pass, lifted.system, splits, vocabulary, inLogic(this.context, "linear"));
      this.add(lifted.modelBack(result.invariants!));
    }
  }

  /** Runs some of those methods, which may give up or run out of steps. */
  async within(steps: number, work: () => Promise<void>): Promise<void> {
    const outer = this.context;
    const limited = within(outer, { steps }, part => {
      this.context = part;
      return work();
    });
    await unlessGivenUp(limited).finally(() => (this.context = outer));
  }

  /** Drops what follows from the linear facts, since each fact adds to the products of every later query. */
  private async dropImplied(facts: Set<Term>): Promise<void> {
    const isLinear = (fact: Term): boolean => isLinearArithmetic([fact]);
    await withSolver(
      this.context,
      async solver => {
        for (const fact of [...facts].filter(isLinear).reverse()) {
          const others = [...facts].filter(other => other !== fact && isLinear(other));
          if ((await solver.check([...others, not(fact)], this.context.budget)).status !== "unsat") continue;
          facts.delete(fact);
          cached(this.dropped, facts, () => new Set<Term>()).add(fact);
        }
      },
      "linear",
    );
  }

  /** A model with no more than it needs, if the invariants exclude the queries. */
  async proof(): Promise<Model | undefined> {
    if (!this.hasGrown) return undefined;
    this.hasGrown = false;
    for (const facts of this.lemmas.values()) await this.dropImplied(facts);
    const model = withLandmarks(this.model, this.system);
    if (!(await provesQueries(this.system, model, this.context))) return undefined;
    const all = new Map([...model].map(([each, formula]) => [each, conjuncts(formula)]));
    return conjunctions((await neededLemmas(this.system, all, this.context)) ?? all);
  }
}
