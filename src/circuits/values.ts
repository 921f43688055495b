// From the bits of a solution back to values.
import { bool } from "../terms/build.ts";
import { BOOL, type Sort } from "../terms/sort.ts";
import type { Term } from "../terms/term.ts";
import { arrayValue, type Entry } from "../terms/theories/arrays.ts";
import { bvLiteral } from "../terms/theories/bit-vectors.ts";
import { termValue, type Value } from "../terms/value.ts";
import { bitCount, type Signal } from "./blaster.ts";
import type { Bit } from "./graph.ts";
import type { Memory } from "./memories.ts";
import { wordValue, type Word } from "./words.ts";

/** The Bool or the bit-vector with that unsigned value. */
export function constantOf(value: bigint, sort: Sort): Term {
  return sort === BOOL ? bool(value === 1n) : bvLiteral(value, bitCount(sort));
}

/** For a signal that `Blaster.unknown` made. */
export function signalValue(signal: Signal, sort: Sort, isSet: (bit: Bit) => boolean): Value {
  const read = (word: Word, its: Sort): Term => constantOf(wordValue(word, isSet), its);
  if (sort.kind !== "Array") return termValue(read(signal as Word, sort));
  const memory = signal as Memory;
  const entries: Entry[] = [];
  if (memory.kind === "cells")
    memory.cells.forEach((cell, i) => entries.push([constantOf(BigInt(i), sort.index), read(cell, sort.element)]));
  if (memory.kind === "unknown")
    for (const { index, element } of memory.reads.toReversed())
      entries.push([read(index, sort.index), read(element, sort.element)]);
  return arrayValue(sort, constantOf(0n, sort.element), entries);
}
