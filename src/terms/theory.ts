import { isBasic } from "./sort.ts";
import type { Term } from "./term.ts";
import { THEORY_OPERATORS } from "./theories/values.ts";
import { subterms } from "./walk.ts";

/** Whether the top operator is `/`, `div` or `mod` by something other than a numeral that is not zero. */
export function mayDivideByZero(term: Term): boolean {
  if (term.op !== "/" && term.op !== "div" && term.op !== "mod") return false;
  const divisor = term.args[1];
  return divisor.op !== "number" || divisor.data.isZero;
}

/** Whether SMT-LIB leaves the top operator unspecified on some arguments. */
export function isPartial(term: Term): boolean {
  if (term.op === "theory") return THEORY_OPERATORS.get(term.data.name)?.domain !== undefined;
  return term.op === "field" ? term.data.owner.datatype.constructors.length > 1 : mayDivideByZero(term);
}

/** Whether the top operator belongs to quantifier-free linear arithmetic over Int, Real and Bool. */
export function isLinearOperator(term: Term): boolean {
  switch (term.op) {
    case "atom":
    case "call":
    case "theory":
    case "construct":
    case "is":
    case "field":
    case "forall":
    case "exists":
    case "lambda":
      return false;
    case "*":
      return term.args[0].op === "number";
    case "=":
      return isBasic(term.args[0].sort);
    default:
      return isBasic(term.sort) && !mayDivideByZero(term);
  }
}

export function isLinearArithmetic(roots: Iterable<Term>): boolean {
  return subterms(roots).every(isLinearOperator);
}
