// The circuits of bit-vector arithmetic.
import { OFF, ON, type Bit, type Graph } from "./graph.ts";

/** The least significant bit comes first. */
export type Word = readonly Bit[];

export function filled(width: number, bit: Bit): Word {
  return new Array<Bit>(width).fill(bit);
}

export function constantWord(value: bigint, width: number): Word {
  const digits = value.toString(2);
  return Array.from({ length: width }, (_, i) => (digits[digits.length - 1 - i] === "1" ? ON : OFF));
}

export function isConstantWord(word: Word): boolean {
  return word.every(bit => bit <= OFF);
}

/** The unsigned value, given which bits are set. */
export function wordValue(word: Word, isSet: (bit: Bit) => boolean): bigint {
  return BigInt(
    `0b${word
      .map(bit => (isSet(bit) ? "1" : "0"))
      .reverse()
      .join("")}`,
  );
}

export function inverted(word: Word): Word {
  return word.map(bit => bit ^ 1);
}

export function signOf(word: Word): Bit {
  return word[word.length - 1];
}

export function choose(graph: Graph, test: Bit, then: Word, otherwise: Word): Word {
  return then.map((bit, i) => graph.mux(test, bit, otherwise[i]));
}

export function equal(graph: Graph, a: Word, b: Word): Bit {
  if (a.some((bit, i) => bit === (b[i] ^ 1))) return OFF;
  // From the top, so that comparisons with different small constants share most gates.
  return a.reduceRight((same, bit, i) => graph.and(same, graph.xor(bit, b[i]) ^ 1), ON);
}

/** Unsigned. */
export function less(graph: Graph, a: Word, b: Word): Bit {
  return a.reduce((below, bit, i) => majority(graph, bit ^ 1, b[i], below), OFF);
}

export function signedLess(graph: Graph, a: Word, b: Word): Bit {
  return less(graph, a.with(-1, signOf(a) ^ 1), b.with(-1, signOf(b) ^ 1));
}

function majority(graph: Graph, a: Bit, b: Bit, c: Bit): Bit {
  if (a <= OFF) return a === ON ? graph.or(b, c) : graph.and(b, c);
  if (b <= OFF || c <= OFF) return majority(graph, b, c, a);
  return graph.mux(graph.xor(a, b), c, Math.min(a, b));
}

export function sum(graph: Graph, a: Word, b: Word, carry: Bit = OFF): Word {
  return a.map((bit, i) => {
    const digit = graph.xor(graph.xor(bit, b[i]), carry);
    if (i + 1 < a.length) carry = majority(graph, bit, b[i], carry);
    return digit;
  });
}

export function difference(graph: Graph, a: Word, b: Word): Word {
  return sum(graph, a, inverted(b), ON);
}

export function negatedIf(graph: Graph, test: Bit, word: Word): Word {
  const flipped = word.map(bit => graph.xor(bit, test));
  return sum(graph, flipped, filled(word.length, OFF), test);
}

/** Law: the same circuit for either order of the factors. */
export function product(graph: Graph, a: Word, b: Word): Word {
  const rows = (word: Word): number => word.filter(bit => bit !== OFF).length + (isConstantWord(word) ? 0 : a.length);
  const first = a.findIndex((bit, i) => bit !== b[i]);
  const [factor, other] = (rows(a) - rows(b) || a[first] - b[first]) < 0 ? [a, b] : [b, a];
  const zero = filled(a.length, OFF);
  // A small negative constant has many set bits.
  if (isConstantWord(factor) && rows(negatedIf(graph, ON, factor)) + 1 < rows(factor))
    return difference(graph, zero, product(graph, negatedIf(graph, ON, factor), other));
  return factor.reduce((total, bit, shift) => {
    if (bit === OFF) return total;
    const row = other.map((_, i) => (i < shift ? OFF : graph.and(bit, other[i - shift])));
    return sum(graph, total, row);
  }, zero);
}

/** Unsigned long division. By zero it gives all ones and the dividend, as SMT-LIB does. */
export function division(graph: Graph, a: Word, b: Word): { quotient: Word; remainder: Word } {
  const quotient: Bit[] = [];
  let remainder: Word = [];
  for (const bit of a.toReversed()) {
    const partial = [bit, ...remainder];
    const divisor = b.slice(0, partial.length);
    const fits = graph.or(graph.any(b.slice(partial.length)), less(graph, partial, divisor)) ^ 1;
    remainder = choose(graph, fits, difference(graph, partial, divisor), partial);
    quotient.push(fits);
  }
  return { quotient: quotient.reverse(), remainder };
}

export function shiftedRight(graph: Graph, word: Word, amount: Word, fill: Bit): Word {
  const stages = Math.ceil(Math.log2(word.length));
  const shifted = amount
    .slice(0, stages)
    .reduce((now, test, stage) => now.map((bit, i) => graph.mux(test, now[i + 2 ** stage] ?? fill, bit)), word);
  return choose(graph, graph.any(amount.slice(stages)), filled(word.length, fill), shifted);
}

export function rotatedRight(word: Word, amount: number): Word {
  return word.map((_, i) => word[(i + amount) % word.length]);
}
