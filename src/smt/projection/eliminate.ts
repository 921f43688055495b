// Exact elimination of quantifiers over Int, Real and Bool: equalities first, and then for each independent group of
// conjuncts one projected cube after another, until the cubes cover the group.
import { cached } from "../../base/collections.ts";
import { GaveUp } from "../../base/errors.ts";
import { components } from "../../base/graph.ts";
import { and, boundVariables, not, or, rebuild } from "../../terms/build.ts";
import { sameTerms, type Term, type Variable } from "../../terms/term.ts";
import { conjuncts, freeVariables, isQuantifier, subterms } from "../../terms/walk.ts";
import { withSolver, type Context } from "../solver.ts";
import { implicant } from "./implicant.ts";
import { projectCube } from "./project.ts";
import { reduce } from "./reduce.ts";
import { tidy } from "./tidy.ts";

/**
 * Law: the result is equivalent to ∃ variables. formula, and has none of the variables. The formula has no quantifier.
 * Throws GaveUp if the solver cannot tell, or a variable that no equation defines stands outside linear arithmetic.
 */
export async function eliminate(variables: Iterable<Variable>, formula: Term, context: Context): Promise<Term> {
  const locals = new Set<Term>(variables);
  const results: Term[] = [];
  for (const group of independentGroups(conjuncts(reduce(formula, each => locals.has(each), context.budget)), locals)) {
    const free = freeVariables([group]);
    const keep = free.filter(each => !locals.has(each));
    results.push(keep.length === free.length ? group : await coverByCubes(group, new Set(keep), context));
  }
  return tidy(and(results), context.budget);
}

/** An equivalent term without quantifiers, innermost first. Throws GaveUp as `eliminate` does. */
export async function eliminateQuantifiers(term: Term, context: Context): Promise<Term> {
  const all = subterms([term]);
  if (!all.some(isQuantifier)) return term;
  const done = new Map<Term, Term>();
  for (const part of all) {
    context.budget.tick();
    const args = part.args.map(arg => done.get(arg)!);
    if (part.op === "exists") done.set(part, await eliminate(boundVariables(part), args.at(-1)!, context));
    else if (part.op === "forall")
      done.set(part, not(await eliminate(boundVariables(part), not(args.at(-1)!), context)));
    else done.set(part, sameTerms(args, part.args) ? part : rebuild(part, args));
  }
  return tidy(done.get(term)!, context.budget);
}

/** Conjunctions of the parts such that no two have a local in common. */
function independentGroups(parts: readonly Term[], locals: ReadonlySet<Term>): Term[] {
  const neighbours = new Map<Term, Term[]>();
  const link = (from: Term, to: Term): number => cached(neighbours, from, (): Term[] => []).push(to);
  for (const term of subterms(parts)) {
    for (const arg of term.args) {
      if (!locals.has(arg) && !neighbours.has(arg)) continue;
      link(term, arg);
      link(arg, term);
    }
  }
  const roots = new Set(parts);
  return components(parts, term => neighbours.get(term) ?? []).map(members =>
    and(members.filter(member => roots.has(member))),
  );
}

function coverByCubes(formula: Term, keep: ReadonlySet<Variable>, context: Context): Promise<Term> {
  return withSolver(context, async solver => {
    const cubes: Term[] = [];
    solver.assert(formula);
    for (;;) {
      const outcome = await solver.check([], context.budget);
      if (outcome.status === "unsat") return or(cubes);
      if (outcome.status === "unknown") throw new GaveUp(`cannot eliminate a quantifier: ${outcome.reason}`);
      const cube = and(projectCube(implicant(formula, outcome.model), keep, outcome.model));
      cubes.push(cube);
      solver.assert(not(cube));
      await context.budget.breathe();
    }
  });
}
