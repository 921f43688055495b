// The bits of each predicate that are constant or equal by the structure of the clauses. Programs keep small values in wide
// variables and copy them about, so this often leaves a small part of their state.
import type { Budget } from "../../base/budget.ts";
import { cached, groupBy } from "../../base/collections.ts";
import { Copy } from "../../circuits/cones.ts";
import { Graph, OFF, ON, type Bit } from "../../circuits/graph.ts";
import type { Word } from "../../circuits/words.ts";

/** A clause between two sets of latches. The first of each set says whether the others count. */
export interface Transfer {
  readonly from: Word | undefined;
  readonly to: Word;
  readonly next: Word;
}

/** For each latch, the literal of the first that it equals, where latch i is node i + 1 and node 0 is the constant. */
type Pattern = Int32Array;

/** The constant or the earlier latch that a latch equals, whenever the first of its set is true. */
export function structuralEqualities(graph: Graph, transfers: readonly Transfer[], budget: Budget): Map<Bit, Bit> {
  const patterns = new Map<Word, Pattern>();
  const bySource = groupBy(transfers, transfer => transfer.from);
  const changed = new Set<Word | undefined>([undefined]);
  while (changed.size > 0) {
    const scratch = new Graph();
    const copy = new Copy(graph, scratch, () => scratch.leaf());
    const done = new Set<Word | undefined>();
    budget.tick(graph.size >> 8);
    for (const source of changed) {
      if (done.has(source)) continue;
      done.add(source);
      changed.delete(source);
      const images = [ON];
      if (source)
        patterns.get(source)!.forEach((same, i) => {
          images.push(same >> 1 === i + 1 ? scratch.leaf() : images[same >> 1] ^ (same & 1));
          copy.set(source[i] >> 1, images[i + 1]);
        });
      for (const { to, next } of bySource.get(source) ?? []) {
        if (copy.of(next[0]) === OFF) continue;
        budget.tick(next.length >> 4);
        const values = next.map((bit, i) => (i === 0 ? ON : copy.of(bit)));
        if (!patterns.has(to)) changed.add(to);
        const pattern = cached(patterns, to, () => Int32Array.from(values, value => value & 1));
        if (weaken(pattern, values)) changed.add(to);
      }
    }
    budget.tick(scratch.size >> 2);
  }
  const equalities = new Map<Bit, Bit>();
  for (const { from } of transfers) if (from && !patterns.has(from)) equalities.set(from[0], OFF);
  for (const [latches, pattern] of patterns)
    pattern.forEach((same, i) => {
      if (i > 0 && same >> 1 !== i + 1)
        equalities.set(latches[i], same <= OFF ? same : latches[(same >> 1) - 1] ^ (same & 1));
    });
  return equalities;
}

/** Splits the classes that the values do not keep together, and tells whether there were any. */
function weaken(pattern: Pattern, values: Word): boolean {
  const parts = new Map<number, Bit>();
  for (let i = 0; i < pattern.length; i++) {
    const [first, sign] = [pattern[i] >> 1, pattern[i] & 1];
    const value = values[i] ^ sign;
    if (value === (first === 0 ? ON : values[first - 1])) continue;
    pattern[i] = cached(parts, first * 2 ** 26 + value, () => 2 * (i + 1) + sign) ^ sign;
  }
  return parts.size > 0;
}
