// The examples of docs/extending.md.
import { Spurious } from "../../src/base/errors.ts";
import { unknown, type Engine } from "../../src/reasoning/engine.ts";
import { mapStepsAsync, type Step } from "../../src/horn/derivation.ts";
import { parametersOf } from "../../src/horn/model.ts";
import { conjunctions, houdini, provesQueries } from "../../src/reasoning/weaken/houdini.ts";
import { solveStep } from "../../src/reasoning/step.ts";
import { NewArguments } from "../../src/stages/arguments.ts";
import type { Stage } from "../../src/reasoning/stage.ts";
import { int, le } from "../../src/terms/build.ts";
import { INT, type Sort } from "../../src/terms/sort.ts";
import type { Term } from "../../src/terms/term.ts";

/** Tries "no Int argument is negative". */
export const signs: Engine = {
  name: "signs",
  async solve(system, context) {
    const guess = (each: Term): Term[] => (each.sort === INT ? [le(int(0), each)] : []);
    const candidates = new Map(system.predicates.map(p => [p, parametersOf(p).flatMap(guess)]));
    const model = conjunctions(await houdini(system, candidates, context));
    return (await provesQueries(system, model, context)) ? { verdict: "sat", model } : unknown("signs do not suffice");
  },
};

/** Forgets all arguments but those of sort Int. That admits more derivations, so only `sat` carries back. */
export const onlyIntegers: Stage = {
  name: "only-integers",
  about: "forgets the arguments that are not integers",
  preserves: "sat",
  applies: system => system.predicates.some(({ sorts }) => sorts.some(sort => sort !== INT)),
  apply(old) {
    const kept = (arg: Term): Term[] => (arg.sort === INT ? [arg] : []);
    const changed = new NewArguments(old, (sort): Sort[] => (sort === INT ? [sort] : []));
    const sources = new Map(
      old.clauses.map(clause => [
        { ...clause, head: changed.atom(clause.head, kept), body: clause.body.map(atom => changed.atom(atom, kept)) },
        clause,
      ]),
    );
    return {
      system: { predicates: changed.predicates, clauses: [...sources.keys()] },
      modelBack: async model => changed.modelBack(model, kept),
      derivationBack: (derivation, context) =>
        mapStepsAsync<Step>(derivation, async (step, premises) => {
          const clause = sources.get(step.clause)!;
          const fact = changed.groups(clause.head.predicate, step.fact).map(group => group.at(0));
          const found = await solveStep(clause, premises, fact, context, step.values);
          if (!found) throw new Spurious("a step needs other values of the forgotten arguments");
          return found;
        }),
    };
  },
};
