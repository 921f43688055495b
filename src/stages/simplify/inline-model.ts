// An inlined predicate may mean anything between what its clauses derive and what its users can bear. Either end will
// do if equations alone rid it of quantifiers. Otherwise an interpolant is taken, which is small where both ends are not.
import { unlessGivenUp } from "../../base/errors.ts";
import { instantiate, interpret, parametersOf, type Model } from "../../horn/model.ts";
import { clausesByHead, type Atom, type Clause, type ClauseSystem } from "../../horn/system.ts";
import { eliminate } from "../../smt/projection/eliminate.ts";
import { interpolate } from "../../smt/projection/interpolate.ts";
import { reduce } from "../../smt/projection/reduce.ts";
import { tidy } from "../../smt/projection/tidy.ts";
import type { Context } from "../../smt/solver.ts";
import { and, eq, not, or, quantify } from "../../terms/build.ts";
import { TRUE, type Predicate, type Term, type Variable } from "../../terms/term.ts";
import { isLinearArithmetic } from "../../terms/theory.ts";
import { freeVariables, freshCopy, substitute } from "../../terms/walk.ts";

/** ∃ locals. formula, over the parameters of a predicate. */
interface Image {
  readonly formula: Term;
  readonly locals: readonly Variable[];
}

/** Extends a model of the system after inlining to the predicates that were `inlined` from `old`. */
export async function interpretInlined(
  old: ClauseSystem,
  inlined: ReadonlySet<Predicate>,
  given: Model,
  context: Context,
): Promise<Model> {
  const model = new Map(given);
  const definitions = clausesByHead(old);
  const open = new Map<Predicate, Image>();
  for (const predicate of inlined) {
    const cases = (definitions.get(predicate) ?? []).map(clause =>
      imageAt(clause.head, [clause.constraint, ...clause.body.map(atom => interpret(given, atom))], context),
    );
    const derived = {
      formula: or(cases.map(each => each.formula)),
      locals: [...new Set(cases.flatMap(each => each.locals))],
    };
    if (derived.locals.length > 0) open.set(predicate, derived);
    model.set(
      predicate,
      derived.locals.length > 0 ? TRUE : cases.length > 1 ? tidy(derived.formula, context.budget) : derived.formula,
    );
    await context.budget.breathe();
  }
  for (const clause of old.clauses) {
    if (clause.body.some(atom => open.has(atom.predicate))) await strengthenFor(clause, open, model, context);
  }
  for (const predicate of inlined)
    if (open.has(predicate)) model.set(predicate, tidy(model.get(predicate)!, context.budget));
  return model;
}

/** The arguments of `atom` for which the conditions can hold. */
function imageAt(atom: Atom, conditions: readonly Term[], context: Context): Image {
  const parameters = parametersOf(atom.predicate);
  const isParameter = new Set(parameters);
  const isLocal = (each: Variable): boolean => !isParameter.has(each);
  const formula = reduce(
    and([...parameters.map((each, i) => eq(each, atom.args[i])), ...conditions]),
    isLocal,
    context.budget,
  );
  return { formula, locals: freeVariables([formula]).filter(isLocal) };
}

/**
 * Adds to the open predicates in the body as much as the clause needs in order to hold, one atom after another.
 * The atoms still to come stand for all that their clauses derive, as they did in the resolvent.
 */
async function strengthenFor(
  clause: Clause,
  open: Map<Predicate, Image>,
  model: Map<Predicate, Term>,
  context: Context,
): Promise<void> {
  const premises = clause.body.map(atom => {
    const derived = open.get(atom.predicate);
    if (!derived) return interpret(model, atom);
    return instantiate(
      substitute(
        derived.formula,
        derived.locals.map(each => [each, freshCopy(each)]),
      ),
      atom,
    );
  });
  const failure = and([clause.constraint, not(interpret(model, clause.head))]);
  for (const [k, atom] of clause.body.entries()) {
    const derived = open.get(atom.predicate);
    if (!derived) continue;
    const harmful = imageAt(atom, [failure, ...premises.filter((_, i) => i !== k)], context);
    const between = await separate(derived, harmful, context);
    if (between) model.set(atom.predicate, and([model.get(atom.predicate)!, between]));
    else model.set(atom.predicate, await exactly(derived, context));
    if (!between) open.delete(atom.predicate);
    premises[k] = interpret(model, atom);
    await context.budget.breathe();
  }
}

/** A formula over the parameters that `derived` implies and that excludes `harmful`, if one is found. */
async function separate(derived: Image, harmful: Image, context: Context): Promise<Term | undefined> {
  if (harmful.locals.length === 0) return not(harmful.formula);
  if (!isLinearArithmetic([derived.formula, harmful.formula])) return undefined;
  // Clauses may share variables, which the two sides must not.
  const apart = substitute(
    harmful.formula,
    harmful.locals.map(each => [each, freshCopy(each)]),
  );
  return unlessGivenUp(interpolate(derived.formula, apart, context));
}

async function exactly({ formula, locals }: Image, context: Context): Promise<Term> {
  const projected = isLinearArithmetic([formula])
    ? await unlessGivenUp(eliminate(locals, formula, context))
    : undefined;
  if (projected) return projected;
  const bound = locals.map(freshCopy);
  return quantify(
    "exists",
    bound,
    substitute(
      formula,
      locals.map((each, i) => [each, bound[i]]),
    ),
  );
}
