// Rewrites terms bottom-up into a light normal form. Nothing here depends on the ids of terms, which differ from
// thread to thread, and each node costs time in proportion to its own arguments.
import type { Budget } from "../../base/budget.ts";
import { cached } from "../../base/collections.ts";
import { and, bool, eq, ite, le, lt, not, or, rebuild } from "../../terms/build.ts";
import {
  addLinear,
  hasOnlyIntKeys,
  linearTerm,
  normalize,
  scaleLinear,
  type Comparison,
  type Linear,
} from "../../terms/linear.ts";
import { Rational } from "../../terms/rational.ts";
import { BOOL, INT, REAL, isNumeric } from "../../terms/sort.ts";
import { FALSE, TRUE, sameTerms, type Term } from "../../terms/term.ts";
import { fold } from "../../terms/walk.ts";
import { tightestBounds, type Bound } from "./bounds.ts";

/** A longer sum or junction is not copied into its parents, which on a deep term would take quadratic time. */
const MOST_COPIED = 32;
const NO_KEYS: ReadonlyMap<Term, Rational> = new Map();

export function isJunction(term: Term): boolean {
  return term.op === "and" || term.op === "or";
}

/** One instance writes equivalent linear comparisons as one term. Law: every method keeps the meaning. */
export class NormalForm {
  private readonly memo = new Map<Term, Term>();
  private readonly ranks = new Map<Term, number>();
  private readonly forms = new Map<Term, Linear>();
  private readonly comparisons = new Map<Term, Comparison>();
  private readonly bounds = new Map<Term, Bound>();
  private readonly negations = new Map<Term, Term>();

  constructor(readonly budget?: Budget) {}

  of(term: Term): Term {
    return fold<Term>(term, (part, args) => this.node(part, args), this.memo, this.budget);
  }

  /** `term`'s operator over arguments that are in normal form. */
  node(term: Term, args: readonly Term[]): Term {
    if (args.length === 0) return term;
    if (this.memo.get(term) === term && sameTerms(term.args, args)) return term;
    const result = this.rewritten(term, args);
    this.memo.set(result, result);
    return result;
  }

  private rewritten(term: Term, args: readonly Term[]): Term {
    const [first, second] = args;
    switch (term.op) {
      case "not":
        return this.not(first);
      case "and":
      case "or":
        return this.junction(term.op, args);
      case "ite":
        return this.ite(first, second, args[2]);
      case "=":
      case "<=":
      case "<":
        if (isNumeric(first.sort)) return this.compare(term.op, first, second);
        return first.sort === BOOL ? this.iff(first, second) : eq(first, second);
      case "+":
        return this.sum(args, term);
      case "*":
        return first.op === "number" || second.op === "number"
          ? this.sum([rebuild(term, args)], term)
          : rebuild(term, args);
      default:
        return sameTerms(term.args, args) ? term : rebuild(term, args);
    }
  }

  not(term: Term): Term {
    if (term.op === "not" || term.args.length === 0) return not(term);
    let negation = this.negations.get(term);
    if (negation) return negation;
    const comparison = this.comparisons.get(term);
    if (comparison && comparison.relation !== "=") {
      negation = this.comparison({
        form: scaleLinear(Rational.MINUS_ONE, comparison.form),
        relation: comparison.relation === "<" ? "<=" : "<",
      });
    } else if (
      isJunction(term) &&
      term.args.length <= MOST_COPIED &&
      term.args.every(arg => !isJunction(arg) || !arg.args.some(isJunction))
    ) {
      negation = (term.op === "and" ? or : and)(term.args.map(arg => this.not(arg)));
    } else {
      negation = not(term);
    }
    this.negations.set(term, negation).set(negation, term);
    return negation;
  }

  /** The meaning of a comparison that this instance wrote. */
  comparisonOf(term: Term): Comparison | undefined {
    return this.comparisons.get(term);
  }

  junction(op: "and" | "or", args: readonly Term[]): Term {
    const [neutral, absorbing, dual] = op === "and" ? [TRUE, FALSE, "or"] : [FALSE, TRUE, "and"];
    const parts = new Set<Term>();
    for (const arg of args) {
      if (arg.op === op && arg.args.length <= MOST_COPIED) for (const inner of arg.args) parts.add(inner);
      else if (arg === absorbing) return absorbing;
      else if (arg !== neutral) parts.add(arg);
    }
    let numeric = 0;
    for (const part of parts) {
      if (part.op === "not" && parts.has(part.args[0])) return absorbing;
      if (part.op === dual && part.args.length <= MOST_COPIED && part.args.some(inner => parts.has(inner)))
        parts.delete(part);
      else if (this.comparisons.has(part.op === "not" ? part.args[0] : part)) numeric++;
    }
    const kept = numeric > 1 ? this.withTightestBounds([...parts], op === "or") : [...parts];
    return op === "and" ? and(kept) : or(kept);
  }

  /** A disjunction is handled as the conjunction of its negations. */
  private withTightestBounds(parts: readonly Term[], negated: boolean): Term[] {
    const kept = tightestBounds(
      parts,
      part => this.bound(part),
      negated,
      (form, value) => {
        const equation = this.comparison({
          form: { coefficients: form.coefficients, constant: value.neg() },
          relation: "=",
        });
        return negated ? not(equation) : equation;
      },
    );
    return kept ?? [bool(negated)];
  }

