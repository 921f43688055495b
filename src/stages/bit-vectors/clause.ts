// One clause over bit-vectors as a clause over integers.
import type { Budget } from "../../base/budget.ts";
import { cached } from "../../base/collections.ts";
import type { Atom, Clause, ClauseSystem } from "../../horn/system.ts";
import { Signs, type Store } from "../../smt/bit-vectors/signs.ts";
import { Translation, type Precision } from "../../smt/bit-vectors/translation.ts";
import { isVector } from "../../smt/bit-vectors/vectors.ts";
import { and } from "../../terms/build.ts";
import type { BitVecSort } from "../../terms/sort.ts";
import type { Predicate, Term, Variable } from "../../terms/term.ts";
import type { NewArguments } from "../arguments.ts";

/** Which arguments of a system's predicates are read as signed. */
export class Readings {
  readonly signs: Signs;
  private readonly places = new Map<Predicate, object[]>();

  constructor({ clauses }: ClauseSystem, budget: Budget) {
    const stores = clauses
      .flatMap(({ head, body }) => [head, ...body])
      .flatMap(({ predicate, args }) => args.map((arg, i): Store => [this.placeOf(predicate, i), arg]));
    this.signs = new Signs(
      clauses.map(clause => clause.constraint),
      stores,
      budget,
    );
  }

  isSigned(predicate: Predicate, position: number): boolean {
    return this.signs.isSignedAt(this.placeOf(predicate, position), (predicate.sorts[position] as BitVecSort).width);
  }

  private placeOf(predicate: Predicate, position: number): object {
    return cached(this.places, predicate, () => predicate.sorts.map(() => ({})))[position];
  }
}

export interface Translated {
  readonly source: Clause;
  readonly clause: Clause;
  /** The Int variable for each bit-vector variable. */
  readonly integers: ReadonlyMap<Variable, Variable>;
  /** The non-linear terms that are only bounded, each with its translation. */
  readonly loose: ReadonlyMap<Term, Term>;
}

export function translateClause(
  source: Clause,
  precision: Precision,
  readings: Readings,
  predicates: NewArguments,
  budget: Budget,
): Translated {
  const translation = Translation.given(source.constraint, precision, readings.signs, budget);
  const translate = (atom: Atom): Atom =>
    predicates.atom(atom, (arg, position) => [
      isVector(arg.sort)
        ? translation.integer(arg, readings.isSigned(atom.predicate, position), budget)
        : translation.term(arg, budget),
    ]);
  const [head, ...body] = [source.head, ...source.body].map(translate);
  const constraint = and([translation.term(source.constraint, budget), ...translation.conditions()]);
  const { integers, loose } = translation;
  return { source, clause: { ...source, head, body, constraint }, integers, loose };
}
