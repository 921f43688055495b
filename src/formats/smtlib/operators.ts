// The functions of the Core, Ints and Reals theories, and the few that z3 adds to them.
import * as build from "../../terms/build.ts";
import { powerOf } from "../../terms/powers.ts";
import { Rational } from "../../terms/rational.ts";
import { BOOL, INT, REAL } from "../../terms/sort.ts";
import { FALSE, TRUE, numeral, type Term } from "../../terms/term.ts";
import { Misuse, alike, allOf, expectArity, numbers, operands, wrongSort } from "./operands.ts";

/** It may keep or change `args`. */
export type Operator = (args: Term[]) => Term;
export type IndexedOperator<Index = number> = (indices: readonly Index[], args: Term[]) => Term;
type Binary = (left: Term, right: Term) => Term;

/** `distinct` is written out pair by pair. */
const MAX_DISTINCT = 2000;
const MAX_EXPONENT = 1024n;

export function chain(args: Term[], link: Binary): Term {
  return args.length === 2 ? link(args[0], args[1]) : build.and(args.slice(1).map((right, i) => link(args[i], right)));
}

function leftFold(args: Term[], combine: Binary): Term {
  return args.reduce((left, right) => combine(left, right));
}

function atLeast(count: number, args: Term[]): Term[] {
  expectArity(args, count, Infinity);
  return args;
}

function implies(args: Term[]): Term {
  allOf(atLeast(2, args), BOOL);
  return build.or(args.map((arg, i) => (i < args.length - 1 ? build.not(arg) : arg)));
}

function ite(args: Term[]): Term {
  expectArity(args, 3);
  if (args[0].sort !== BOOL) wrongSort(args, 0, "Bool");
  alike(args, 1);
  return build.ite(args[0], args[1], args[2]);
}

function distinct(args: Term[], equal: Binary): Term {
  alike(atLeast(1, args));
  if (args.length > MAX_DISTINCT) throw new Misuse(`is supported with up to ${MAX_DISTINCT} arguments`);
  return build.and(args.flatMap((left, i) => args.slice(i + 1).map(right => build.not(equal(left, right)))));
}

function minus(args: Term[]): Term {
  numbers(args, 1);
  return args.length === 1 ? build.neg(args[0]) : build.add(args.map((arg, i) => (i === 0 ? arg : build.neg(arg))));
}

/** z3's remainder: `mod` with the sign of the divisor. */
function rem(args: Term[]): Term {
  const [left, right] = operands(args, [INT, INT]);
  if (right.op !== "number" || right.data.isZero)
    throw new Misuse("is supported only with a numeral other than 0 as divisor");
  return right.data.sign > 0 ? build.mod(left, right) : build.neg(build.mod(left, right));
}

function power(args: Term[]): Term {
  const [base, exponent] = numbers(args, 2, 2);
  if (
    exponent.op !== "number" ||
    !exponent.data.isInteger ||
    exponent.data.num < 1n ||
    exponent.data.num > MAX_EXPONENT
  ) {
    throw new Misuse(`is supported only with a numeral from 1 to ${MAX_EXPONENT} as exponent`);
  }
  if (base.op === "number" && base.data.toString().length > 1000) throw new Misuse("would give too large a number");
  return leftFold(new Array<Term>(Number(exponent.data.num)).fill(base), build.mul);
}

/** SMT-LIB's power of integers. With a negative exponent it is 1 divided by the power. */
function integerPower(args: Term[]): Term {
  const [base, exponent] = operands(args, [INT, INT]);
  const raised = (by: Term): Term => {
    if (by.op !== "number" || by.data.num > MAX_EXPONENT) return powerOf(base, by);
    return by.data.sign > 0 ? power([base, by]) : build.int(1);
  };
  const isNegative = build.lt(exponent, build.int(0));
  return build.ite(isNegative, build.div(build.int(1), raised(build.neg(exponent))), raised(exponent));
}

