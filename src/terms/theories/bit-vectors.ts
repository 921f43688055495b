// The theory of fixed-size bit-vectors, with the operators that z3 adds. As in SMT-LIB 2.6, every one is total.
import { Rational } from "../rational.ts";
import { BOOL, INT, bitVecSort, type BitVecSort, type Sort } from "../sort.ts";
import { FALSE, NO_ARGS, TRUE, literalSymbol, node, numeral, type Term } from "../term.ts";
import { Misuse, application, type TheoryOperator } from "./operator.ts";

export const MAX_WIDTH = 1 << 24;

function vector(width: number): Sort {
  if (width < 1 || width > MAX_WIDTH) throw new Misuse(`must give from 1 to ${MAX_WIDTH} bits`);
  return bitVecSort(width);
}

/** The vector of the value modulo 2^width. */
export function bvLiteral(value: bigint, width: number): Term {
  return node("theory", vector(width), NO_ARGS, literalSymbol(BigInt.asUintN(width, value), width));
}

/** The unsigned value of a literal; undefined for any other term. */
export function bvValue(term: Term): bigint | undefined {
  return term.op === "theory" ? term.data.value : undefined;
}

export function widthOf(term: Term): number {
  return (term.sort as BitVecSort).width;
}

const unsigned = (literal: Term): bigint => bvValue(literal)!;
const signed = (literal: Term): bigint => BigInt.asIntN(widthOf(literal), unsigned(literal));
const width = (sort: Sort): number => (sort as BitVecSort).width;
const power = (exponent: number): bigint => 1n << BigInt(exponent);

const anyVector: TheoryOperator["expects"] = (sorts, i) => (sorts[i].kind === "BitVec" ? sorts[i] : "a bit-vector");
const sameVector: TheoryOperator["expects"] = sorts => anyVector(sorts, 0);

/** From vectors of one width to one of that width. `read` is `signed` or `unsigned`. */
function arithmetic(
  arity: number,
  read: (literal: Term) => bigint,
  compute: (a: bigint, b: bigint, width: number) => bigint,
  variadicFrom?: number,
): TheoryOperator {
  return {
    arity,
    indexCount: 0,
    variadicFrom,
    expects: sameVector,
    result: sorts => sorts[0],
    evaluate: ([a, b = a]) => bvLiteral(compute(read(a), read(b), widthOf(a)), widthOf(a)),
  };
}

function relation(
  read: (literal: Term) => bigint,
  holds: (a: bigint, b: bigint, width: number) => boolean,
): TheoryOperator {
  return {
    arity: 2,
    indexCount: 0,
    expects: sameVector,
    result: () => BOOL,
    evaluate: ([a, b]) => holds(read(a), read(b), widthOf(a)),
  };
}

/** A test whose answer is one bit. */
function flag(arity: number, holds: (a: bigint, b: bigint) => boolean): TheoryOperator {
  return {
    arity,
    indexCount: 0,
    expects: sameVector,
    result: () => bitVecSort(1),
    evaluate: ([a, b = a]) => bvLiteral(holds(signed(a), signed(b)) ? 1n : 0n, 1),
  };
}

/** An indexed operator on one vector. The computed number is cut to the result's width. */
function indexed(
  indexCount: number,
  resultWidth: (given: number, indices: readonly number[]) => number,
  compute: (literal: Term, indices: readonly number[]) => bigint,
): TheoryOperator {
  return {
    arity: 1,
    indexCount,
    expects: anyVector,
    result: ([sort], indices) => vector(resultWidth(width(sort), indices)),
    evaluate: ([a], indices) => bvLiteral(compute(a, indices), resultWidth(widthOf(a), indices)),
  };
}

function extractedWidth(given: number, [high, low]: readonly number[]): number {
  if (high >= given || low > high) throw new Misuse(`cannot take bits ${high} down to ${low} from ${given} bits`);
  return high - low + 1;
}

/** To the left, or to the right by a negative amount. */
function rotate(value: bigint, amount: bigint, bits: number): bigint {
  const size = BigInt(bits);
  const left = ((amount % size) + size) % size;
  return (value << left) | (value >> (size - left));
}

function repeat(literal: Term, times: number): bigint {
  return BigInt(`0b${unsigned(literal).toString(2).padStart(widthOf(literal), "0").repeat(times)}`);
}

/** Shifting further than the width changes nothing more. */
function distance(amount: bigint, bits: number): bigint {
  return amount < 0n || amount > bits ? BigInt(bits) : amount;
}

/** The remainder with the sign of the divisor. */
function signedModulo(a: bigint, b: bigint): bigint {
  return b === 0n ? a : ((a % b) + b) % b;
}

