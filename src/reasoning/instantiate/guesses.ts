// Terms at which to instantiate a quantifier. Any instance follows from it, so nothing here is trusted.
import type { Budget } from "../../base/budget.ts";
import { cached } from "../../base/collections.ts";
import { stemOf } from "../../terms/binders.ts";
import { add, bool, boundVariables, div, int, not } from "../../terms/build.ts";
import { valueTerm } from "../../terms/evaluate.ts";
import { anyValue } from "../../terms/inhabitant.ts";
import { addLinear, hasOnlyIntKeys, linearForm, linearTerm, scaleLinear } from "../../terms/linear.ts";
import { isVariableDivision } from "../../terms/polynomial.ts";
import { Rational } from "../../terms/rational.ts";
import { INT, isNumeric, type Sort } from "../../terms/sort.ts";
import { node, type Term, type Variable } from "../../terms/term.ts";
import { conjuncts, fold, substitution, subterms } from "../../terms/walk.ts";

const MOST_INSTANCES = 256;
const MOST_INDEX_VARIABLES = 4;
const MOST_MATCHES_TRIED = 200;

type Binding = Map<Term, Term>;

/** The arguments that index an array, divide, or go to a function, each with a key that like places share. */
function indexedPlaces(term: Term): [unknown, number, Term][] {
  if (term.op === "call") return term.args.map((arg, i) => [term.data, i, arg]);
  if (isVariableDivision(term)) return [["divisor", Number(term.sort === INT), term.args[1]]];
  const isAccess = term.op === "theory" && (term.data.name === "select" || term.data.name === "store");
  return isAccess ? [[term.args[1].sort, 0, term.args[1]]] : [];
}

/** The terms of one obligation that stand under no quantifier. */
export class GroundTerms {
  private readonly byOperator = new Map<unknown, Term[]>();
  private readonly byPlace = new Map<unknown, Set<Term>[]>();
  private readonly byName = new Map<Sort, Map<string, Term>>();

  constructor(own: Iterable<Variable>) {
    for (const each of own) cached(this.byName, each.sort, () => new Map()).set(stemOf(each.data), each);
  }

  add(term: Term): void {
    if (term.args.length > 0) cached(this.byOperator, term.data ?? term.op, (): Term[] => []).push(term);
    for (const [key, i, arg] of indexedPlaces(term)) this.at(key, i).add(arg);
  }

  at(key: unknown, position: number): Set<Term> {
    return (cached(this.byPlace, key, (): Set<Term>[] => [])[position] ??= new Set());
  }

  like(pattern: Term): readonly Term[] {
    return this.byOperator.get(pattern.data ?? pattern.op) ?? [];
  }

  /** Notes a new variable for the value that some quantifier says there is. */
  addWitness(witness: Variable): void {
    if (witness.sort === INT) this.at(witness.data, 0).add(witness);
  }

  /** The variable of the clause that has the same name and sort. */
  namesake(bound: Variable): Term | undefined {
    return this.byName.get(bound.sort)?.get(stemOf(bound.data));
  }
}

/** Finds values for the variables of one quantifier. */
export class Guesser {
  private readonly variables: readonly Variable[];
  private readonly bound: ReadonlySet<Term>;
  /** What an instance must meet in order to say anything. */
  private readonly conditions: readonly Term[];
  private readonly isSought: boolean;
  private readonly mentions = new Map<Term, boolean>();

  constructor(
    quantifier: Term,
    private readonly ground: GroundTerms,
    private readonly budget: Budget,
  ) {
    this.variables = boundVariables(quantifier);
    this.bound = new Set(this.variables);
    this.isSought = quantifier.op === "exists";
    const body = quantifier.args.at(-1)!;
    this.conditions = conjuncts(quantifier.op === "exists" ? body : not(body));
  }

  /** The clause's variables of the same names: right for a predicate that is defined by its own clauses. */
  byNames(): Term[] | undefined {
    const values = this.variables.map(each => this.ground.namesake(each));
    return values.includes(undefined) ? undefined : (values as Term[]);
  }

  /** By names, by matching, and at each combination of the indices and arguments that the obligation has. */
  all(): Term[][] {
    const solved = this.solveEquations(new Map());
    const choices = [...this.withCounters(this.indexValues(solved), solved)];
    let bindings = choices.length > 0 && choices.length <= MOST_INDEX_VARIABLES ? [solved] : [];
    for (const [each, values] of choices) {
      bindings = bindings.flatMap(binding => [...values].map(value => new Map(binding).set(each, value)));
      bindings.length = Math.min(bindings.length, MOST_INSTANCES);
    }
    const guesses = [...bindings, new Map(solved)].map(binding => this.complete(binding));
    const named = this.byNames();
    return named ? [named, ...guesses] : guesses;
  }

  /** A hidden counter, such as a dimension, starts at 0 and otherwise is that of a premise or one more. */
  private withCounters(values: Map<Term, Set<Term>>, solved: Binding): Map<Term, Set<Term>> {
    const [only, second] = this.variables;
    if (!this.isSought || second || only.sort !== INT || solved.has(only)) return values;
    const earlier = [...this.ground.at(only.data, 0)];
    values.set(
      only,
      new Set([...(values.get(only) ?? []), int(0), ...earlier, ...earlier.map(each => add([each, int(1)]))]),
    );
    return values;
  }

