import { GaveUp } from "../../base/errors.ts";
import { eliminateQuantifiers } from "../../smt/projection/eliminate.ts";
import type { Context } from "../../smt/solver.ts";
import { quantify } from "../../terms/build.ts";
import type { Term, Variable } from "../../terms/term.ts";

/** ∃ variables. formula. The quantifier stays only where the theory is one that we cannot project. */
export async function project(variables: readonly Variable[], formula: Term, context: Context): Promise<Term> {
  const quantified = quantify("exists", variables, formula);
  try {
    return await eliminateQuantifiers(quantified, context);
  } catch (error) {
    if (error instanceof GaveUp) return quantified;
    throw error;
  }
}