/** `=` or `distinct` by the given equality. */
export function compared(name: "=" | "distinct", args: Term[], equal: Binary): Term {
  return name === "=" ? chain(alike(atLeast(2, args)), equal) : distinct(args, equal);
}

function isInt(args: Term[]): Term {
  const [value] = operands(args, [REAL]);
  return build.eq(build.toReal(build.toInt(value)), value);
}

function constant(value: Term): Operator {
  return args => {
    expectArity(args, 0);
    return value;
  };
}

const ONE_BOOL = [BOOL];

export const OPERATORS: ReadonlyMap<string, Operator> = new Map<string, Operator>([
  ["true", constant(TRUE)],
  ["false", constant(FALSE)],
  ["not", args => build.not(operands(args, ONE_BOOL)[0])],
  ["and", args => build.and(allOf(args, BOOL))],
  ["or", args => build.or(allOf(args, BOOL))],
  ["=>", implies],
  ["implies", implies],
  ["xor", args => leftFold(allOf(atLeast(1, args), BOOL), (left, right) => build.not(build.eq(left, right)))],
  ["=", args => compared("=", args, build.eq)],
  ["iff", args => chain(allOf(atLeast(2, args), BOOL), build.eq)],
  ["distinct", args => compared("distinct", args, build.eq)],
  ["ite", ite],
  ["if", ite],
  ["<=", args => chain(numbers(args, 2), build.le)],
  ["<", args => chain(numbers(args, 2), build.lt)],
  [">=", args => chain(numbers(args, 2), (left, right) => build.le(right, left))],
  [">", args => chain(numbers(args, 2), (left, right) => build.lt(right, left))],
  ["+", args => build.add(numbers(args, 1))],
  ["-", minus],
  ["*", args => leftFold(numbers(args, 1), build.mul)],
  ["/", args => leftFold(allOf(atLeast(2, args), REAL), build.divide)],
  ["div", args => leftFold(allOf(atLeast(2, args), INT), build.div)],
  ["mod", args => leftFold(operands(args, [INT, INT]), build.mod)],
  ["rem", rem],
  ["abs", args => build.abs(numbers(args, 1, 1)[0])],
  ["^", power],
  ["**", integerPower],
  ["to_real", args => operands(args, [REAL])[0]],
  ["to_int", args => build.toInt(operands(args, [REAL])[0])],
  ["is_int", isInt],
]);

export function expectIndices(indices: readonly unknown[], count: number): void {
  if (indices.length !== count)
    throw new Misuse(`takes ${count} ${count === 1 ? "index" : "indices"}, not ${indices.length}`);
}

function divisible(indices: readonly bigint[], args: Term[]): Term {
  expectIndices(indices, 1);
  if (indices[0] === 0n) throw new Misuse("needs a positive index");
  return build.eq(build.mod(operands(args, [INT])[0], build.int(indices[0])), build.int(0));
}

/** z3's cardinality constraints, which its models can hold. The first index is the bound, the others are weights. */
function counting(weighted: boolean, compare: Binary): IndexedOperator<bigint> {
  return (indices, args) => {
    expectIndices(indices, weighted ? args.length + 1 : 1);
    const none = numeral(Rational.ZERO, INT);
    const counts = allOf(args, BOOL).map((arg, i) => build.ite(arg, build.int(weighted ? indices[i + 1] : 1), none));
    return compare(build.add([none, ...counts]), build.int(indices[0]));
  };
}

export const INDEXED_OPERATORS: ReadonlyMap<string, IndexedOperator<bigint>> = new Map([
  ["divisible", divisible],
  ["at-most", counting(false, build.le)],
  ["at-least", counting(false, (sum, bound) => build.le(bound, sum))],
  ["pble", counting(true, build.le)],
  ["pbge", counting(true, (sum, bound) => build.le(bound, sum))],
  ["pbeq", counting(true, build.eq)],
]);