  private bound(literal: Term): Bound | undefined {
    const comparison = this.comparisons.get(literal.op === "not" ? literal.args[0] : literal);
    return (
      comparison &&
      cached(this.bounds, literal, (): Bound => {
        const [leading] = comparison.form.coefficients.values();
        const upper = leading.sign > 0;
        const form = upper ? comparison.form : scaleLinear(Rational.MINUS_ONE, comparison.form);
        let key = "";
        for (const [each, factor] of form.coefficients) key += `${factor.num}*${this.ranks.get(each)} `;
        const kind =
          comparison.relation !== "=" ? (upper ? "upper" : "lower") : literal.op === "not" ? "differs" : "equals";
        return { key, form, kind, value: form.constant.neg(), strict: comparison.relation === "<" };
      })
    );
  }

  private iff(left: Term, right: Term): Term {
    if (left.op === "bool") return left.data ? right : this.not(right);
    if (right.op === "bool") return right.data ? left : this.not(left);
    const [a, b] = [left.op === "not" ? left.args[0] : left, right.op === "not" ? right.args[0] : right];
    const same = this.rank(a) <= this.rank(b) ? eq(a, b) : eq(b, a);
    return (left === a) === (right === b) ? same : not(same);
  }

  ite(condition: Term, then: Term, otherwise: Term): Term {
    if (condition.op === "not") [condition, then, otherwise] = [condition.args[0], otherwise, then];
    if (condition.op === "bool") return condition.data ? then : otherwise;
    if (then.op === "ite" && then.args[0] === condition) then = then.args[1];
    if (otherwise.op === "ite" && otherwise.args[0] === condition) otherwise = otherwise.args[2];
    if (then === TRUE || then === condition) return this.junction("or", [condition, otherwise]);
    if (otherwise === FALSE || otherwise === condition) return this.junction("and", [condition, then]);
    if (then === FALSE) return this.junction("and", [this.not(condition), otherwise]);
    if (otherwise === TRUE) return this.junction("or", [this.not(condition), then]);
    return ite(condition, then, otherwise);
  }

  private rank(key: Term): number {
    return cached(this.ranks, key, () => this.ranks.size);
  }

  private formOf(term: Term): Linear {
    if (term.op === "number") return { coefficients: NO_KEYS, constant: term.data };
    if (term.op === "to_real") return this.formOf(term.args[0]);
    if (term.op === "*" && term.args[0].op === "number" && !this.forms.has(term))
      return scaleLinear(term.args[0].data, this.formOf(term.args[1]));
    return this.forms.get(term) ?? { coefficients: new Map([[term, Rational.ONE]]), constant: Rational.ZERO };
  }

  private sum(args: readonly Term[], { sort }: Term): Term {
    const coefficients = new Map<Term, Rational>();
    let constant = Rational.ZERO;
    for (const arg of args) {
      const form = this.formOf(arg);
      constant = constant.add(form.constant);
      for (const [key, factor] of form.coefficients) {
        const total = coefficients.get(key)?.add(factor) ?? factor;
        if (total.isZero) coefficients.delete(key);
        else coefficients.set(key, total);
      }
    }
    return this.linear({ coefficients, constant }, sort);
  }

  linear(given: Linear, sort: Term["sort"]): Term {
    const form = this.ranked(given);
    const term = linearTerm(form, sort);
    if (form.coefficients.size <= MOST_COPIED && (term.op === "+" || term.op === "*") && !form.coefficients.has(term))
      this.forms.set(term, form);
    return term;
  }

  private ranked(form: Linear): Linear {
    let last = -1;
    let sorted = true;
    for (const key of form.coefficients.keys()) {
      const rank = this.rank(key);
      if (rank < last) sorted = false;
      last = rank;
    }
    return sorted
      ? form
      : {
          coefficients: new Map([...form.coefficients].sort(([a], [b]) => this.rank(a) - this.rank(b))),
          constant: form.constant,
        };
  }

  private compare(relation: Comparison["relation"], left: Term, right: Term): Term {
    const form = this.ranked(addLinear(this.formOf(left), this.formOf(right), Rational.MINUS_ONE));
    const [key] = form.coefficients.keys();
    if (form.coefficients.size > 1 || key?.op !== "ite" || key.args[1].op !== "number" || key.args[2].op !== "number") {
      return this.comparison({ form, relation });
    }
    // Verifiers write a truth value as (ite c 1 0) and then compare it with a number.
    const holds = (value: Rational): Term =>
      this.comparison({
        form: { coefficients: NO_KEYS, constant: form.constant.add(value.mul(form.coefficients.get(key)!)) },
        relation,
      });
    return this.ite(key.args[0], holds(key.args[1].data), holds(key.args[2].data));
  }

  /** The keys of `given` must have their ranks. */
  private comparison(given: Comparison): Term {
    const normal = normalize(given);
    if (typeof normal === "boolean") return bool(normal);
    const { relation } = normal;
    let form = this.ranked(normal.form);
    const [leading] = form.coefficients.values();
    if (relation === "=" && leading.sign < 0) form = scaleLinear(Rational.MINUS_ONE, form);
    const left = new Map<Term, Rational>();
    const right = new Map<Term, Rational>();
    for (const [key, value] of form.coefficients) (value.sign > 0 ? left : right).set(key, value.abs());
    const sort = hasOnlyIntKeys(form) ? INT : REAL;
    const constantLeft = left.size === 0 || (right.size > 0 && form.constant.sign > 0);
    const term = (relation === "=" ? eq : relation === "<" ? lt : le)(
      this.linear({ coefficients: left, constant: constantLeft ? form.constant : Rational.ZERO }, sort),
      this.linear({ coefficients: right, constant: constantLeft ? Rational.ZERO : form.constant.neg() }, sort),
    );
    if (term.op !== "bool") this.comparisons.set(term, { form, relation });
    return term;
  }
}
