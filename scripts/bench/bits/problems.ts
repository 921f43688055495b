// What both sides of the comparison get.
import { readFileSync } from "node:fs";
import { Budget } from "../../../src/base/budget.ts";
import { FINE } from "../../../src/circuits/blaster.ts";
import { OFF, ON, type Bit, type Graph } from "../../../src/circuits/graph.ts";
import { reduced } from "../../../src/engines/bits/bits.ts";
import { Encoding } from "../../../src/engines/bits/encoding.ts";
import type { Machine } from "../../../src/engines/bits/machine.ts";
import { Unrolling } from "../../../src/engines/bits/unrolling.ts";
import { readProblem } from "../../../src/formats/read.ts";

const MOST_MOMENTS = 20;
const MOST_NODES = 100_000;

/** With its equal latches merged, and its products spelled out. */
export function machineOf(file: string): Machine {
  const budget = new Budget();
  return reduced(new Encoding(readProblem(readFileSync(file, "utf8")), FINE, budget), true, budget).machine;
}

/** Whether a bad state is reached within 20 moments, or as many as make 100,000 nodes. */
export function boundedCheck(machine: Machine): { graph: Graph; root: Bit } {
  const unrolling = new Unrolling(machine);
  const { graph } = unrolling;
  let [root, isWell] = [OFF, ON];
  for (let time = 0; time < MOST_MOMENTS && graph.size < MOST_NODES; time++) {
    isWell = graph.and(isWell, unrolling.at(time, machine.constraint));
    root = graph.or(root, graph.and(isWell, unrolling.at(time, machine.bad)));
    isWell = graph.and(isWell, unrolling.at(time, machine.guard));
  }
  return { graph, root };
}
