import { readClp } from "../../src/formats/clp/read.ts";
import type { Problem } from "../../src/horn/system.ts";

/** Clauses over Int in Prolog syntax: clp`p(0). false :- p(X), X>0.` A backslash stands for itself, as in `=\=`. */
export function clp(strings: TemplateStringsArray, ...values: unknown[]): Problem {
  return readClp(String.raw(strings, ...values));
}

/** The same over Real. */
export function clpReal(strings: TemplateStringsArray, ...values: unknown[]): Problem {
  return readClp(String.raw(strings, ...values), { numbers: "real" });
}
