import type { Clause, ClauseSystem } from "../../horn/system.ts";
import { stepByStep, type Simplified, type StepBack } from "./pass.ts";

/** Numbers the clauses from 1. Resolvents inherit one id, but a trace tree must tell them apart. */
export function renumber(old: ClauseSystem): Simplified {
  const ways = new Map<Clause, StepBack>();
  const clauses = old.clauses.map((clause, i) => {
    const made = { ...clause, id: i + 1 };
    ways.set(made, (step, premises) => ({ ...step, clause, premises }));
    return made;
  });
  return {
    system: { predicates: old.predicates, clauses },
    modelBack: async model => model,
    derivationBack: stepByStep(ways),
    forward: model => model,
  };
}
