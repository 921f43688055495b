import { cached } from "../../base/collections.ts";
import { FALSE, TRUE, type Term } from "../../terms/term.ts";
import { fold } from "../../terms/walk.ts";
import type { NormalForm } from "./normal-form.ts";

/** The conjuncts of a formula in normal form, with those that unit propagation derives. `[FALSE]` at a conflict. */
export function unitClosure(formula: Term, normal: NormalForm): Term[] {
  const known = new Set([formula]);
  const refuted = new Set<Term>();
  const watchers = new Map<Term, Term[]>();
  const open = new Map<Term, number>();
  const settle = (clause: Term, left: number): void => {
    open.set(clause, left);
    if (left <= 1) known.add(clause.args.find(arg => !refuted.has(arg)) ?? FALSE);
  };
  const found: Term[] = [];
  for (const term of known) {
    normal.budget?.tick(1 + term.args.length);
    if (term === FALSE || refuted.has(term)) return [FALSE];
    if (term.op === "and") {
      for (const arg of term.args) known.add(arg);
    } else if (term.op === "not" && term.args[0].op === "or") {
      for (const arg of term.args[0].args) known.add(normal.not(arg));
    } else if (term.op === "or") {
      found.push(term);
      const alive = term.args.filter(arg => !refuted.has(arg));
      for (const arg of alive) cached(watchers, arg, (): Term[] => []).push(term);
      settle(term, alive.length);
    } else if (term !== TRUE) {
      found.push(term);
      const negation = normal.not(term);
      refuted.add(negation);
      for (const clause of watchers.get(negation) ?? []) settle(clause, open.get(clause)! - 1);
    }
  }
  return found.filter(term => term.op !== "or" || open.get(term)! > 1);
}

/**
 * Rewrites each conjunct with the others that are literals taken as true. A conjunct helps only those that contain it,
 * so no two justify each other. Law: the conjunction keeps its meaning.
 */
export function assumeUnits(parts: readonly Term[], normal: NormalForm): readonly Term[] {
  const units = parts.filter(part => part.op !== "or");
  if (units.length === 0 || parts.length === 1) return parts;
  const memo = new Map<Term, Term>();
  for (const unit of units) memo.set(unit, TRUE).set(normal.not(unit), FALSE);
  const combine = (term: Term, args: Term[]): Term => normal.node(term, args);
  const inside = (term: Term): Term =>
    normal.node(
      term,
      term.args.map(arg => fold(arg, combine, memo, normal.budget)),
    );
  return parts.map(part => (part.op === "not" ? normal.not(inside(part.args[0])) : inside(part)));
}

/** Propagates the units of a formula in normal form through it, once. */
export function propagateUnits(formula: Term, normal: NormalForm): Term {
  if (formula.op !== "and" && formula.op !== "not") return formula;
  return normal.junction("and", assumeUnits(unitClosure(formula, normal), normal));
}
