// Model-based projection (Komuravelli, Gurfinkel and Chaki, 2014; Bjørner and Janota, Playing with quantified
// satisfaction, 2015). Eliminating ∃ from a cube gives a disjunction; this computes only the disjunct that holds in a
// given model. A cube has finitely many, so asking for models outside those found so far ends with the exact result.
import { unique } from "../../base/collections.ts";
import { GaveUp } from "../../base/errors.ts";
import { and, bool } from "../../terms/build.ts";
import { completingEvaluator, type Assignment } from "../../terms/evaluate.ts";
import { comparisonOf, hasOnlyIntKeys } from "../../terms/linear.ts";
import { BOOL, REAL, isNumeric } from "../../terms/sort.ts";
import type { Term, Variable } from "../../terms/term.ts";
import { fold, freeVariables, substitute } from "../../terms/walk.ts";
import { implicant } from "./implicant.ts";
import { projectInt } from "./project-int.ts";
import { projectReal } from "./project-real.ts";
import { purify } from "./purify.ts";
import { Rows, coefficient, rowTerm } from "./rows.ts";

/**
 * Law: if the literals hold in `model`, so does the result; it has only variables of `keep`, and it implies that values
 * for the others exist. Divisibility is written `(= (mod t k) r)`. Literals over `keep` alone pass through.
 * Throws GaveUp if a variable that must go stands under an operator outside linear arithmetic.
 */
export function projectCube(literals: readonly Term[], keep: ReadonlySet<Variable>, model: Assignment): Term[] {
  const locals = new Set<Term>(freeVariables(literals).filter(each => !keep.has(each)));
  if (locals.size === 0) return [...literals];
  const memo = new Map<Term, boolean>();
  const hasLocal = (term: Term): boolean => fold(term, (part, args) => locals.has(part) || args.includes(true), memo);

  const result = literals.filter(literal => !hasLocal(literal));
  const flags = [...locals]
    .filter(each => each.sort === BOOL)
    .map(each => [each, bool(model.get(each as Variable) === true)] as const);
  const cube = implicant(substitute(and(literals.filter(hasLocal)), flags), model);
  const pure = purify(cube, model, hasLocal);
  for (const each of pure.variables) locals.add(each);

  const rows = new Rows(completingEvaluator(pure.model), key => locals.has(key));
  for (const literal of pure.literals) {
    if (!hasLocal(literal)) {
      result.push(literal);
      continue;
    }
    const comparison = comparisonOf(literal);
    if (!comparison || [...comparison.form.coefficients.keys()].some(key => key.op !== "var" && hasLocal(key))) {
      const culprit = freeVariables([literal]).filter(each => locals.has(each));
      throw new GaveUp(
        `cannot project ${(culprit.find(each => !isNumeric(each.sort)) ?? culprit[0]).data} outside linear arithmetic`,
      );
    }
    rows.add(comparison);
  }
  projectLocals(rows);
  for (const row of rows) result.push(rowTerm(row));
  return unique(result);
}

/** Exact and cheap steps first. Every Real goes before any Int that shares a row with one. */
function projectLocals(rows: Rows): void {
  const inEquation = (x: Term): boolean => [...rows.with(x)].some(row => row.relation === "=");
  const isDefined = (x: Term): boolean =>
    [...rows.with(x)].some(row => row.relation === "=" && coefficient(row, x).abs().isOne && hasOnlyIntKeys(row.form));
  const hasUnitCoefficients = (x: Term): boolean => [...rows.with(x)].every(row => coefficient(row, x).abs().isOne);
  const isOneSided = (x: Term): boolean => new Set([...rows.with(x)].map(row => coefficient(row, x).sign)).size === 1;

  const reals = rows.locals().filter(x => x.sort === REAL);
  for (const x of reals) if (inEquation(x)) projectReal(rows, x);
  for (const x of reals) projectReal(rows, x);
  for (const isDue of [isDefined, inEquation, isOneSided, hasUnitCoefficients, () => true]) {
    for (const x of rows.locals()) if (isDue(x)) projectInt(rows, x);
  }
}
