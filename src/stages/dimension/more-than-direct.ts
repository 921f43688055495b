// P>k without automata: p≥d has the derivations of p with dimension at least d, and p≥0 is p itself.
import { range } from "../../base/collections.ts";
import type { Model } from "../../horn/model.ts";
import { GOAL, type ClauseSystem } from "../../horn/system.ts";
import { and } from "../../terms/build.ts";
import { Copies, admitCopies, type BuildOptions } from "./copies.ts";
import { formulaOf, partOf, tabulate, type Part } from "./levels.ts";

export interface DirectOptions extends BuildOptions {
  /** Inductive invariants of the whole system. Every p≥d assumes that of p. */
  readonly invariants?: Model;
}

/** Law: traces(moreThanDirect(s, k)) = traces(s) filtered by dimension > k. One tree may arise in several ways. */
export function moreThanDirect(system: ClauseSystem, k: number, options: DirectOptions = {}): Part {
  admitCopies(
    `P>${k}`,
    system,
    r => (r <= 1 ? 1 + r * (k + 1) : 2 + (k * r * (r + 1)) / 2),
    system.predicates.length * (k + 2),
    options,
  );
  const copies = new Copies(options.budget);
  const levels = range(k + 2);
  const atLeast = new Map(system.predicates.map(p => [p, levels.map(d => copies.split(p, d === 0 ? "" : `>=${d}`))]));
  for (const clause of system.clauses) {
    const r = clause.body.length;
    for (const d of clause.head.predicate === GOAL ? [k + 1] : levels) {
      const head = atLeast.get(clause.head.predicate)?.[d] ?? GOAL;
      const copy = (level: (position: number) => number): void =>
        copies.copy(clause, head, (atom, i) => atLeast.get(atom.predicate)![level(i)]);
      // Any two children make dimension 1, so there one clause subsumes all the others.
      if (d === 0 || (d === 1 && r > 1)) {
        copy(() => 0);
        continue;
      }
      for (let j = 0; j < r; j++) copy(i => (i === j ? d : 0));
      for (let b = 1; b < r; b++) for (let a = 0; a < b; a++) copy(i => (i === a || i === b ? d - 1 : 0));
    }
  }
  const assumed = new Map(
    [...(options.invariants ?? [])].flatMap(([p, formula]) => atLeast.get(p)!.map(copy => [copy, formula] as const)),
  );
  return partOf(copies, assumed, options, model =>
    levels.map(d =>
      tabulate(system, p =>
        and(
          atLeast
            .get(p)!
            .slice(0, d + 1)
            .map(each => formulaOf(model, each)),
        ),
      ),
    ),
  );
}
