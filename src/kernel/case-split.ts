// A small decision procedure that shares no code with the engines' solver. It splits on atoms, learns nothing, and
// closes a case by Fourier-Motzkin elimination. That is enough for most obligations of a small linear problem.
import type { Budget } from "../base/budget.ts";
import { and, bool, div, int, le, lt, mul, not, or, sub, toReal } from "../terms/build.ts";
import { completingEvaluator, type Value } from "../terms/evaluate.ts";
import { comparisonOf, type Comparison } from "../terms/linear.ts";
import { BOOL, INT, isNumeric } from "../terms/sort.ts";
import { FALSE, TRUE, type Term, type Variable } from "../terms/term.ts";
import { mayDivideByZero } from "../terms/theory.ts";
import { conjuncts, freeVariables, isQuantifier, rewrite, substitution, subterms } from "../terms/walk.ts";
import { solveRows, type Point } from "./fourier-motzkin.ts";
import type { Ruling } from "./prover.ts";

/** The conjunction of all three. */
interface Case {
  readonly formula: Term;
  readonly rows: readonly Comparison[];
  /** Atoms that are no comparisons. They stand neither in `formula` nor in `rows`, unless inside a key. */
  readonly truths: readonly (readonly [Term, boolean])[];
}

const UNKNOWN: Ruling = { status: "unknown", reason: "the formula is not in quantifier-free linear arithmetic" };

/** What is not linear arithmetic counts as a variable. `sat` is given only with values that evaluate to true. */
export function splitCases(formula: Term, budget: Budget): Ruling {
  const parts = subterms([formula]);
  budget.tick(parts.length);
  if (parts.some(isQuantifier)) return UNKNOWN;
  const open: Case[] = [{ formula: withRoundingBounds(formula, budget), rows: [], truths: [] }];
  for (let next = open.pop(); next; next = open.pop()) {
    const current = propagate(next, budget);
    const point = current && solveRows(current.rows, budget);
    if (!current || !point) continue;
    const model = valuesOf(formula, current, point);
    const evaluate = completingEvaluator(model);
    const keys = new Set(current.rows.flatMap(row => [...row.form.coefficients.keys()]));
    const fraction = [...point].find(([key, value]) => keys.has(key) && key.sort === INT && !value.isInteger);
    budget.tick(2 * parts.length);
    if (!fraction && evaluate(formula) === true) return { status: "sat", model };
    const pending = conjuncts(current.formula);
    const broken = pending.find(each => evaluate(each) !== true) ?? (fraction ? undefined : pending[0]);
    const pivot = broken ? firstAtom(broken) : fraction && le(fraction[0], int(fraction[1].floor()));
    if (!pivot) return UNKNOWN;
    for (const side of sidesOf(pivot)) open.push({ ...current, formula: side(current.formula) });
  }
  return { status: "unsat" };
}

/** Writes `mod` by a numeral with `div`, and bounds each such `div` and each `to_int`. */
function withRoundingBounds(formula: Term, budget: Budget): Term {
  const bounds: Term[] = [];
  const rule = (term: Term): Term => {
    const [dividend, divisor] = term.args;
    if (term.op === "to_int") bounds.push(le(toReal(term), dividend), lt(sub(dividend, toReal(term)), toReal(int(1))));
    if ((term.op !== "div" && term.op !== "mod") || mayDivideByZero(term) || divisor.op !== "number") return term;
    const remainder = sub(dividend, mul(divisor, div(dividend, divisor)));
    bounds.push(le(int(0), remainder), lt(remainder, int(divisor.data.abs().num)));
    return term.op === "div" ? term : remainder;
  };
  return and([rewrite(formula, rule, undefined, budget), ...bounds]);
}

/** Whether it is a formula with no formula inside. */
function isAtom(term: Term): boolean {
  return term.sort === BOOL && term.op !== "bool" && firstAtom(term) === term;
}

function firstAtom(formula: Term): Term | undefined {
  return subterms([formula]).find(term => term.sort === BOOL && term.op !== "bool");
}

function isEquation(atom: Term): boolean {
  return atom.op === "=" && isNumeric(atom.args[0].sort);
}

/** Moves the literals of the formula into the rows and truths. Undefined if the formula becomes false. */
function propagate({ formula, rows, truths }: Case, budget: Budget): Case | undefined {
  while (formula !== FALSE) {
    const known = new Map<Term, Term>();
    for (const literal of conjuncts(formula)) {
      const holds = literal.op !== "not";
      const atom = holds ? literal : literal.args[0];
      if (atom.op === "or" || atom.op === "and" || known.has(atom) || (!holds && isEquation(atom)) || !isAtom(atom))
        continue;
      known.set(atom, bool(holds));
      const row = comparisonOf(literal);
      if (row) rows = [...rows, row];
      else truths = [...truths, [atom, holds]];
    }
    if (known.size === 0) return { formula, rows, truths };
    formula = substitution(known, budget)(formula);
  }
  return undefined;
}

/** Law: a formula is equivalent to the disjunction of what these make of it. */
function sidesOf(atom: Term): ((formula: Term) => Term)[] {
  const [left, right] = atom.args;
  const assuming =
    (literal: Term, value: Term) =>
    (formula: Term): Term =>
      and([literal, substitution([[atom, value]])(formula)]);
  return [assuming(isEquation(atom) ? or([lt(left, right), lt(right, left)]) : not(atom), FALSE), assuming(atom, TRUE)];
}

function valuesOf(formula: Term, { truths }: Case, point: Point): Map<Variable, Value> {
  const known = new Map<Term, Value>([...truths, ...point]);
  const complete = completingEvaluator(new Map());
  const model = new Map<Variable, Value>();
  for (const each of freeVariables([formula])) {
    const value = known.get(each) ?? complete(each);
    if (value !== undefined) model.set(each, value);
  }
  return model;
}
