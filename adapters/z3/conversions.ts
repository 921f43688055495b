// Z3 reasons about `int2bv` and `bv2nat` bit by bit, and takes seconds to see that one undoes the other.
import { and, eq, implies, int, le, lt } from "../../src/terms/build.ts";
import { INT } from "../../src/terms/sort.ts";
import { node, type Term } from "../../src/terms/term.ts";
import { bvOperator, widthOf } from "../../src/terms/theories/bit-vectors.ts";
import { isQuantifier, subterms } from "../../src/terms/walk.ts";

const MOST_PAIRS = 400;

/** Law: the result is equivalent to the formula. */
export function withRoundTrips(formula: Term): Term {
  const parts = subterms([formula]);
  const vectors = parts.filter(term => bvOperator(term) === "int2bv");
  const numbers = parts.filter(term => bvOperator(term) === "bv2nat");
  const pairs = vectors.length * numbers.length;
  if (pairs === 0 || pairs > MOST_PAIRS || parts.some(isQuantifier)) return formula;
  const laws = vectors.flatMap(vector => {
    const [value] = vector.args;
    const fits = and([le(int(0), value), lt(value, int(1n << BigInt(widthOf(vector))))]);
    const alike = numbers.filter(number => number.args[0].sort === vector.sort);
    return [
      implies(fits, eq(node("theory", INT, [vector], numbers[0].data), value)),
      ...alike.map(number => implies(eq(value, number), eq(vector, number.args[0]))),
      ...alike.map(number => implies(and([fits, eq(vector, number.args[0])]), eq(value, number))),
    ];
  });
  return and([formula, ...laws]);
}
