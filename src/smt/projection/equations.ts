// Equalities first: ∃x. x = t ∧ φ is φ[t/x], in every theory. Each round finds as many definitions as it can and puts
// them all in at once, so that a long chain of them costs one walk.
import type { Budget } from "../../base/budget.ts";
import { cached } from "../../base/collections.ts";
import { hasOnlyIntKeys, scaleLinear } from "../../terms/linear.ts";
import { Rational } from "../../terms/rational.ts";
import { BOOL, REAL } from "../../terms/sort.ts";
import { FALSE, TRUE, type Term, type Variable } from "../../terms/term.ts";
import { NormalForm } from "./normal-form.ts";
import { without } from "./rows.ts";
import { assumeUnits, unitClosure } from "./units.ts";

/** Whether a variable may be replaced: by any term, only by a constant or a variable, or not at all. */
export type Freedom = "any" | "alias" | "fixed";

export interface Solved {
  readonly formula: Term;
  readonly passengers: readonly Term[];
  /** Each is over the variables that remain and those defined later in the list. */
  readonly definitions: readonly (readonly [Variable, Term])[];
}

interface Definition {
  readonly value: Term;
  /** The conjuncts that say no more than the definition does. */
  readonly sources: readonly Term[];
}

const MOST_ROUNDS = 40;

/**
 * Removes the variables that the formula defines. The passengers are terms that undergo the same substitution.
 * Law: `formula` ⇔ result.formula ∧ the definitions as equations. The formula must have no quantifier.
 */
export function solveEquations(formula: Term, passengers: readonly Term[], freedom: (each: Variable) => Freedom, budget?: Budget): Solved {
  const normal = new NormalForm(budget);
  const definitions: [Variable, Term][] = [];
  const restricted = new Set<Term>();
  const freedomOf = (each: Variable): Freedom => (restricted.has(each) ? "alias" : freedom(each));
  formula = normal.of(formula);
  passengers = passengers.map(term => normal.of(term));
  for (let round = 0; round < MOST_ROUNDS && formula.op !== "bool"; round++) {
    const parts = unitClosure(formula, normal);
    const found = findDefinitions(parts, freedomOf, normal);
    const resolve = resolver(found, normal);
    for (const each of [...found.keys()]) resolve(each);
    if (found.size === 0) {
      const before = formula;
      formula = normal.junction("and", assumeUnits(parts, normal));
      if (formula === before) break;
      continue;
    }
    const used = new Set<Term>();
    for (const [each, { sources }] of found) {
      const value = resolve(each);
      definitions.push([each, value]);
      if (freedomOf(each) === "alias" && value.op === "var" && freedomOf(value) === "any") restricted.add(value);
      for (const source of sources) used.add(source);
    }
    formula = normal.junction("and", parts.filter(part => !used.has(part)).map(resolve));
    passengers = passengers.map(resolve);
  }
  return { formula, passengers, definitions };
}

/** The ways to read a literal as `variable = term`. */
export function solutions(literal: Term, wanted: (each: Variable) => boolean, normal: NormalForm): [Variable, () => Term][] {
  const positive = literal.op !== "not";
  const atom = positive ? literal : literal.args[0];
  if (atom.op === "var") return wanted(atom) ? [[atom, () => (positive ? TRUE : FALSE)]] : [];
  if (atom.op !== "=" || (!positive && atom.args[0].sort !== BOOL)) return [];
  const found: [Variable, () => Term][] = [];
  const form = normal.comparisonOf(atom)?.form;
  if (!form) {
    atom.args.forEach((side, i) => {
      if (side.op === "var" && wanted(side)) found.push([side, () => (positive ? atom.args[1 - i] : normal.not(atom.args[1 - i]))]);
    });
    return found;
  }
  const whole = hasOnlyIntKeys(form);
  for (const [key, factor] of form.coefficients) {
    if (key.op !== "var" || !wanted(key) || !(key.sort === REAL || (whole && factor.abs().isOne))) continue;
    found.push([key, () => normal.linear(scaleLinear(Rational.MINUS_ONE.div(factor), without(form, key)), key.sort)]);
  }
  return found;
}

function findDefinitions(parts: readonly Term[], freedom: (each: Variable) => Freedom, normal: NormalForm): Map<Variable, Definition> {
  const found = new Map<Variable, Definition>();
  const isFree = (each: Variable): boolean => !found.has(each) && freedom(each) === "any";
  const isOpen = (each: Variable): boolean => !found.has(each) && freedom(each) !== "fixed";
  // Constants and copies go before all else, since they make no term larger.
  for (const part of parts) {
    if (!isAlias(part, normal)) continue;
    const choices = solutions(part, isOpen, normal).reverse();
    const [each, value] = choices.find(([choice]) => isFree(choice)) ?? choices[0] ?? [];
    if (each) found.set(each, { value: value!(), sources: [part] });
  }
  if (found.size > 0) return found;
  for (const part of parts) {
    const [each, value] = solutions(part, isFree, normal).at(-1) ?? [];
    if (each) found.set(each, { value: value!(), sources: [part] });
  }
  findConditionals(parts, isFree, normal, found);
  return found;
}

function isAlias(literal: Term, normal: NormalForm): boolean {
  const atom = literal.op === "not" ? literal.args[0] : literal;
  if (atom.op === "var") return true;
  return atom.op === "=" && atom.args.every(side => side.args.length === 0) && (atom === literal || !normal.comparisonOf(atom));
}

/** Reads (c → x = a) ∧ (¬c → x = b) as x = ite(c, a, b). */
function findConditionals(parts: readonly Term[], isFree: (each: Variable) => boolean, normal: NormalForm, found: Map<Variable, Definition>): void {
  const cases = new Map<Variable, Map<Term, () => Term>>();
  const note = (condition: Term, consequence: Term): void => {
    for (const literal of consequence.op === "and" ? consequence.args : [consequence]) {
      for (const [each, value] of solutions(literal, isFree, normal)) {
        const known = cached(cases, each, () => new Map<Term, () => Term>()).set(condition, value);
        const other = known.get(normal.not(condition));
        if (other) found.set(each, { value: normal.ite(condition, value(), other()), sources: [] });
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

/** Puts the definitions into a term, and into each other. A definition that closes a cycle is deleted from the map. */
export function resolver(definitions: Map<Variable, { readonly value: Term }>, normal: NormalForm): (term: Term) => Term {
  const done = new Map<Term, Term>();
  return root => {
    if (done.has(root)) return done.get(root)!;
    const path = [root];
    const results: Term[][] = [[]];
    const onPath = new Set(path);
    while (path.length > 0) {
      normal.budget?.tick();
      const term = path[path.length - 1];
      const args = results[results.length - 1];
      const value = term.op === "var" ? definitions.get(term)?.value : undefined;
      const next = value ? (args.length === 0 ? value : undefined) : term.args.at(args.length);
      if (!next) {
        done.set(term, value ? args[0] : normal.node(term, args));
        onPath.delete(path.pop()!);
        results.pop();
      } else if (done.has(next)) {
        args.push(done.get(next)!);
      } else if (onPath.has(next)) {
        while (path[path.length - 1].op !== "var") {
          onPath.delete(path.pop()!);
          results.pop();
        }
        definitions.delete(path[path.length - 1] as Variable);
      } else {
        path.push(next);
        results.push([]);
        onPath.add(next);
      }
    }
    return done.get(root)!;
  };
}
