// Reads conjuncts as definitions of variables.
import { cached } from "../../base/collections.ts";
import { hasOnlyIntKeys, scaleLinear, type Linear } from "../../terms/linear.ts";
import { Rational } from "../../terms/rational.ts";
import { BOOL, REAL } from "../../terms/sort.ts";
import { FALSE, TRUE, type Term, type Variable } from "../../terms/term.ts";
import { isolated } from "../bit-vectors/isolate.ts";
import type { NormalForm } from "./normal-form.ts";
import { without } from "./rows.ts";

/** Whether a variable may be replaced: by any term, only by a constant or a variable, or not at all. */
export type Freedom = "any" | "alias" | "fixed";

export interface Definition {
  readonly value: Term;
  /** The conjunct that the definition makes true, if there is one. */
  readonly source?: Term;
}

export type Definitions = Map<Variable, Definition>;

/** Whether `form` = 0 can be solved for the variable without division or rounding of integers. */
export function isSolvable(form: Linear, each: Variable): boolean {
  return each.sort === REAL || (form.coefficients.get(each)!.abs().isOne && hasOnlyIntKeys(form));
}

export function solvedFor(form: Linear, each: Variable, normal: NormalForm): Term {
  return normal.linear(
    scaleLinear(Rational.MINUS_ONE.div(form.coefficients.get(each)!), without(form, each)),
    each.sort,
  );
}

/** The ways to read a literal as `variable = term`. The terms are made on demand. */
export function solutions(
  literal: Term,
  wanted: (each: Variable) => boolean,
  normal: NormalForm,
): [Variable, () => Term][] {
  const positive = literal.op !== "not";
  const atom = positive ? literal : literal.args[0];
  if (atom.op === "var") return wanted(atom) ? [[atom, () => (positive ? TRUE : FALSE)]] : [];
  if (atom.op !== "=" || (!positive && atom.args[0].sort !== BOOL)) return [];
  const found: [Variable, () => Term][] = [];
  const form = normal.comparisonOf(atom)?.form;
  if (!form) {
    if (atom.args[0].sort.kind === "BitVec") found.push(...isolated(atom, wanted));
    atom.args.forEach((side, i) => {
      if (side.op === "var" && wanted(side))
        found.push([side, () => (positive ? atom.args[1 - i] : normal.not(atom.args[1 - i]))]);
    });
    return found;
  }
  const whole = hasOnlyIntKeys(form);
  for (const [key, factor] of form.coefficients) {
    if (key.op === "var" && wanted(key) && (key.sort === REAL || (whole && factor.abs().isOne)))
      found.push([key, () => solvedFor(form, key, normal)]);
  }
  return found;
}

/** Definitions that the conjuncts imply. They may form cycles. */
export function findDefinitions(
  parts: readonly Term[],
  freedom: (each: Variable) => Freedom,
  normal: NormalForm,
): Definitions {
  const found = new Map<Variable, Definition>();
  const isFree = (each: Variable): boolean => !found.has(each) && freedom(each) === "any";
  const isOpen = (each: Variable): boolean => !found.has(each) && freedom(each) !== "fixed";
  // Constants and copies go before all else, since they make no term larger.
  for (const part of parts) {
    if (!isAlias(part, normal)) continue;
    const choices = solutions(part, isOpen, normal).reverse();
    const [each, value] = choices.find(([choice]) => isFree(choice)) ?? choices[0] ?? [];
    if (each) found.set(each, { value: value!(), source: part });
  }
  if (found.size > 0) return found;
  for (const part of parts) {
    const [each, value] = solutions(part, isFree, normal).at(-1) ?? [];
    if (each) found.set(each, { value: value!(), source: part });
  }
  findConditionals(parts, isFree, normal, found);
  return found;
}

function isAlias(literal: Term, normal: NormalForm): boolean {
  const atom = literal.op === "not" ? literal.args[0] : literal;
  if (atom.op === "var") return true;
  return (
    atom.op === "=" &&
    atom.args.every(side => side.args.length === 0) &&
    (atom === literal || !normal.comparisonOf(atom))
  );
}

/** Reads (c → x = a) ∧ (¬c → x = b) as x = ite(c, a, b). */
function findConditionals(
  parts: readonly Term[],
  isFree: (each: Variable) => boolean,
  normal: NormalForm,
  found: Definitions,
): void {
  const cases = new Map<Variable, Map<Term, () => Term>>();
  const note = (condition: Term, consequence: Term): void => {
    for (const literal of consequence.op === "and" ? consequence.args : [consequence]) {
      for (const [each, value] of solutions(literal, isFree, normal)) {
        const known = cached(cases, each, () => new Map<Term, () => Term>()).set(condition, value);
        const other = known.get(normal.not(condition));
        if (other) found.set(each, { value: normal.ite(condition, value(), other()) });
      }
    }
  };
  for (const { op, args } of parts) {
    if (op === "ite") {
      note(args[0], args[1]);
      note(normal.not(args[0]), args[2]);
    } else if (op === "or" && args.length === 2) {
      note(normal.not(args[0]), args[1]);
      note(normal.not(args[1]), args[0]);
    }
  }
}