  private complete(binding: Binding): Term[] {
    for (const condition of this.conditions) {
      if (binding.size === this.variables.length) break;
      const atom = condition.op === "not" ? condition.args[0] : condition;
      if (this.openIn(atom, this.solveEquations(binding)).length === 0) continue;
      for (const candidate of this.ground.like(atom).slice(0, MOST_MATCHES_TRIED))
        if (this.match(atom, candidate, binding)) break;
    }
    this.solveEquations(binding);
    return this.variables.map(
      each => binding.get(each) ?? this.ground.namesake(each) ?? valueTerm(anyValue(each.sort), each.sort),
    );
  }

  private isPattern(term: Term): boolean {
    return fold<boolean>(term, (part, args) => this.bound.has(part) || args.includes(true), this.mentions);
  }

  private openIn(term: Term, binding: Binding): Term[] {
    const parts = this.isPattern(term) ? subterms([term]) : [];
    this.budget.tick(parts.length);
    return parts.filter(part => this.bound.has(part) && !binding.has(part));
  }

  /** Extends the binding by what the equations among the conditions force. */
  private solveEquations(binding: Binding): Binding {
    for (let before = -1; before < binding.size && binding.size < this.variables.length;) {
      before = binding.size;
      for (const condition of this.conditions) {
        const atom = condition.op === "not" ? condition.args[0] : condition;
        if (this.bound.has(atom) && !binding.has(atom)) binding.set(atom, bool(atom === condition));
        if (condition.op !== "=") continue;
        const [left, right] = condition.args.map(side => this.openIn(side, binding).length > 0);
        if (left === right) continue;
        const [pattern, known] = left ? condition.args : condition.args.toReversed();
        this.solve(pattern, substitution(binding, this.budget)(known), binding);
      }
    }
    return binding;
  }

  /** Extends the binding so that the pattern can equal the target, as far as that is plain to see. */
  private solve(root: Term, goal: Term, binding: Binding): void {
    const pending = [[root, goal]];
    for (const [pattern, target] of pending) {
      const open = this.openIn(pattern, binding);
      if (open.length === 0 || this.match(pattern, target, binding)) continue;
      if (pattern.op === "construct") {
        const { fields } = pattern.data;
        pattern.args.forEach((arg, i) => pending.push([arg, node("field", arg.sort, [target], fields[i])]));
      } else if (open.length === 1 && isNumeric(pattern.sort) && open[0].sort === pattern.sort) {
        const value = solveLinear(substitution(binding, this.budget)(pattern), target, open[0]);
        if (value && !this.isPattern(value)) binding.set(open[0], value);
      }
    }
  }

  /** Extends the binding, if that makes the pattern the very same term as the target. */
  private match(root: Term, goal: Term, binding: Binding): boolean {
    const found: Binding = new Map();
    const pending = [[root, goal]];
    for (const [pattern, target] of pending) {
      this.budget.tick();
      const known = this.isPattern(pattern) ? (binding.get(pattern) ?? found.get(pattern)) : pattern;
      if (pattern.sort !== target.sort || (known && known !== target)) return false;
      if (known) continue;
      found.set(pattern, target);
      if (this.bound.has(pattern)) continue;
      if (pattern.op !== target.op || pattern.data !== target.data || pattern.args.length !== target.args.length)
        return false;
      pattern.args.forEach((arg, i) => pending.push([arg, target.args[i]]));
    }
    for (const [pattern, target] of found) if (this.bound.has(pattern)) binding.set(pattern, target);
    return true;
  }

  /** For each open variable that stands in an index or an argument, the values that make it one of the obligation's. */
  private indexValues(solved: Binding): Map<Term, Set<Term>> {
    const values = new Map<Term, Set<Term>>();
    for (const [key, position, pattern] of subterms(this.conditions).flatMap(indexedPlaces)) {
      if (this.openIn(pattern, solved).length === 0) continue;
      for (const target of this.ground.at(key, position)) {
        const binding = new Map(solved);
        this.solve(pattern, target, binding);
        for (const [each, value] of binding) if (!solved.has(each)) cached(values, each, () => new Set()).add(value);
      }
    }
    return values;
  }
}

/** The value of `unknown` for which the two sides are equal, if they are linear in it. */
function solveLinear(left: Term, right: Term, unknown: Term): Term | undefined {
  const difference = linearForm(right, left);
  const factor = difference.coefficients.get(unknown)?.neg();
  if (!factor) return undefined;
  const rest = addLinear(difference, linearForm(unknown), factor);
  const value = scaleLinear(Rational.ONE.div(factor), rest);
  const isWhole = hasOnlyIntKeys(value) && [value.constant, ...value.coefficients.values()].every(c => c.isInteger);
  return unknown.sort !== INT || isWhole
    ? linearTerm(value, unknown.sort)
    : div(linearTerm(rest, INT), int(factor.num));
}
