import { abs } from "../../base/integers.ts";
import { add, div, eq, int, le, lt, mod, mul, rebuild, toReal } from "../../terms/build.ts";
import { completingEvaluator, type Assignment } from "../../terms/evaluate.ts";
import type { Rational } from "../../terms/rational.ts";
import { INT } from "../../terms/sort.ts";
import { sameTerms, variable, type Term, type Variable } from "../../terms/term.ts";
import { mayDivideByZero } from "../../terms/theory.ts";
import { fold, isQuantifier, subterms } from "../../terms/walk.ts";

export interface Purified {
  /** The old literals over the new variables, and then the linear constraints that define those. */
  readonly literals: Term[];
  /** The old model, with values for the new variables. */
  readonly model: Assignment;
  readonly variables: Variable[];
}

function isRounding(term: Term): boolean {
  return term.op === "to_int" || ((term.op === "div" || term.op === "mod") && !mayDivideByZero(term));
}

/**
 * Replaces each `to_int`, and each `div` and `mod` by a constant, by a new Int variable; with `wanted`, only those
 * that it accepts. What stands under a quantifier stays as it is.
 * Law: ∃ variables. and(result.literals) ⇔ and(literals), and the new model satisfies the new literals if the old did the old.
 */
export function purify(
  literals: readonly Term[],
  model: Assignment,
  wanted: (term: Term) => boolean = () => true,
): Purified {
  const all = subterms(literals);
  if (!all.some(term => isRounding(term) && wanted(term))) return { literals: [...literals], model, variables: [] };
  const evaluate = completingEvaluator(model);
  const extended = new Map(model);
  const variables: Variable[] = [];
  const constraints: Term[] = [];
  const name = (label: string, meaning: Term): Variable => {
    const fresh = variable(label, INT);
    const value = evaluate(meaning);
    if (value !== undefined) extended.set(fresh, value);
    variables.push(fresh);
    return fresh;
  };
  const divisions = new Map<Term, { div: Variable; mod: Variable }>();
  const replace = (term: Term, args: Term[]): Term => {
    if (!isRounding(term) || !wanted(term)) return sameTerms(args, term.args) ? term : rebuild(term, args);
    if (term.op === "to_int") {
      const floor = name("floor", term);
      constraints.push(le(toReal(floor), args[0]), lt(args[0], toReal(add([floor, int(1)]))));
      return floor;
    }
    const quotient = div(term.args[0], term.args[1]);
    let parts = divisions.get(quotient);
    if (!parts) {
      parts = { div: name("quotient", quotient), mod: name("remainder", mod(term.args[0], term.args[1])) };
      divisions.set(quotient, parts);
      const largest = int(abs((args[1].data as Rational).num) - 1n);
      constraints.push(
        eq(args[0], add([mul(args[1], parts.div), parts.mod])),
        le(int(0), parts.mod),
        le(parts.mod, largest),
      );
    }
    return term.op === "div" ? parts.div : parts.mod;
  };
  const memo = new Map(all.filter(isQuantifier).map(term => [term, term]));
  return {
    literals: literals.map(literal => fold(literal, replace, memo)).concat(constraints),
    model: extended,
    variables,
  };
}
