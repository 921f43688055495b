// The engines on bits. Each first tries with large memories and wide products left abstract.
import type { Budget } from "../../base/budget.ts";
import { COARSE, FINE } from "../../circuits/blaster.ts";
import { OFF } from "../../circuits/graph.ts";
import type { ClauseSystem } from "../../horn/system.ts";
import { unknown, type Answer, type Engine, type EngineContext } from "../../reasoning/engine.ts";
import { interleave } from "../../reasoning/interleave.ts";
import { shortestRun } from "./bounded.ts";
import { Encoding } from "./encoding.ts";
import { Ic3 } from "./ic3.ts";
import { chained, trimmed, withoutInputLatches, type Finding, type Machine, type Reduction } from "./machine.ts";
import { merged } from "./merging.ts";
import { randomRun } from "./walks.ts";

type Search = (machine: Machine, context: EngineContext) => Promise<Finding | undefined>;

const MERGING_STEPS = 400_000;

export const ic3OnBits: Engine = { name: "ic3-bits", solve: (system, context) => solveBy(byIc3, system, context) };

export const runsOnBits: Engine = { name: "runs-bits", solve: (system, context) => solveBy(byRuns, system, context) };

/** The machine that a search gets. A run from the start finds equal latches by itself, so only a proof has them merged. */
export function reduced({ machine, isOneLoop }: Encoding, isForProof: boolean, budget: Budget): Reduction {
  if (!isOneLoop) return trimmed(machine);
  const plain = chained(withoutInputLatches(machine), trimmed);
  if (!isForProof) return plain;
  return budget.attempt({ steps: MERGING_STEPS }, part => chained(plain, each => merged(each, part))) ?? plain;
}

function reporter({ achieved }: EngineContext): (steps: number) => void {
  return steps => achieved?.(`no counterexample within ${steps} steps`);
}

function byIc3(machine: Machine, context: EngineContext): Promise<Finding> {
  return new Ic3(machine, context.budget).run(reporter(context));
}

async function byRuns(machine: Machine, context: EngineContext): Promise<Finding | undefined> {
  if (machine.bad === OFF) return undefined;
  return interleave<EngineContext, Finding>(
    [
      { name: "random runs", share: 1, run: ({ budget }) => randomRun(machine, budget) },
      { name: "bounded checking", share: 1, run: own => shortestRun(machine, own.budget, reporter(own)) },
    ],
    context,
  );
}

async function solveBy(search: Search, system: ClauseSystem, context: EngineContext): Promise<Answer> {
  const { budget, log } = context;
  for (const precision of [COARSE, FINE]) {
    const encoding = new Encoding(system, precision, budget, search === byRuns);
    const { machine, back } = reduced(encoding, search === byIc3, budget);
    log(`the circuit has ${machine.latches.length} latches and ${machine.graph.size} nodes`);
    const found = await search(machine, context);
    if (!found) return unknown("no run within the limits reaches a query");
    const finding = back(found);
    if ("invariant" in finding) return { verdict: "sat", model: encoding.model(finding.invariant) };
    const derivation = encoding.derivation(finding.trace);
    if (derivation) return { verdict: "unsat", derivation };
    if (encoding.isExact) throw new Error("a run of the circuit is no derivation");
    log("a counterexample needs the memories or products that were left abstract");
  }
  return unknown("a counterexample needs a memory that is too large for a circuit");
}
