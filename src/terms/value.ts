import { bool } from "./build.ts";
import { Rational } from "./rational.ts";
import type { Sort } from "./sort.ts";
import { numeral, type Term } from "./term.ts";

/** A Bool, a number, or a closed term for an array, a bit-vector or a datatype. */
export type Value = boolean | Rational | Term;

export function valueTerm(value: Value, sort: Sort): Term {
  return typeof value === "boolean" ? bool(value) : value instanceof Rational ? numeral(value, sort) : value;
}

/** The inverse of `valueTerm`. */
export function termValue(term: Term): Value {
  return term.op === "bool" || term.op === "number" ? term.data : term;
}
