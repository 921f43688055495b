// Solves an equation between bit-vectors for a variable, by undoing the sums and negations around it.
import type { Term, Variable } from "../../terms/term.ts";
import { bv, bvOperator, bvValue, widthOf } from "../../terms/theories/bit-vectors.ts";

const MOST_SUMMANDS = 16;

/** What the operand must equal for `term` to equal `value`, if the operator can be undone there. */
function inverse(term: Term, position: number): ((value: Term) => Term) | undefined {
  const other = term.args[1 - position];
  switch (bvOperator(term)) {
    case "bvadd":
      return value => bv("bvsub", [value, other]);
    case "bvsub":
      return value => (position === 0 ? bv("bvadd", [value, other]) : bv("bvsub", [other, value]));
    case "bvneg":
      return value => bv("bvneg", [value]);
    case "bvmul":
      return BigInt.asIntN(widthOf(term), bvValue(other) ?? 0n) === -1n ? value => bv("bvneg", [value]) : undefined;
    default:
      return undefined;
  }
}

/**
 * The wanted variables that stand within a sum, each with a term that is made on demand.
 * Law: the equation is equivalent to `variable = term`. The term may hold the variable, if it stood there twice.
 */
export function isolated(equation: Term, wanted: (each: Variable) => boolean): [Variable, () => Term][] {
  const found: [Variable, () => Term][] = [];
  const parts = equation.args.map((term, i) => ({ term, value: (): Term => equation.args[1 - i] }));
  for (const { term, value } of parts) {
    if (parts.length > MOST_SUMMANDS) break;
    for (const [position, operand] of term.args.entries()) {
      const undo = inverse(term, position);
      if (!undo) continue;
      const own = (): Term => undo(value());
      if (operand.op !== "var") parts.push({ term: operand, value: own });
      else if (wanted(operand)) found.push([operand, own]);
    }
  }
  return found;
}
