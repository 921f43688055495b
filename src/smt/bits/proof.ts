// Refutes a bit of a graph, and writes down the clauses that the search relies on.
import type { Budget } from "../../base/budget.ts";
import type { Bit, Graph } from "../../circuits/graph.ts";
import { BitSat } from "./sat.ts";

/**
 * Each clause follows from the gates, the root and the earlier clauses by unit propagation, and so does the empty one after
 * them. Undefined if the root can be true.
 */
export function refuteBit(graph: Graph, root: Bit, budget: Budget): Bit[][] | undefined {
  const sat = new BitSat(graph);
  const clauses: Bit[][] = [];
  sat.onClause = clause => clauses.push(clause);
  const disjunctions = graph
    .conjuncts(root)
    .map(bit => ({ bit, cases: graph.conjuncts(bit ^ 1).map(each => each ^ 1) }));
  // The denial of an invariant has a case for each lemma. One by one they are as easy as they were for IC3.
  const weightOf = (cases: readonly Bit[]): number => cases.filter(bit => graph.isGate(bit >> 1)).length;
  const split = disjunctions.reduce<(typeof disjunctions)[number] | undefined>(
    (best, each) => (!best || weightOf(each.cases) > weightOf(best.cases) ? each : best),
    undefined,
  );
  for (const each of disjunctions) {
    const isClause = weightOf(each.cases) === 0 && new Set(each.cases.map(bit => bit >> 1)).size === each.cases.length;
    if (each !== split) sat.add(isClause ? each.cases : [each.bit]);
  }
  for (const bit of split?.cases ?? [root]) {
    sat.narrow();
    if (sat.solve({ assumptions: graph.conjuncts(bit) }, budget)) return undefined;
    clauses.push([bit ^ 1]);
  }
  return clauses;
}
