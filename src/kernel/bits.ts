// Bit-vectors as a circuit, whose refutation is replayed.
import type { Budget } from "../base/budget.ts";
import { range } from "../base/collections.ts";
import { GaveUp } from "../base/errors.ts";
import { Blaster, COARSE, FINE, isBlastable, type Precision } from "../circuits/blaster.ts";
import { Copy } from "../circuits/cones.ts";
import { Graph, NONE, type Bit } from "../circuits/graph.ts";
import { definitionsIn } from "../horn/local-definitions.ts";
import type { CircuitNode } from "../terms/proof.ts";
import { TRUE, type Term } from "../terms/term.ts";
import { subterms } from "../terms/walk.ts";
import type { Prover } from "./prover.ts";
import { isRefutation } from "./replay.ts";

/** Gives clauses that refute the root, or nothing. They are not trusted. */
export type BitSearch = (graph: Graph, root: Bit, budget: Budget) => readonly (readonly Bit[])[] | undefined;

/** It shows only that there is no solution. The steps are those of one search. */
export function replayOnBits(search: BitSearch, steps: number): Prover["satisfy"] {
  return async (formula, budget) => {
    for (const precision of subterms([formula]).every(isBlastable) ? [COARSE, FINE] : []) {
      const circuit = circuitOf(formula, precision, steps, budget);
      if (!circuit) break;
      const { graph, root, isExact } = circuit;
      const nodes = range(graph.size).map(node => nodeOf(graph, node));
      const found = budget.attempt({ steps }, part => search(graph, root, part));
      const clauses = found?.map(literals => ({ literals, isArithmetic: false }));
      if (clauses && isRefutation({ bounds: [], clauses }, { nodes, roots: [root], definitions: new Map() }, budget))
        return { status: "unsat" };
      if (isExact) break;
    }
    return { status: "unknown", reason: "it has no proof on bits" };
  };
}

/** Law: the root can be true if the formula is satisfiable. Undefined if the circuit is too large. */
function circuitOf(
  formula: Term,
  precision: Precision,
  steps: number,
  budget: Budget,
): { graph: Graph; root: Bit; isExact: boolean } | undefined {
  const blaster = new Blaster(new Graph(), precision);
  const graph = new Graph();
  try {
    return budget.attempt({ steps }, part => {
      for (const [each, term] of definitionsIn(formula, new Set())) blaster.bind(each, blaster.signal(term, part));
      const whole = blaster.bit(formula, part);
      return { graph, root: new Copy(blaster.graph, graph, () => graph.leaf()).of(whole), isExact: blaster.isExact };
    });
  } catch (error) {
    if (error instanceof GaveUp) return undefined;
    throw error;
  }
}

function nodeOf(graph: Graph, node: number): CircuitNode {
  const inputs = [...graph.inputs.subarray(3 * node, 3 * node + 3)].filter(input => input !== NONE);
  return inputs.length === 0 ? { kind: "free", term: TRUE } : { kind: inputs.length === 2 ? "and" : "ite", inputs };
}
