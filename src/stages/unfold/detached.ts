// Conditions on variables that nothing else depends on, such as the fields of a message that a function never reads.
import type { Budget } from "../../base/budget.ts";
import { cached } from "../../base/collections.ts";
import { OWN_SOLVERS } from "../../smt/logics.ts";
import { satisfy, within } from "../../smt/solver.ts";
import { and } from "../../terms/build.ts";
import type { Assignment } from "../../terms/evaluate.ts";
import type { Term } from "../../terms/term.ts";
import { isPartial } from "../../terms/theory.ts";
import { freeVariables, subterms } from "../../terms/walk.ts";

const SOLVING_STEPS = 50_000;

export interface Attached {
  readonly conditions: readonly Term[];
  /** They satisfy the conditions that were left out. */
  readonly values: Assignment;
}

/** The conditions that no chain of shared variables connects with `args`. */
export function detachedFrom(args: readonly Term[], conditions: readonly Term[], budget: Budget): Set<Term> {
  const variables = new Map(conditions.map(each => [each, freeVariables([each])]));
  const places = new Map<Term, Term[]>();
  for (const [condition, own] of variables) {
    budget.tick(own.length);
    for (const each of own) cached(places, each, (): Term[] => []).push(condition);
  }
  const detached = new Set(conditions);
  const reached = new Set(freeVariables(args));
  for (const each of reached) {
    for (const condition of places.get(each) ?? [])
      if (detached.delete(condition)) for (const other of variables.get(condition)!) reached.add(other);
  }
  return detached;
}

/** The conditions that variables connect with `args`, and others that were not solved. Undefined if the others have no solution. */
export async function attachedTo(
  args: readonly Term[],
  conditions: readonly Term[],
  budget: Budget,
): Promise<Attached | undefined> {
  const detached = detachedFrom(args, conditions, budget);
  const all = { conditions, values: new Map() };
  if (detached.size === 0 || subterms(detached).some(isPartial)) return all;
  // Only our own solver answers the same on every thread.
  const context = { budget, solver: OWN_SOLVERS.arrays };
  const outcome = await within(context, { steps: SOLVING_STEPS }, part => satisfy(and([...detached]), part));
  if (outcome?.status === "unsat") return undefined;
  if (outcome?.status !== "sat") return all;
  return { conditions: conditions.filter(each => !detached.has(each)), values: outcome.model };
}
