import { InputError } from "../../base/errors.ts";
import { positionOf, type SExpr } from "../smtlib/sexpr.ts";

/** The witness is well written, but is not about this problem: it has other predicates, variables or sorts. */
export class Mismatch extends InputError {}

export function mismatchAt(expr: SExpr, message: string): never {
  throw new Mismatch(message, positionOf(expr));
}
