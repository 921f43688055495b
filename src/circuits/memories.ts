// Arrays of words as circuits. Only what is read is built.
import { cached, range } from "../base/collections.ts";
import { postorder } from "../base/graph.ts";
import { OFF, ON, type Bit, type Graph } from "./graph.ts";
import { choose, constantWord, equal, isConstantWord, type Word } from "./words.ts";

interface Read {
  readonly index: Word;
  readonly element: Word;
}

export type Memory =
  | { readonly kind: "cells"; readonly cells: readonly Word[] }
  | { readonly kind: "constant"; readonly element: Word }
  /** Any function from indices to words of that width. It has a new word for each index at which it has been read. */
  | { readonly kind: "unknown"; readonly width: number; readonly reads: Read[] }
  | { readonly kind: "store"; readonly base: Memory; readonly index: Word; readonly element: Word }
  | { readonly kind: "choice"; readonly test: Bit; readonly then: Memory; readonly otherwise: Memory };

export function newWord(graph: Graph, width: number): Word {
  return Array.from({ length: width }, () => graph.leaf());
}

export class Memories {
  private readonly known = new Map<string, Map<Memory, Word>>();
  /** The reads of each unknown memory at indices that are not constant. Only those can meet a new constant. */
  private readonly openReads = new Map<Memory, Read[]>();

  constructor(private readonly graph: Graph) {}

  read(root: Memory, index: Word): Word {
    const known = cached(this.known, index.join(), () => new Map<Memory, Word>());
    for (const memory of postorder([root], each => (known.has(each) ? [] : partsOf(each))))
      cached(known, memory, () => this.readTop(memory, index, known));
    return known.get(root)!;
  }

  /** The elements, in the order of their indices. */
  cells(memory: Memory, indexWidth: number): readonly Word[] {
    if (memory.kind === "cells") return memory.cells;
    return range(2 ** indexWidth).map(index => this.read(memory, constantWord(BigInt(index), indexWidth)));
  }

  private readTop(memory: Memory, index: Word, known: ReadonlyMap<Memory, Word>): Word {
    const { graph } = this;
    switch (memory.kind) {
      case "constant":
        return memory.element;
      case "store":
        return choose(graph, equal(graph, index, memory.index), memory.element, known.get(memory.base)!);
      case "choice":
        return choose(graph, memory.test, known.get(memory.then)!, known.get(memory.otherwise)!);
      case "cells":
        return this.among(memory.cells, index, index.length, 0);
      case "unknown": {
        const element = newWord(graph, memory.width);
        const open = cached(this.openReads, memory, (): Read[] => []);
        memory.reads.push({ index, element });
        if (!isConstantWord(index)) open.push({ index, element });
        // The earliest read at an equal index counts, so no side condition is needed (Bryant, German and Velev, 1999).
        return (isConstantWord(index) ? open : memory.reads).reduceRight(
          (later, read) => choose(graph, equal(graph, index, read.index), read.element, later),
          element,
        );
      }
    }
  }

  /** The cell that the lowest `bits` bits of the index choose, from `first` on. */
  private among(cells: readonly Word[], index: Word, bits: number, first: number): Word {
    if (bits === 0) return cells[first];
    const test = index[bits - 1];
    const half = (upper: number): Word => this.among(cells, index, bits - 1, first + upper * 2 ** (bits - 1));
    return test <= OFF ? half(Number(test === ON)) : choose(this.graph, test, half(1), half(0));
  }
}

function partsOf(memory: Memory): Memory[] {
  if (memory.kind === "store") return [memory.base];
  return memory.kind === "choice" ? [memory.then, memory.otherwise] : [];
}
