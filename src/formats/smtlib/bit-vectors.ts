// The sorts of the bit-vector functions. What they compute is left to Z3.
import { BOOL, INT, bitVecSort, type Sort } from "../../terms/sort.ts";
import { node, theorySymbol, type Term } from "../../terms/term.ts";
import { Misuse, alike, expectArity, operands, wrongSort } from "./operands.ts";
import { expectIndices, type IndexedOperator, type Operator } from "./operators.ts";
import { MAX_WIDTH } from "./sorts.ts";

function vector(width: number): Sort {
  if (width < 1 || width > MAX_WIDTH) throw new Misuse(`must give from 1 to ${MAX_WIDTH} bits`);
  return bitVecSort(width);
}

export function bitVecLiteral(value: bigint, width: number): Term {
  return node("theory", vector(width), [], theorySymbol(`bv${BigInt.asUintN(width, value)}`, [width]));
}

function widthOf(args: readonly Term[], index: number): number {
  const { sort } = args[index];
  return sort.kind === "BitVec" ? sort.width : wrongSort(args, index, "a bit-vector");
}

/** Functions over vectors of one width. `result` is their sort, if it is not that of the arguments. */
function uniform(names: string, least: number, most: number, result?: Sort): [string, Operator][] {
  return names.split(" ").map(name => [
    name,
    args => {
      expectArity(args, least, most);
      widthOf(args, 0);
      alike(args);
      const apply = (...parts: Term[]): Term => node("theory", result ?? args[0].sort, parts, theorySymbol(name));
      return most === 1 ? apply(args[0]) : args.reduce((left, right) => apply(left, right));
    },
  ]);
}

function concat(args: Term[]): Term {
  expectArity(args, 1, Infinity);
  let width = widthOf(args, 0);
  return args.reduce((left, right, i) =>
    node("theory", vector((width += widthOf(args, i))), [left, right], theorySymbol("concat")),
  );
}

const DIVISIONS = ["bvudiv", "bvurem", "bvsdiv", "bvsrem", "bvsmod"];
const [[, toNatural]] = uniform("bv2nat", 1, 1, INT);

export const BIT_VECTOR_OPERATORS: ReadonlyMap<string, Operator> = new Map([
  ...uniform("bvnot bvneg", 1, 1),
  ...uniform("bvand bvor bvxor bvadd bvmul", 1, Infinity),
  ...uniform("bvsub bvxnor", 2, Infinity),
  ...uniform(`bvnand bvnor bvshl bvlshr bvashr ext_rotate_left ext_rotate_right ${DIVISIONS.join(" ")}`, 2, 2),
  // z3's name for a division whose divisor it has already tested for zero.
  ...uniform(DIVISIONS.join(" "), 2, 2).map(([name, operator]): [string, Operator] => [`${name}_i`, operator]),
  ...uniform("bvult bvule bvugt bvuge bvslt bvsle bvsgt bvsge bvumul_noovfl bvsmul_noovfl bvsmul_noudfl", 2, 2, BOOL),
  ...uniform("bvuaddo bvsaddo bvumulo bvsmulo bvusubo bvssubo bvsdivo", 2, 2, BOOL),
  ...uniform("bvnego", 1, 1, BOOL),
  ...uniform("bvcomp", 2, 2, bitVecSort(1)),
  ...uniform("bvredor bvredand", 1, 1, bitVecSort(1)),
  ["concat", concat],
  ["bv2nat", toNatural],
  ["bv2int", toNatural],
  ["ubv_to_int", toNatural],
]);

function resizing(
  name: string,
  count: number,
  width: (given: number, indices: readonly number[]) => number,
): [string, IndexedOperator] {
  return [
    name,
    (indices, args) => {
      expectIndices(indices, count);
      expectArity(args, 1);
      return node("theory", vector(width(widthOf(args, 0), indices)), args, theorySymbol(name, indices));
    },
  ];
}

function fromInteger(indices: readonly number[], args: Term[]): Term {
  expectIndices(indices, 1);
  return node("theory", vector(indices[0]), operands(args, [INT]), theorySymbol("int2bv", indices));
}

export const INDEXED_BIT_VECTOR_OPERATORS: ReadonlyMap<string, IndexedOperator> = new Map([
  resizing("extract", 2, (given, [high, low]) => {
    if (high >= given || low > high) throw new Misuse(`cannot take bits ${high} down to ${low} from ${given} bits`);
    return high - low + 1;
  }),
  resizing("zero_extend", 1, (given, [more]) => given + more),
  resizing("sign_extend", 1, (given, [more]) => given + more),
  resizing("repeat", 1, (given, [times]) => given * times),
  resizing("rotate_left", 1, given => given),
  resizing("rotate_right", 1, given => given),
  ["int2bv", fromInteger],
  ["nat2bv", fromInteger],
  ["int_to_bv", fromInteger],
]);
