// The engines on bits. Each first tries with large memories and wide products left abstract.
import type { Budget } from "../../base/budget.ts";
import { COARSE, FINE } from "../../circuits/blaster.ts";
import type { ClauseSystem } from "../../horn/system.ts";
import { unknown, type Answer, type Engine, type EngineContext } from "../../reasoning/engine.ts";
import { shortestRun } from "./bounded.ts";
import { Encoding } from "./encoding.ts";
import { Ic3 } from "./ic3.ts";
import { chained, trimmed, withoutInputLatches, type Finding, type Machine, type Reduction } from "./machine.ts";
import { merged } from "./merging.ts";

type Search = (machine: Machine, budget: Budget, cleared: (steps: number) => void) => Promise<Finding>;

const MERGING_STEPS = 600_000;

export const ic3OnBits: Engine = {
  name: "ic3-bits",
  solve: (system, context) =>
    solveBy((machine, budget, cleared) => new Ic3(machine, budget).run(cleared), system, context),
};

export const boundedOnBits: Engine = {
  name: "bounded-bits",
  solve: (system, context) => solveBy(shortestRun, system, context),
};

/** The machine that the searches get. */
export function reduced({ machine, isOneLoop }: Encoding, budget: Budget): Reduction {
  if (!isOneLoop) return trimmed(machine);
  const plain = chained(withoutInputLatches(machine), trimmed);
  return budget.attempt({ steps: MERGING_STEPS }, part => chained(plain, each => merged(each, part))) ?? plain;
}

async function solveBy(search: Search, system: ClauseSystem, context: EngineContext): Promise<Answer> {
  const { budget, log, achieved } = context;
  for (const precision of [COARSE, FINE]) {
    const encoding = new Encoding(system, precision, budget, search === shortestRun);
    const { machine, back } = reduced(encoding, budget);
    log(`the circuit has ${machine.latches.length} latches and ${machine.graph.size} nodes`);
    const finding = back(await search(machine, budget, steps => achieved?.(`no counterexample within ${steps} steps`)));
    if ("invariant" in finding) return { verdict: "sat", model: encoding.model(finding.invariant) };
    const derivation = encoding.derivation(finding.trace);
    if (derivation) return { verdict: "unsat", derivation };
    if (encoding.isExact) throw new Error("a run of the circuit is no derivation");
    log("a counterexample needs the memories or products that were left abstract");
  }
  return unknown("a counterexample needs a memory that is too large for a circuit");
}
