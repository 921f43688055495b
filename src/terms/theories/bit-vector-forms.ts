// Bit-vector operators written with those that every solver knows.
import { add, and, div, eq, int, ite, le, mod, not, sub } from "../build.ts";
import type { Term } from "../term.ts";
import { bv, bvLiteral, bvOperator, widthOf, type BitVectorOperator } from "./bit-vectors.ts";

const constant = (value: bigint, like: Term): Term => bvLiteral(value, widthOf(like));
const half = (term: Term): bigint => 1n << BigInt(widthOf(term) - 1);
const bit = (condition: Term): Term => ite(condition, bvLiteral(1n, 1), bvLiteral(0n, 1));

type Extension = "zero_extend" | "sign_extend";

/** The operation in twice the width, where it is exact. */
function exact(name: BitVectorOperator, extension: Extension, args: readonly Term[]): Term {
  const wide = args.map(arg => bv(extension, [arg], [widthOf(arg)]));
  return bv(name, wide);
}

function overflows(name: BitVectorOperator, extension: Extension, args: readonly Term[]): Term {
  return not(eq(exact(name, extension, args), bv(extension, [bv(name, args)], [widthOf(args[0])])));
}

interface Derived {
  readonly arity: number;
  /** From vectors of one width. */
  readonly build: (args: readonly Term[]) => Term;
}

/** The operators that SMT-LIB 2.7 added. Z3 4.8.12 lacks them, so they are read as what they abbreviate. */
export const DERIVED_OPERATORS: Readonly<Record<string, Derived>> = {
  bvuaddo: { arity: 2, build: args => bv("bvult", [bv("bvadd", args), args[0]]) },
  bvusubo: { arity: 2, build: args => bv("bvult", args) },
  bvumulo: { arity: 2, build: args => not(bv("bvumul_noovfl", args)) },
  bvsaddo: { arity: 2, build: args => overflows("bvadd", "sign_extend", args) },
  bvssubo: { arity: 2, build: args => overflows("bvsub", "sign_extend", args) },
  bvsmulo: { arity: 2, build: args => overflows("bvmul", "sign_extend", args) },
  bvsdivo: { arity: 2, build: ([a, b]) => and([eq(a, constant(half(a), a)), eq(b, constant(-1n, b))]) },
  bvnego: { arity: 1, build: ([a]) => eq(a, constant(half(a), a)) },
  sbv_to_int: {
    arity: 1,
    build: ([a]) => sub(bv("bv2nat", [a]), ite(bv("bvslt", [a, constant(0n, a)]), int(2n * half(a)), int(0))),
  },
};

function rotation(first: BitVectorOperator, second: BitVectorOperator, [value, amount]: readonly Term[]): Term {
  const size = constant(BigInt(widthOf(value)), value);
  const distance = bv("bvurem", [amount, size]);
  return bv("bvor", [bv(first, [value, distance]), bv(second, [value, bv("bvsub", [size, distance])])]);
}

function sumOfBits(vector: Term): Term {
  const weights = Array.from({ length: widthOf(vector) }, (_, i) =>
    ite(eq(bv("extract", [vector], [i, i]), bvLiteral(1n, 1)), int(1n << BigInt(i)), int(0)),
  );
  return add(weights);
}

function bitsOfNumber(number: Term, width: number): Term {
  const bits = Array.from({ length: width }, (_, i) => bit(le(int(1), mod(div(number, int(1n << BigInt(i))), int(2)))));
  return bits.reduce((low, high) => bv("concat", [high, low]));
}

/** Written bit by bit, a conversion takes space quadratic in its width. */
const WIDEST_CONVERSION = 1024;

/**
 * Law: the result equals the term, and its top is in SMT-LIB 2.6. That standard has no conversion between vectors
 * and integers, and solvers of different ages have no name for one in common, so those go bit by bit.
 */
export function standardForm(term: Term): Term {
  const { args } = term;
  const [a] = args;
  switch (bvOperator(term)) {
    case "bv2nat":
      return widthOf(a) > WIDEST_CONVERSION ? term : sumOfBits(a);
    case "int2bv":
      return widthOf(term) > WIDEST_CONVERSION ? term : bitsOfNumber(a, widthOf(term));
    case "ext_rotate_left":
      return rotation("bvshl", "bvlshr", args);
    case "ext_rotate_right":
      return rotation("bvlshr", "bvshl", args);
    case "bvredor":
      return bit(not(eq(a, constant(0n, a))));
    case "bvredand":
      return bit(eq(a, constant(-1n, a)));
    case "bvumul_noovfl":
      return not(overflows("bvmul", "zero_extend", args));
    case "bvsmul_noovfl":
      return bv("bvsle", [exact("bvmul", "sign_extend", args), bvLiteral(half(a) - 1n, 2 * widthOf(a))]);
    case "bvsmul_noudfl":
      return bv("bvsge", [exact("bvmul", "sign_extend", args), bvLiteral(-half(a), 2 * widthOf(a))]);
    default:
      return term;
  }
}
