// The circuit of each operator on bit-vectors. A Bool is a word of one bit.
import type { BitVectorOperator } from "../terms/theories/bit-vectors.ts";
import { OFF, ON, type Bit, type Graph } from "./graph.ts";
import {
  choose,
  difference,
  division,
  equal,
  filled,
  inverted,
  less,
  negatedIf,
  product,
  rotatedRight,
  shiftedRight,
  signOf,
  signedLess,
  sum,
  type Word,
} from "./words.ts";

type Circuit = (graph: Graph, args: readonly Word[], indices: readonly number[]) => Word;

function bitwise(gate: (graph: Graph, a: Bit, b: Bit) => Bit): Circuit {
  return (graph, [a, b]) => a.map((bit, i) => gate(graph, bit, b[i]));
}

function magnitudes(graph: Graph, args: readonly Word[]): ReturnType<typeof division> {
  const [a, b] = args.map(word => negatedIf(graph, signOf(word), word));
  return division(graph, a, b);
}

function signedRemainder(graph: Graph, args: readonly Word[]): Word {
  return negatedIf(graph, signOf(args[0]), magnitudes(graph, args).remainder);
}

/** Those that are missing have a `standardForm`, or involve integers. */
export const CIRCUITS: Partial<Record<BitVectorOperator, Circuit>> = {
  bvnot: (_, [a]) => inverted(a),
  bvneg: (graph, [a]) => negatedIf(graph, ON, a),
  bvand: bitwise((graph, a, b) => graph.and(a, b)),
  bvor: bitwise((graph, a, b) => graph.or(a, b)),
  bvxor: bitwise((graph, a, b) => graph.xor(a, b)),
  bvnand: bitwise((graph, a, b) => graph.and(a, b) ^ 1),
  bvnor: bitwise((graph, a, b) => graph.or(a, b) ^ 1),
  bvxnor: bitwise((graph, a, b) => graph.xor(a, b) ^ 1),
  bvadd: (graph, [a, b]) => sum(graph, a, b),
  bvsub: (graph, [a, b]) => difference(graph, a, b),
  bvmul: (graph, [a, b]) => product(graph, a, b),
  bvshl: (graph, [a, b]) => shiftedRight(graph, a.toReversed(), b, OFF).toReversed(),
  bvlshr: (graph, [a, b]) => shiftedRight(graph, a, b, OFF),
  bvashr: (graph, [a, b]) => shiftedRight(graph, a, b, signOf(a)),
  bvudiv: (graph, [a, b]) => division(graph, a, b).quotient,
  bvurem: (graph, [a, b]) => division(graph, a, b).remainder,
  bvsdiv: (graph, [a, b]) => negatedIf(graph, graph.xor(signOf(a), signOf(b)), magnitudes(graph, [a, b]).quotient),
  bvsrem: signedRemainder,
  bvsmod(graph, [a, b]) {
    const remainder = signedRemainder(graph, [a, b]);
    const hasWrongSign = graph.and(graph.xor(signOf(a), signOf(b)), graph.any(remainder));
    return choose(graph, hasWrongSign, sum(graph, remainder, b), remainder);
  },
  bvult: (graph, [a, b]) => [less(graph, a, b)],
  bvule: (graph, [a, b]) => [less(graph, b, a) ^ 1],
  bvugt: (graph, [a, b]) => [less(graph, b, a)],
  bvuge: (graph, [a, b]) => [less(graph, a, b) ^ 1],
  bvslt: (graph, [a, b]) => [signedLess(graph, a, b)],
  bvsle: (graph, [a, b]) => [signedLess(graph, b, a) ^ 1],
  bvsgt: (graph, [a, b]) => [signedLess(graph, b, a)],
  bvsge: (graph, [a, b]) => [signedLess(graph, a, b) ^ 1],
  bvcomp: (graph, [a, b]) => [equal(graph, a, b)],
  extract: (_, [a], [high, low]) => a.slice(low, high + 1),
  zero_extend: (_, [a], [more]) => a.concat(filled(more, OFF)),
  sign_extend: (_, [a], [more]) => a.concat(filled(more, signOf(a))),
  repeat: (_, [a], [times]) => Array.from({ length: times * a.length }, (_, i) => a[i % a.length]),
  rotate_left: (_, [a], [by]) => rotatedRight(a, a.length - (by % a.length)),
  rotate_right: (_, [a], [by]) => rotatedRight(a, by % a.length),
  concat: (_, [high, low]) => low.concat(high),
};
