// The invariants that a search has proved so far, and the ways to add to them.
import { unique } from "../../base/collections.ts";
import { unlessGivenUp } from "../../base/errors.ts";
import type { Model } from "../../horn/model.ts";
import type { ClauseSystem } from "../../horn/system.ts";
import { runPass, splitsFor, type Pass } from "../../reasoning/interpret/passes.ts";
import { vocabularyOf } from "../../reasoning/interpret/vocabulary.ts";
import { strengthen } from "../../reasoning/strengthen.ts";
import { Conjunction, conjunctions, provesQueries } from "../../reasoning/weaken/houdini.ts";
import { neededLemmas } from "../../reasoning/weaken/needed.ts";
import { weaken, type Template } from "../../reasoning/weaken/weaken.ts";
import { inLogic, withSolver, within, type Context } from "../../smt/solver.ts";
import { and, not } from "../../terms/build.ts";
import type { Predicate, Term } from "../../terms/term.ts";
import { conjuncts } from "../../terms/walk.ts";
import { withMonomials } from "./monomials.ts";

const POLYHEDRA_STEPS = 500_000;

export class Findings {
  private readonly lemmas: Map<Predicate, Set<Term>>;
  private hasGrown = true;

  constructor(
    readonly system: ClauseSystem,
    private readonly context: Context,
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
        this.hasGrown ||= !known.has(part);
        known.add(part);
      }
    }
  }

  async weaken(templatesFor: (predicate: Predicate) => readonly Template[]): Promise<void> {
    const templates = new Map(this.system.predicates.map(each => [each, templatesFor(each)]));
    this.add(await weaken(this.system, templates, this.context, this.model));
  }

  /** Keeps those of the guesses that are new and can be proved. */
  async tryGuesses(guessesFor: (predicate: Predicate) => readonly Term[], most = Infinity): Promise<void> {
    const guesses = new Map<Predicate, Term[]>();
    for (const predicate of this.system.predicates) {
      const kept: Term[] = [];
      await withSolver(this.context, async solver => {
        solver.assert(and(this.of(predicate)));
        for (const guess of unique(guessesFor(predicate)))
          if (kept.length < most && (await solver.check([not(guess)], this.context.budget)).status !== "unsat")
            kept.push(guess);
      });
      guesses.set(predicate, kept);
    }
    await this.weaken(predicate => [new Conjunction(guesses.get(predicate)!)]);
  }

  /** Convex polyhedra over the parameters and further terms in them. */
  async bound(added: (predicate: Predicate) => readonly Term[], pass: Pass): Promise<void> {
    await within(this.context, { steps: POLYHEDRA_STEPS }, async part => {
      const lifted = withMonomials(strengthen(this.system, this.model).system, added, part.budget);
      const vocabulary = vocabularyOf(lifted.system, part.budget);
      const splits = splitsFor(pass, lifted.system, vocabulary);
      const result = await unlessGivenUp(runPass(pass, lifted.system, splits, vocabulary, inLogic(part, "linear")));
      if (result) this.add(lifted.modelBack(result.invariants!));
    });
  }

  /** A model with no more than it needs, if the invariants exclude the queries. */
  async proof(): Promise<Model | undefined> {
    if (!this.hasGrown) return undefined;
    this.hasGrown = false;
    if (!(await provesQueries(this.system, this.model, this.context))) return undefined;
    const all = new Map(this.system.predicates.map(each => [each, this.of(each)]));
    return conjunctions((await neededLemmas(this.system, all, this.context)) ?? all);
  }
}
