import { cached } from "../../base/collections.ts";
import type { Atom, Clause, ClauseSystem } from "../../horn/system.ts";
import type { Predicate } from "../../terms/term.ts";
import { stepByStep, type Simplified, type StepBack } from "./pass.ts";

/** Keeps one of the atoms in a body that have the same predicate and the same arguments. */
export function dropRepeatedAtoms(old: ClauseSystem): Simplified | undefined {
  const ways = new Map<Clause, StepBack>();
  const clauses = old.clauses.map(clause => {
    if (clause.body.length < 2) return clause;
    const body: Atom[] = [];
    const seen = new Map<Predicate, Map<string, number>>();
    const places = clause.body.map(atom => {
      const own = cached(seen, atom.predicate, () => new Map<string, number>());
      return cached(own, atom.args.map(arg => arg.id).join(), () => body.push(atom) - 1);
    });
    if (body.length === clause.body.length) return clause;
    const made = { ...clause, body };
    ways.set(made, (step, premises) => ({ ...step, clause, premises: places.map(place => premises[place]) }));
    return made;
  });
  if (ways.size === 0) return undefined;
  return {
    system: { predicates: old.predicates, clauses },
    modelBack: async model => model,
    derivationBack: stepByStep(ways),
    forward: model => model,
  };
}
