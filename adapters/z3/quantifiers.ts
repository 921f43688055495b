// Spacer defines a predicate that it has inlined by its clauses, under `exists`. Such a model is hard to read and to check.
// Small definitions are projected exactly. The rest are found again: with the other predicates replaced by their
// definitions, what is left is a Horn problem without recursion, and Spacer solves that by interpolation.
import { GaveUp, unlessGivenUp } from "../../src/base/errors.ts";
import type { EngineContext } from "../../src/reasoning/engine.ts";
import { dependencyOrder } from "../../src/horn/dependencies.ts";
import { interpret, isOwnClauses, type Model } from "../../src/horn/model.ts";
import { GOAL_ATOM, type Atom, type Clause, type ClauseSystem } from "../../src/horn/system.ts";
import { eliminateQuantifiers } from "../../src/smt/projection/eliminate.ts";
import { within } from "../../src/smt/solver.ts";
import { and, not, or } from "../../src/terms/build.ts";
import { FALSE, type Predicate, type Term } from "../../src/terms/term.ts";
import { isPartial } from "../../src/terms/theory.ts";
import { disjuncts, fold, isQuantifier, subterms } from "../../src/terms/walk.ts";

/** A model of the system, if one is found. */
export type Interpolator = (system: ClauseSystem, context: EngineContext) => Promise<Model | undefined>;

/** The clauses that mention an unsettled predicate, with each predicate that is settled or guessed replaced by its definition. */
function residue(
  system: ClauseSystem,
  settled: Model,
  unsettled: ReadonlySet<Predicate>,
  guesses: Model,
): ClauseSystem {
  const model = new Map([...settled, ...guesses]);
  const isUnsettled = (atom: Atom): boolean => unsettled.has(atom.predicate);
  const isOpen = (atom: Atom): boolean => isUnsettled(atom) && !guesses.has(atom.predicate);
  const clauses = system.clauses
    .filter(clause => isUnsettled(clause.head) || clause.body.some(isUnsettled))
    .map((clause): Clause => ({
      ...clause,
      head: isOpen(clause.head) ? clause.head : GOAL_ATOM,
      body: clause.body.filter(isOpen),
      constraint: and([
        clause.constraint,
        ...clause.body.filter(atom => !isOpen(atom)).map(atom => interpret(model, atom)),
        ...(isOpen(clause.head) ? [] : [not(interpret(model, clause.head))]),
      ]),
    }));
  return {
    predicates: [...unsettled].filter(each => !guesses.has(each)),
    clauses: clauses.filter(clause => clause.constraint !== FALSE),
  };
}

async function solved(
  rest: ClauseSystem,
  interpolate: Interpolator,
  context: EngineContext,
): Promise<Model | undefined> {
  if (subterms(rest.clauses.map(clause => clause.constraint)).some(isPartial)) return undefined;
  const found = await unlessGivenUp(interpolate(rest, context));
  return found && rest.predicates.every(predicate => found.has(predicate)) ? found : undefined;
}

/** The model with a formula for each predicate that it defines by its own clauses, if the rest allows one. */
export async function withoutOwnClauses(
  system: ClauseSystem,
  model: Model,
  interpolate: Interpolator,
  context: EngineContext,
): Promise<Model | undefined> {
  const marked = new Set(system.predicates.filter(predicate => isOwnClauses(model, predicate)));
  if (marked.size === 0) return model;
  const found = await solved(residue(system, model, marked, new Map()), interpolate, context);
  return found && new Map([...model, ...found]);
}

/**
 * Law: if `given` can be extended to a model of `system`, the result is one, and defines every predicate. Quantifiers stay where
 * `seconds` for each turn do not suffice. Throws GaveUp if a predicate is left without any definition.
 */
export async function withoutQuantifiers(
  system: ClauseSystem,
  given: Model,
  interpolate: Interpolator,
  seconds: number,
  context: EngineContext,
): Promise<Model> {
  const model = new Map(given);
  const memo = new Map<Term, boolean>();
  const quantified = (formula: Term): boolean =>
    fold(formula, (term, args) => isQuantifier(term) || args.includes(true), memo, context.budget);
  const open = (): Predicate[] =>
    system.predicates.filter(predicate => !model.has(predicate) || quantified(model.get(predicate)!));
  const project = async (part: EngineContext): Promise<void> => {
    for (const predicate of open().filter(each => model.has(each))) {
      const projected = await unlessGivenUp(eliminateQuantifiers(model.get(predicate)!, part));
      if (projected) model.set(predicate, projected);
    }
  };

  const solveRest = async (
    unsettled: ReadonlySet<Predicate>,
    guesses: Model,
    part: EngineContext,
  ): Promise<boolean> => {
    const found = await solved(residue(system, model, unsettled, guesses), interpolate, part);
    if (!found) return false;
    for (const [predicate, formula] of [...guesses, ...found]) model.set(predicate, formula);
    return true;
  };
  const solveAgain = async (part: EngineContext): Promise<void> => {
    const unsettled = new Set(open());
    // When Spacer inlines into a clause, it adds the clause's body to the head's invariant as a disjunct, which is redundant.
    const guesses = new Map<Predicate, Term>();
    for (const { predicates, recursive } of dependencyOrder(residue(system, model, unsettled, new Map()))) {
      for (const predicate of recursive ? predicates : []) {
        const invariant = or(disjuncts(model.get(predicate) ?? FALSE).filter(each => !quantified(each)));
        if (invariant !== FALSE) guesses.set(predicate, invariant);
      }
    }
    if (!(await solveRest(unsettled, guesses, part)) && guesses.size > 0) await solveRest(unsettled, new Map(), part);
  };

  // Either method can be a hundred times quicker than the other, so they take turns. The first has about what starting Spacer costs.
  const turns = [
    [project, { steps: 5000 }],
    [solveAgain, { steps: 200_000 }],
    [project, { steps: 100_000 }],
    [solveAgain, {}],
    [project, {}],
  ] as const;
  for (const [method, limits] of turns) {
    if (open().length === 0) return model;
    if (method === solveAgain) context.log(`solving again for ${open().length} quantified definitions`);
    await within(context, { ...limits, seconds }, method);
  }
  const missing = system.predicates.find(predicate => !model.has(predicate));
  if (missing) throw new GaveUp(`the definition of ${missing.name} cannot be read`);
  return model;
}
