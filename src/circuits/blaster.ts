// Bit-blasting: a term over Bools, bit-vectors and arrays of them becomes a circuit.
import type { Budget } from "../base/budget.ts";
import { cached, range } from "../base/collections.ts";
import { GaveUp } from "../base/errors.ts";
import { BOOL, type ArraySort, type Sort } from "../terms/sort.ts";
import type { Term, TheorySymbol } from "../terms/term.ts";
import { isConstArray, isSelect, isStore } from "../terms/theories/arrays.ts";
import { standardForm } from "../terms/theories/bit-vector-forms.ts";
import { bvOperator, bvValue } from "../terms/theories/bit-vectors.ts";
import { fold } from "../terms/walk.ts";
import { Graph, OFF, ON, type Bit } from "./graph.ts";
import { Memories, newWord, type Memory } from "./memories.ts";
import { CIRCUITS } from "./operators.ts";
import { choose, constantWord, equal, type Word } from "./words.ts";

/** What a term becomes. A Bool is a word of one bit. */
export type Signal = Word | Memory;

/** What is spelled out in bits. The rest is an unknown function, which admits more solutions. */
export interface Precision {
  /** The most bits of an array that gets a word for each cell. */
  readonly memoryBits: number;
  /** The most pairs of unknown bits in the arguments of a product or a quotient. */
  readonly productPairs: number;
}

export const COARSE: Precision = { memoryBits: 256, productPairs: 1000 };
export const FINE: Precision = { memoryBits: 1 << 16, productPairs: Infinity };

const MOST_NODES = 8_000_000;
const QUADRATIC = /^bv(mul|[us]div|[us]rem|smod)$/;
const CONNECTIVES = new Set(["var", "bool", "not", "and", "or", "ite", "="]);

function isWord(sort: Sort): boolean {
  return sort === BOOL || sort.kind === "BitVec";
}

export function isMadeOfBits(sort: Sort): boolean {
  return sort.kind === "Array" ? isWord(sort.index) && isWord(sort.element) : isWord(sort);
}

/** Of a Bool or a bit-vector. */
export function bitCount(sort: Sort): number {
  return sort.kind === "BitVec" ? sort.width : 1;
}

/** Says it of the top of the term alone. */
export function isBlastable(term: Term): boolean {
  if (!isMadeOfBits(term.sort)) return false;
  if (term.op !== "theory") return CONNECTIVES.has(term.op);
  const isAccess = isSelect(term) || isStore(term) || isConstArray(term);
  return isAccess || bvValue(term) !== undefined || bvOperator(term) !== undefined;
}

/**
 * Law: for any values of the variables, some values of the leaves give each signal the value of its term. The converse holds
 * while `isExact` does. Throws GaveUp at a term that is not blastable.
 */
export class Blaster {
  isExact = true;
  readonly memories: Memories;
  private signals = new Map<Term, Signal>();
  private readonly functions = new Map<string, Memory>();

  constructor(
    readonly graph: Graph = new Graph(),
    private readonly precision: Precision = FINE,
  ) {
    this.memories = new Memories(graph);
  }

  /** Starts afresh with these meanings of variables. */
  enter(bindings: Iterable<readonly [Term, Signal]>): void {
    this.signals = new Map(bindings);
  }

  bind(term: Term, signal: Signal): void {
    this.signals.set(term, signal);
  }

  signal(root: Term, budget: Budget): Signal {
    return fold<Signal>(root, (term, args) => this.counted(term, args, budget), this.signals);
  }

  bit(formula: Term, budget: Budget): Bit {
    return (this.signal(formula, budget) as Word)[0];
  }

  hasCells({ index, element }: ArraySort): boolean {
    return 2 ** bitCount(index) * bitCount(element) <= this.precision.memoryBits;
  }

  /** Any value of the sort, on new leaves. */
  unknown(sort: Sort, budget: Budget): Signal {
    const word = (width: number): Word => {
      this.makeRoom(width);
      budget.tick(width >> 4);
      return newWord(this.graph, width);
    };
    if (sort.kind !== "Array") return word(bitCount(sort));
    const width = bitCount(sort.element);
    if (!this.hasCells(sort)) return { kind: "unknown", width, reads: [] };
    return { kind: "cells", cells: range(2 ** bitCount(sort.index)).map(() => word(width)) };
  }

  /** All bits of a value, cell after cell. An array without cells has none. */
  flat(signal: Signal, sort: Sort): Word {
    if (sort.kind !== "Array") return signal as Word;
    return this.hasCells(sort) ? this.memories.cells(signal as Memory, bitCount(sort.index)).flat() : [];
  }

  private counted(term: Term, args: Signal[], budget: Budget): Signal {
    if (!isBlastable(term)) throw new GaveUp("the formula has more than bit-vectors");
    const before = this.graph.size;
    this.makeRoom(term.sort.kind === "BitVec" ? term.sort.width : 1);
    const signal = this.combine(term, args, budget);
    budget.tick(1 + ((this.graph.size - before) >> 2));
    return signal;
  }

  private makeRoom(nodes: number): void {
    if (this.graph.size + nodes > MOST_NODES) throw new GaveUp(`the circuit would pass ${MOST_NODES} gates`);
  }

  private combine(term: Term, args: Signal[], budget: Budget): Signal {
    const { graph } = this;
    const words = args as Word[];
    const [a, b, c] = words;
    switch (term.op) {
      case "var":
        return this.unknown(term.sort, budget);
      case "bool":
        return [term.data ? ON : OFF];
      case "not":
        return [a[0] ^ 1];
      case "and":
        return [graph.all(words.map(word => word[0]))];
      case "or":
        return [graph.any(words.map(word => word[0]))];
      case "=":
        return [this.equation(args[0], args[1], term.args[0].sort)];
      case "ite":
        if (term.sort.kind !== "Array") return choose(graph, a[0], b, c);
        return { kind: "choice", test: a[0], then: args[1] as Memory, otherwise: args[2] as Memory };
    }
    if (isSelect(term)) return this.memories.read(args[0] as Memory, b);
    if (isStore(term)) return { kind: "store", base: args[0] as Memory, index: b, element: c };
    if (isConstArray(term)) return { kind: "constant", element: a };
    const value = bvValue(term);
    if (value !== undefined) return constantWord(value, bitCount(term.sort));
    const name = bvOperator(term)!;
    const circuit = CIRCUITS[name];
    if (!circuit) return this.signal(standardForm(term), budget);
    if (QUADRATIC.test(name)) {
      const [left, right] = words.map(word => new Set(word.filter(bit => bit > OFF)).size);
      if (left * right > this.precision.productPairs) return this.opaque(name, a, b);
      this.makeRoom(4 * a.length ** 2);
    }
    return circuit(graph, words, (term.data as TheorySymbol).indices);
  }

  private equation(left: Signal, right: Signal, sort: Sort): Bit {
    if (left === right) return ON;
    if (sort.kind !== "Array" || this.hasCells(sort))
      return equal(this.graph, this.flat(left, sort), this.flat(right, sort));
    this.isExact = false;
    return this.graph.leaf();
  }

  /** All that is known of the result is that equal arguments give the same. */
  private opaque(name: string, a: Word, b: Word): Word {
    this.isExact = false;
    const width = a.length;
    const table = cached(this.functions, `${name} ${width}`, (): Memory => ({ kind: "unknown", width, reads: [] }));
    return this.memories.read(table, a.concat(b));
  }
}
