// Invariants by dimension: what a model of a part says about the predicates of the whole.
import { range } from "../../base/collections.ts";
import { strengthen } from "../../reasoning/strengthen.ts";
import { compose, unchanged } from "../../reasoning/stage.ts";
import { trim } from "../trim.ts";
import type { Derivation } from "../../horn/derivation.ts";
import type { Model } from "../../horn/model.ts";
import type { ClauseSystem } from "../../horn/system.ts";
import type { Context } from "../../smt/solver.ts";
import { and, or } from "../../terms/build.ts";
import { TRUE, type Predicate, type Term } from "../../terms/term.ts";
import type { BuildOptions, Copies } from "./copies.ts";

/**
 * `levels[d]` is over the predicates of the whole system, and holds of each fact with a derivation of dimension d.
 * They are inductive together: a clause whose children meet their levels has a head that meets its own.
 * Those of P≤k end at k. Those of P>k end at k + 1, which stands for every dimension above k.
 */
export type Levels = readonly Model[];

/** P≤k or P>k, trimmed, with its way back. A model of one part is no model of the whole, so it goes back as levels. */
export interface Part {
  readonly system: ClauseSystem;
  levelsBack(model: Model, context: Context): Promise<Levels>;
  /** Law: a counterexample of `system` gives one of the whole, with the same trace tree. */
  derivationBack(derivation: Derivation, context: Context): Promise<Derivation>;
}

export function formulaOf(model: Model | undefined, predicate: Predicate): Term {
  return model?.get(predicate) ?? TRUE;
}

export function tabulate(system: ClauseSystem, formula: (predicate: Predicate) => Term): Model {
  return new Map(system.predicates.map(predicate => [predicate, formula(predicate)]));
}

/** The copies as a part. Their clauses assume `invariants`, which must be inductive; `levels` gets a model of them all. */
export function partOf(
  copies: Copies,
  invariants: Model,
  options: BuildOptions,
  levels: (model: Model) => Levels,
): Part {
  const assuming = invariants.size > 0 ? strengthen(copies, invariants) : unchanged(copies);
  const all = options.trim === false ? assuming : compose([assuming, trim(assuming.system)]);
  return {
    system: all.system,
    levelsBack: async (model, context) => levels(await all.modelBack(model, context)),
    derivationBack: async (derivation, context) => copies.derivationBack(await all.derivationBack(derivation, context)),
  };
}

/** Law: levels from a model of P>k, and from a model of P≤j for some j ≥ k, give a model of P. */
export function combineModels(system: ClauseSystem, lower: Levels, upper: Levels): Model {
  const above = upper.length - 1;
  if (lower.length < above) throw new RangeError(`dimension ${lower.length} is in neither part`);
  return tabulate(system, predicate =>
    or(
      range(above + 1).map(d =>
        and([d < above ? formulaOf(lower[d], predicate) : TRUE, formulaOf(upper[d], predicate)]),
      ),
    ),
  );
}

/**
 * What the levels of P≤k suggest for P: often a model of it, but never to be trusted. A level that is plainly `true`
 * is left out when another says more, since it is mostly one that the query of P≤k did not reach.
 */
export function candidateModel(system: ClauseSystem, lower: Levels): Model {
  return tabulate(system, predicate => {
    const said = [...new Set(lower.map(level => formulaOf(level, predicate)))].filter(formula => formula !== TRUE);
    return said.some(formula => formula.op !== "bool") || lower.every(level => formulaOf(level, predicate) !== TRUE)
      ? or(said)
      : TRUE;
  });
}
