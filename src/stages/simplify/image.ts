// What a clause says of the arguments of one of its atoms, and formulas between two such images. The models of the other
// predicates may hold `forall` and recursive functions, so whatever is not linear arithmetic is carried along unopened.
import { cached } from "../../base/collections.ts";
import { unlessGivenUp } from "../../base/errors.ts";
import { parametersOf } from "../../horn/model.ts";
import type { Atom } from "../../horn/system.ts";
import { eliminate } from "../../smt/projection/eliminate.ts";
import { solveEquations } from "../../smt/projection/equations.ts";
import { interpolate } from "../../smt/projection/interpolate.ts";
import { reduce } from "../../smt/projection/reduce.ts";
import { within, type Context } from "../../smt/solver.ts";
import { and, eq, not, quantify } from "../../terms/build.ts";
import { isBasic } from "../../terms/sort.ts";
import { variable, type Term, type Variable } from "../../terms/term.ts";
import { isLinearArithmetic, isLinearOperator } from "../../terms/theory.ts";
import {
  conjuncts,
  freeVariables,
  freshCopy,
  isQuantifier,
  substitute,
  substitution,
  subterms,
} from "../../terms/walk.ts";

/** Outside linear arithmetic an attempt may well fail, and a quantifier will do. */
const ATTEMPT_STEPS = 200_000;

/** ∃ locals. formula, over the parameters of a predicate. */
export interface Image {
  readonly formula: Term;
  readonly locals: readonly Variable[];
}

/** The arguments of `atom` for which the conditions can hold. */
export function imageAt(atom: Atom, conditions: readonly Term[], { budget }: Context): Image {
  const parameters = parametersOf(atom.predicate);
  const isParameter = new Set(parameters);
  const isLocal = (each: Variable): boolean => !isParameter.has(each);
  let formula = and([...parameters.map((each, i) => eq(each, atom.args[i])), ...conditions]);
  if (!hasQuantifier(formula)) {
    formula = reduce(formula, isLocal, budget);
  } else {
    const parts = conjuncts(formula);
    const quantified = parts.filter(hasQuantifier);
    const plain = and(parts.filter(part => !quantified.includes(part)));
    const carried = freeVariables(quantified);
    const solved = solveEquations(plain, carried, each => (isLocal(each) ? "any" : "fixed"), budget);
    const values = carried.map((each, i): [Term, Term] => [each, solved.passengers[i]]);
    formula = and([solved.formula, ...quantified.map(substitution(values, budget))]);
  }
  return { formula, locals: freeVariables([formula]).filter(isLocal) };
}

function hasQuantifier(formula: Term): boolean {
  return subterms([formula]).some(isQuantifier);
}

/** Clauses may share variables, which two images in one formula must not. */
export function renamedApart({ formula, locals }: Image): Image {
  const copies = locals.map(freshCopy);
  const pairs = locals.map((each, i): [Term, Term] => [each, copies[i]]);
  return { formula: substitute(formula, pairs), locals: copies };
}

/** A formula over the parameters that `derived` implies and that excludes `harmful`, if one is found. */
export async function separate(derived: Image, harmful: Image, context: Context): Promise<Term | undefined> {
  if (harmful.locals.length === 0) return not(harmful.formula);
  const apart = renamedApart(harmful);
  if (isLinearArithmetic([derived.formula, harmful.formula]))
    return unlessGivenUp(interpolate(derived.formula, apart.formula, context));
  const between = await within(context, { steps: ATTEMPT_STEPS }, part => interpolateAround(derived, apart, part));
  if (between) return between;
  const smaller = await projectArithmetic(harmful, context);
  // Solvers find instances of numbers far more readily than of arrays or datatypes.
  const overNumbers = ({ locals }: Image): boolean => locals.every(each => isBasic(each.sort));
  const better = smaller.locals.length === 0 || (overNumbers(smaller) && !overNumbers(derived));
  return better ? not(closed(smaller)) : undefined;
}

/** Interpolates with a variable in place of each term outside linear arithmetic. One without locals may be shared. */
async function interpolateAround(left: Image, right: Image, context: Context): Promise<Term | undefined> {
  const names = new Map<Term, Term>();
  for (const term of subterms([left.formula, right.formula]))
    if (isBasic(term.sort) && !isLinearOperator(term)) cached(names, term, () => variable("term", term.sort));
  const abstract = substitution(names, context.budget);
  const between = await unlessGivenUp(interpolate(abstract(left.formula), abstract(right.formula), context));
  const meanings = [...names].map(([term, name]): [Term, Term] => [name, term]);
  return between && substitute(between, meanings);
}

/** The image without the locals that stand in linear arithmetic only. */
async function projectArithmetic(image: Image, context: Context): Promise<Image> {
  const parts = conjuncts(image.formula);
  const others = new Set(parts.filter(part => !isLinearArithmetic([part])));
  const staying = new Set(freeVariables(others));
  const going = image.locals.filter(each => !staying.has(each));
  if (going.length === 0) return image;
  const linear = and(parts.filter(part => !others.has(part)));
  const limits = others.size === 0 ? {} : { steps: ATTEMPT_STEPS };
  const projected = await within(context, limits, part => unlessGivenUp(eliminate(going, linear, part)));
  if (!projected) return image;
  return { formula: and([projected, ...others]), locals: image.locals.filter(each => staying.has(each)) };
}

function closed(image: Image): Term {
  const { formula, locals } = renamedApart(image);
  return quantify("exists", locals, formula);
}

/** The image as a formula over the parameters, without a quantifier of its own where that is possible. */
export async function exactly(image: Image, context: Context): Promise<Term> {
  return closed(await projectArithmetic(image, context));
}
