// A product or a division by a variable is linear once a factor, or the divisor, is known. Saying so for the values
// of a failed model decides most queries that only pass known numbers through such an operator.
import { and, eq, implies, le, lt, neg, or, rebuild, zero } from "../../terms/build.ts";
import type { Evaluator } from "../../terms/evaluate.ts";
import { Rational } from "../../terms/rational.ts";
import { numeral, type Term } from "../../terms/term.ts";

export function isNonLinear(term: Term): boolean {
  if (term.op === "*") return term.args[0].op !== "number";
  return (term.op === "/" || term.op === "div" || term.op === "mod") && term.args[1].op !== "number";
}

/** Valid formulas that are linear in a non-linear term and its arguments. They say nothing of a division by zero. */
export function instances(term: Term, evaluate: Evaluator): Term[] {
  const lemmas: Term[] = [];
  for (const i of term.op === "*" ? [0, 1] : [1]) {
    const value = evaluate(term.args[i]);
    if (!(value instanceof Rational) || (value.isZero && term.op !== "*")) continue;
    const known = numeral(value, term.sort);
    lemmas.push(implies(eq(term.args[i], known), eq(term, rebuild(term, term.args.with(i, known)))));
  }
  const [left, right] = term.args;
  const origin = zero(term.sort);
  if (term.op === "*" && left === right) lemmas.push(le(origin, term));
  if (term.op === "mod")
    lemmas.push(or([eq(right, origin), and([le(origin, term), or([lt(term, right), lt(term, neg(right))])])]));
  return lemmas;
}