export const BIT_VECTOR_OPERATORS = {
  bvnot: arithmetic(1, unsigned, a => ~a),
  bvneg: arithmetic(1, unsigned, a => -a),
  bvand: arithmetic(2, unsigned, (a, b) => a & b, 1),
  bvor: arithmetic(2, unsigned, (a, b) => a | b, 1),
  bvxor: arithmetic(2, unsigned, (a, b) => a ^ b, 1),
  bvadd: arithmetic(2, unsigned, (a, b) => a + b, 1),
  bvmul: arithmetic(2, unsigned, (a, b) => a * b, 1),
  bvsub: arithmetic(2, unsigned, (a, b) => a - b, 2),
  bvxnor: arithmetic(2, unsigned, (a, b) => ~(a ^ b), 2),
  bvnand: arithmetic(2, unsigned, (a, b) => ~(a & b)),
  bvnor: arithmetic(2, unsigned, (a, b) => ~(a | b)),
  bvshl: arithmetic(2, unsigned, (a, b, bits) => a << distance(b, bits)),
  bvlshr: arithmetic(2, unsigned, (a, b, bits) => a >> distance(b, bits)),
  bvashr: arithmetic(2, signed, (a, b, bits) => a >> distance(BigInt.asUintN(bits, b), bits)),
  ext_rotate_left: arithmetic(2, unsigned, rotate),
  ext_rotate_right: arithmetic(2, unsigned, (a, b, bits) => rotate(a, -b, bits)),
  bvudiv: arithmetic(2, unsigned, (a, b) => (b === 0n ? -1n : a / b)),
  bvurem: arithmetic(2, unsigned, (a, b) => (b === 0n ? a : a % b)),
  bvsdiv: arithmetic(2, signed, (a, b) => (b !== 0n ? a / b : a < 0n ? 1n : -1n)),
  bvsrem: arithmetic(2, signed, (a, b) => (b === 0n ? a : a % b)),
  bvsmod: arithmetic(2, signed, signedModulo),
  bvult: relation(unsigned, (a, b) => a < b),
  bvule: relation(unsigned, (a, b) => a <= b),
  bvugt: relation(unsigned, (a, b) => a > b),
  bvuge: relation(unsigned, (a, b) => a >= b),
  bvslt: relation(signed, (a, b) => a < b),
  bvsle: relation(signed, (a, b) => a <= b),
  bvsgt: relation(signed, (a, b) => a > b),
  bvsge: relation(signed, (a, b) => a >= b),
  bvumul_noovfl: relation(unsigned, (a, b, bits) => a * b < power(bits)),
  bvsmul_noovfl: relation(signed, (a, b, bits) => a * b < power(bits - 1)),
  bvsmul_noudfl: relation(signed, (a, b, bits) => a * b >= -power(bits - 1)),
  bvcomp: flag(2, (a, b) => a === b),
  bvredor: flag(1, a => a !== 0n),
  bvredand: flag(1, a => a === -1n),
  extract: indexed(2, extractedWidth, (a, [, low]) => unsigned(a) >> BigInt(low)),
  zero_extend: indexed(1, (given, [more]) => given + more, unsigned),
  sign_extend: indexed(1, (given, [more]) => given + more, signed),
  repeat: indexed(
    1,
    (given, [times]) => given * times,
    (a, [times]) => repeat(a, times),
  ),
  rotate_left: indexed(
    1,
    given => given,
    (a, [by]) => rotate(unsigned(a), BigInt(by), widthOf(a)),
  ),
  rotate_right: indexed(
    1,
    given => given,
    (a, [by]) => rotate(unsigned(a), BigInt(-by), widthOf(a)),
  ),
  concat: {
    arity: 2,
    indexCount: 0,
    variadicFrom: 1,
    expects: anyVector,
    result: ([a, b]) => vector(width(a) + width(b)),
    evaluate: ([a, b]) => bvLiteral((unsigned(a) << BigInt(widthOf(b))) | unsigned(b), widthOf(a) + widthOf(b)),
  },
  bv2nat: {
    arity: 1,
    indexCount: 0,
    expects: anyVector,
    result: () => INT,
    evaluate: ([a]) => Rational.of(unsigned(a)),
  },
  int2bv: {
    arity: 1,
    indexCount: 1,
    expects: () => INT,
    result: (_, [bits]) => vector(bits),
    evaluate: ([a], [bits]) => bvLiteral((a.data as Rational).num, bits),
  },
} satisfies Record<string, TheoryOperator>;

export type BitVectorOperator = keyof typeof BIT_VECTOR_OPERATORS;

/** Throws Misuse if the term would be ill-sorted. */
export function bv(name: BitVectorOperator, args: readonly Term[], indices: readonly number[] = []): Term {
  return application(name, BIT_VECTOR_OPERATORS[name], args, indices);
}

/** The term's top operator, if it is one of this theory's. A literal has none. */
export function bvOperator(term: Term): BitVectorOperator | undefined {
  const isOurs = term.op === "theory" && Object.hasOwn(BIT_VECTOR_OPERATORS, term.data.name);
  return isOurs ? (term.data.name as BitVectorOperator) : undefined;
}

/** The constant that the top operator of `term` gives, if it is one of this theory's and `args` are all literals. */
export function foldBitVectors(term: Term, args: readonly Term[]): Term | undefined {
  const name = args.every(arg => arg.op === "number" || bvValue(arg) !== undefined) && bvOperator(term);
  if (!name || term.op !== "theory") return undefined;
  const operator: TheoryOperator = BIT_VECTOR_OPERATORS[name];
  const value = operator.evaluate(args, term.data.indices);
  if (typeof value === "boolean") return value ? TRUE : FALSE;
  return value instanceof Rational ? numeral(value, INT) : value;
}
