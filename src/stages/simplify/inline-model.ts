// An inlined predicate may mean anything between what its clauses derive and what its users can bear. Either end will
// do if equations alone rid it of quantifiers. Otherwise an interpolant is taken, which is small where both ends are not.
import { instantiate, interpret, ownClauses, type Model } from "../../horn/model.ts";
import { clausesByHead, type Clause, type ClauseSystem } from "../../horn/system.ts";
import type { ModelContext } from "../../reasoning/own-clauses.ts";
import { tidy } from "../../smt/projection/tidy.ts";
import type { Context } from "../../smt/solver.ts";
import { and, not, or } from "../../terms/build.ts";
import { TRUE, type Predicate, type Term } from "../../terms/term.ts";
import { exactly, imageAt, renamedApart, separate, type Image } from "./image.ts";

/** Extends a model of the system after inlining to the predicates that were `inlined` from `old`. */
export async function interpretInlined(
  old: ClauseSystem,
  inlined: ReadonlySet<Predicate>,
  given: Model,
  context: ModelContext,
): Promise<Model> {
  const model = new Map(given);
  if (context.implicit) {
    for (const predicate of inlined) model.set(predicate, ownClauses(predicate));
    return model;
  }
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
    return instantiate(renamedApart(derived).formula, atom);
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
