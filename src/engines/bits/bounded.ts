// Bounded model checking (Biere, Cimatti, Clarke and Zhu, 1999).
import type { Budget } from "../../base/budget.ts";
import { GaveUp } from "../../base/errors.ts";
import type { Bit } from "../../circuits/graph.ts";
import { BitSat } from "../../smt/bits/sat.ts";
import type { Finding, Machine } from "./machine.ts";
import { Unrolling } from "./unrolling.ts";

/** A hard query gives up the thread after this many conflicts, and is then asked again. */
const PATIENCE = 2000;

/** A shortest run to a bad state. `cleared` hears of each number of steps within which there is none. */
export async function shortestRun(
  machine: Machine,
  budget: Budget,
  cleared?: (steps: number) => void,
): Promise<Finding> {
  const unrolling = new Unrolling(machine);
  const { graph } = unrolling;
  const sat = new BitSat(graph);
  const demand = (bit: Bit): void => graph.conjuncts(bit).forEach(each => sat.add([each]));
  for (let time = 0; !budget.effort.exceeds("unrolledGates", graph.size + (time * machine.graph.size) / 16); time++) {
    const [constraint, bad, guard] = [machine.constraint, machine.bad, machine.guard].map(bit =>
      unrolling.at(time, bit),
    );
    budget.tick(machine.graph.size >> 3);
    demand(constraint);
    let isReached: boolean | undefined;
    while (isReached === undefined) {
      await budget.breathe();
      isReached = sat.solve({ assumptions: [bad], patience: PATIENCE }, budget);
    }
    if (isReached) return { trace: unrolling.trace(time, bit => sat.isTrue(bit)) };
    cleared?.(time);
    demand(bad ^ 1);
    demand(guard);
  }
  throw new GaveUp("the unrolled circuit has grown too large");
}
