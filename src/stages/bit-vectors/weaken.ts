// A model without the literals that its proof does not use. Over bit-vectors each literal is a circuit for whoever
// checks the model, so it pays to drop them while they are still cheap to reason about.
import { cached } from "../../base/collections.ts";
import { postorder } from "../../base/graph.ts";
import { interpret, type Model } from "../../horn/model.ts";
import { clausesByHead, isQuery, type Clause, type ClauseSystem } from "../../horn/system.ts";
import { withSolver, type Context, type Solver } from "../../smt/solver.ts";
import { implies, not, rebuild } from "../../terms/build.ts";
import { BOOL } from "../../terms/sort.ts";
import { NO_ARGS, TRUE, variable, type Predicate, type Term } from "../../terms/term.ts";
import { freeVariables } from "../../terms/walk.ts";

function isJunction(term: Term): boolean {
  return term.op === "and" || term.op === "or";
}

function mapLiterals(formula: Term, change: (literal: Term) => Term): Term {
  const changed = new Map<Term, Term>();
  for (const term of postorder([formula], each => (isJunction(each) ? each.args : NO_ARGS))) {
    const args = isJunction(term) ? term.args.map(arg => changed.get(arg)!) : undefined;
    changed.set(term, args ? rebuild(term, args) : term.op === "bool" ? term : change(term));
  }
  return changed.get(formula)!;
}

/** Law: the result is a model if `model` is. It grows from the queries backwards, by unsatisfiable cores. */
export async function weakened(model: Model, system: ClauseSystem, context: Context): Promise<Model> {
  /** For each predicate and literal, a flag that switches the literal on. */
  const flags = new Map<Predicate, Map<Term, Term>>();
  const owners = new Map<Term, Predicate>();
  const switched = new Map<Predicate, Term>();
  for (const [predicate, formula] of model) {
    const own = cached(flags, predicate, () => new Map<Term, Term>());
    const flagged = (literal: Term): Term =>
      implies(
        cached(own, literal, () => variable("kept", BOOL)),
        literal,
      );
    switched.set(predicate, mapLiterals(formula, flagged));
    for (const flag of own.values()) owners.set(flag, predicate);
  }
  const kept = new Set<Term>();
  const current = new Map(system.predicates.map(predicate => [predicate, TRUE]));
  const update = (predicate: Predicate): void => {
    const own = flags.get(predicate);
    const formula = mapLiterals(model.get(predicate) ?? TRUE, each => (kept.has(own!.get(each)!) ? each : TRUE));
    current.set(predicate, formula);
  };
  system.predicates.forEach(update);
  const definitions = clausesByHead(system);
  const hasBody = (clause: Clause): boolean => clause.body.length > 0;
  const pending = new Set([...system.clauses.filter(isQuery), ...system.clauses].filter(hasBody));
  for (const clause of pending) {
    pending.delete(clause);
    const goal = interpret(current, clause.head);
    if (goal === TRUE) continue;
    const premises = clause.body.map(atom => interpret(switched, atom));
    const available = freeVariables(premises).filter(each => owners.has(each));
    const needed = await withSolver(context, solver => {
      for (const formula of [clause.constraint, ...premises, not(goal)]) solver.assert(formula);
      for (const flag of available) if (kept.has(flag)) solver.assert(flag);
      return minimalCore(
        available.filter(flag => !kept.has(flag)),
        solver,
        context,
      );
    });
    if (!needed) return model;
    for (const flag of needed) kept.add(flag);
    for (const predicate of new Set(needed.map(flag => owners.get(flag)!))) {
      update(predicate);
      for (const definition of definitions.get(predicate)?.filter(hasBody) ?? []) pending.add(definition);
    }
  }
  return current;
}

async function minimalCore(flags: readonly Term[], solver: Solver, { budget }: Context): Promise<Term[] | undefined> {
  if ((await solver.check([], budget)).status === "unsat") return [];
  const outcome = await solver.check(flags, budget);
  if (outcome.status !== "unsat") return undefined;
  let core = [...outcome.core];
  for (const flag of outcome.core) {
    if (!core.includes(flag)) continue;
    const trial = await solver.check(
      core.filter(other => other !== flag),
      budget,
    );
    if (trial.status === "unsat") core = [...trial.core];
  }
  return core;
}
