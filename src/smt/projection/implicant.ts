// A model picks one case of a formula: one true disjunct of each disjunction, one branch of each `ite`, one side of
// each disequality. The literals met on the way form a cube that holds in the model and implies the formula.
import { postorder } from "../../base/graph.ts";
import { lt, not, or, rebuild } from "../../terms/build.ts";
import { completingEvaluator, type Assignment, type Evaluator } from "../../terms/evaluate.ts";
import type { Rational } from "../../terms/rational.ts";
import { BOOL, isNumeric } from "../../terms/sort.ts";
import { NO_ARGS, TRUE, sameTerms, type Term } from "../../terms/term.ts";
import { isQuantifier } from "../../terms/walk.ts";

/**
 * Law: if `formula` holds in `model`, so do the literals, and together they imply it. They are free of `ite`, Bool `=`
 * and numeric disequalities, except where another theory hides a truth value: such a subformula is kept whole.
 * A variable that the model leaves out is false or zero.
 */
export function implicant(formula: Term, model: Assignment): Term[] {
  return new Implicant(completingEvaluator(model)).of(formula);
}

function signed(term: Term, positive: boolean): Term {
  return positive ? term : not(term);
}

class Implicant {
  private readonly required = new Set<Term>();
  private readonly pending: Term[] = [];
  /** Disjunctions wait until all else is done, since by then one of their disjuncts may be required anyway. */
  private readonly choices: Term[] = [];
  private readonly resolved = new Map<Term, Term>();
  private readonly literals = new Set<Term>();

  constructor(private readonly evaluate: Evaluator) {}

  of(formula: Term): Term[] {
    this.require(formula);
    for (let next = 0, choice = 0; next < this.pending.length || choice < this.choices.length;) {
      if (next < this.pending.length) this.expand(this.pending[next++]);
      else this.choose(this.choices[choice++]);
    }
    this.literals.delete(TRUE);
    return [...this.literals];
  }

  private require(formula: Term): void {
    if (this.required.has(formula)) return;
    this.required.add(formula);
    this.pending.push(formula);
  }

  private expand(formula: Term): void {
    const positive = formula.op !== "not";
    const term = positive ? formula : formula.args[0];
    if (term.op === "var") {
      this.literals.add(formula);
    } else if (term.op === "and" || term.op === "or") {
      if (positive === (term.op === "or")) this.choices.push(formula);
      else for (const arg of term.args) this.require(signed(arg, positive));
    } else if (term.op === "ite") {
      const condition = this.evaluate(term.args[0]);
      if (condition === undefined) return void this.literals.add(formula);
      this.require(signed(term.args[0], condition === true));
      this.require(signed(term.args[condition ? 1 : 2], positive));
    } else if (term.op === "=" && term.args[0].sort === BOOL) {
      const [known, other] = this.evaluate(term.args[0]) === undefined ? term.args.toReversed() : term.args;
      const value = this.evaluate(known);
      if (value === undefined) return void this.literals.add(formula);
      this.require(signed(known, value === true));
      this.require(signed(other, value === positive));
    } else {
      const atom = this.withoutIte(term);
      this.literals.add(positive ? atom : this.negation(atom));
    }
  }

  private choose(formula: Term): void {
    const positive = formula.op !== "not";
    const { args } = positive ? formula : formula.args[0];
    let best: Term | undefined;
    for (const arg of args) {
      if (this.evaluate(arg) !== positive) continue;
      const disjunct = signed(arg, positive);
      if (this.required.has(disjunct)) return;
      if (!best || (arg.op === "var" && best.args.length > 1)) best = disjunct;
    }
    if (best) return this.require(best);
    const open = args.filter(arg => this.evaluate(arg) === undefined).map(arg => signed(arg, positive));
    if (open.length === 1) this.require(open[0]);
    else this.literals.add(or(open));
  }

  private negation(atom: Term): Term {
    if (atom.op !== "=" || !isNumeric(atom.args[0].sort)) return not(atom);
    const [left, right] = atom.args;
    const [a, b] = [this.evaluate(left), this.evaluate(right)] as (Rational | undefined)[];
    if (!a || !b) return not(atom);
    return a.compare(b) < 0 ? lt(left, right) : lt(right, left);
  }

  /** The branch that the model takes, if `term` is an `ite` and the model tells. */
  private branch(term: Term): Term | undefined {
    const condition = term.op === "ite" ? this.evaluate(term.args[0]) : undefined;
    return condition === undefined ? undefined : term.args[condition ? 1 : 2];
  }

  private withoutIte(atom: Term): Term {
    if (atom.args.every(arg => arg.args.length === 0)) return atom;
    const parts = (term: Term): readonly Term[] => {
      if (this.resolved.has(term) || isQuantifier(term)) return NO_ARGS;
      const taken = this.branch(term);
      return taken ? [taken] : term.args;
    };
    for (const term of postorder([atom], parts)) {
      if (this.resolved.has(term)) continue;
      const taken = this.branch(term);
      if (taken) this.require(signed(term.args[0], this.evaluate(term.args[0]) === true));
      const args = taken || isQuantifier(term) ? term.args : term.args.map(arg => this.resolved.get(arg)!);
      this.resolved.set(
        term,
        taken ? this.resolved.get(taken)! : sameTerms(args, term.args) ? term : rebuild(term, args),
      );
    }
    return this.resolved.get(atom)!;
  }
}
