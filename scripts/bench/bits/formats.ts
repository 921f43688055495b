// A machine as binary AIGER, and a bit of a graph as DIMACS.
import { coneOf } from "../../../src/circuits/cones.ts";
import { NONE, OFF, ON, type Bit, type Graph } from "../../../src/circuits/graph.ts";
import type { Machine } from "../../../src/engines/bits/machine.ts";

/** With one output and no constraint, which any model checker reads: a latch remembers whether all was well so far. */
export function aiger({ graph, latches: own, constraint, guard, bad }: Machine): Buffer {
  const isWell = constraint === ON && guard === ON ? ON : graph.leaf();
  const latches = [...own];
  if (isWell !== ON) latches.push({ bit: isWell, next: graph.all([isWell, constraint, guard]), initial: ON });
  const output = graph.all([isWell, constraint, bad]);
  const nodes = coneOf(graph, [output, ...latches.map(latch => latch.next)]);
  const isLatch = new Set(latches.map(latch => latch.bit >> 1));
  const inputs = nodes.filter(node => !graph.isGate(node) && !isLatch.has(node));
  const numbers = new Map([[0, 1]]);
  let count = 0;
  for (const node of [...inputs, ...isLatch]) numbers.set(node, 2 * ++count);
  const literal = (bit: Bit): number => numbers.get(bit >> 1)! ^ (bit & 1);
  const bytes: number[] = [];
  const and = (a: number, b: number): number => {
    for (let delta of [2 * ++count - Math.max(a, b), Math.abs(a - b)]) {
      for (; delta >= 0x80; delta >>= 7) bytes.push((delta & 0x7f) | 0x80);
      bytes.push(delta);
    }
    return 2 * count;
  };
  for (const node of nodes.filter(each => graph.isGate(each))) {
    const [a, b, c] = [0, 1, 2].map(i => literal(graph.inputs[3 * node + i]));
    numbers.set(node, graph.isConjunction(node) ? and(a, b) : and(and(a, b) ^ 1, and(a ^ 1, c) ^ 1) ^ 1);
  }
  const lines = [
    `aig ${count} ${inputs.length} ${latches.length} 1 ${count - inputs.length - latches.length}`,
    ...latches.map(({ bit, next, initial }) => `${literal(next)} ${literal(initial === NONE ? bit : initial)}`),
    literal(output),
  ];
  return Buffer.concat([Buffer.from(`${lines.join("\n")}\n`), Buffer.from(bytes)]);
}

/** Satisfiable exactly if the bit can be true. */
export function dimacs(graph: Graph, root: Bit): string {
  const nodes = coneOf(graph, [root]);
  const numbers = new Map([0, ...nodes].map((node, i) => [node, i + 1]));
  const clauses = [[OFF ^ 1], [root]];
  for (const node of nodes.filter(each => graph.isGate(each))) {
    const [a, b, c] = graph.inputs.subarray(3 * node, 3 * node + 3);
    const output = 2 * node;
    if (c === NONE) clauses.push([output ^ 1, a], [output ^ 1, b], [output, a ^ 1, b ^ 1]);
    else
      for (const sign of [0, 1]) clauses.push([output ^ 1 ^ sign, a ^ 1, b ^ sign], [output ^ 1 ^ sign, a, c ^ sign]);
  }
  const text = (bit: Bit): number => (bit & 1 ? -1 : 1) * numbers.get(bit >> 1)!;
  return `p cnf ${numbers.size} ${clauses.length}\n${clauses.map(clause => `${clause.map(text).join(" ")} 0\n`).join("")}`;
}
