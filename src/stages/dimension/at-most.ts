// P≤k, after Kafle, Gallagher and Ganty, "Decomposition by tree dimension in Horn clause verification" (2015).
// The rule for a tie differs from theirs, which loses the nodes where three or more children share the maximum.
import { range } from "../../base/collections.ts";
import type { Model } from "../../horn/model.ts";
import { GOAL, type ClauseSystem } from "../../horn/system.ts";
import { or } from "../../terms/build.ts";
import { FALSE, type Predicate, type Term } from "../../terms/term.ts";
import { Copies, admitCopies, withGoal, type BuildOptions } from "./copies.ts";
import { formulaOf, partOf, tabulate, type Levels, type Part } from "./levels.ts";

export interface AtMostOptions extends BuildOptions {
  /** `exact` (the default) has each tree once. `compact` has r copies of a clause a level, where `exact` has r(r+1)/2. */
  readonly form?: "exact" | "compact";
  /** The levels of a model of P≤j, for any j. The part then assumes them, and has less left to prove. */
  readonly known?: Levels;
}

/** Untrimmed. `upTo(p)[d]` is p[d], and `exactly(p)[d]` is p(d), which the compact form does not have. */
export interface Annotated {
  readonly copies: Copies;
  readonly upTo: ReadonlyMap<Predicate, readonly Predicate[]>;
  readonly exactly?: ReadonlyMap<Predicate, readonly Predicate[]>;
}

/**
 * The clauses whose derivations are those of `system` with dimension at most `k`.
 * Law: traces(atMost(s, k)) = traces(s) filtered by dimension ≤ k.
 */
export function atMost(system: ClauseSystem, k: number, options: AtMostOptions = {}): Part {
  const annotated = options.form === "compact" ? compactForm(system, k, options) : exactForm(system, k, options);
  const finest = annotated.exactly ?? annotated.upTo;
  return partOf(annotated.copies, assumed(annotated, (options.known ?? []).slice(0, k + 1)), options, model =>
    range(k + 1).map(d => tabulate(system, predicate => formulaOf(model, finest.get(predicate)![d]))),
  );
}

export function exactForm(system: ClauseSystem, k: number, options: BuildOptions = {}): Annotated {
  const epsilons = ((system.predicates.length + 1) * (k + 1) * (k + 2)) / 2;
  admitCopies(
    `P<=${k}`,
    system,
    r => (r <= 1 ? 1 + r * k : k === 0 ? 0 : k * r + 1 + ((k - 1) * r * (r - 1)) / 2),
    epsilons,
    options,
  );
  const copies = new Copies(options.budget);
  const levels = range(k + 1);
  const exactly = new Map(withGoal(system).map(p => [p, levels.map(d => copies.split(p, `(${d})`))]));
  const upTo = new Map(
    withGoal(system).map(p => [p, levels.map(d => (p === GOAL && d === k ? GOAL : copies.split(p, `[${d}]`)))]),
  );
  for (const clause of system.clauses) {
    const heads = exactly.get(clause.head.predicate)!;
    const r = clause.body.length;
    if (r <= 1) {
      for (const d of r === 0 ? [0] : levels) copies.copy(clause, heads[d], atom => exactly.get(atom.predicate)![d]);
      continue;
    }
    for (let d = 1; d <= k; d++) {
      for (let j = 0; j < r; j++) {
        copies.copy(clause, heads[d], ({ predicate }, i) =>
          i === j ? exactly.get(predicate)![d] : upTo.get(predicate)![d - 1],
        );
      }
      // a and b are the first two highest children. At d = 1 no child can be lower, so they are the first two of all.
      for (let b = 1; b < (d === 1 ? 2 : r); b++) {
        for (let a = 0; a < b; a++) {
          copies.copy(clause, heads[d], ({ predicate }, i) =>
            i === a || i === b ? exactly.get(predicate)![d - 1] : upTo.get(predicate)![i < b ? d - 2 : d - 1],
          );
        }
      }
    }
  }
  for (const [p, bounds] of upTo)
    for (const d of levels) for (let e = 0; e <= d; e++) copies.epsilon(bounds[d], exactly.get(p)![e]);
  return { copies, upTo, exactly };
}

export function compactForm(system: ClauseSystem, k: number, options: BuildOptions = {}): Annotated {
  admitCopies(`P<=${k}`, system, r => (r <= 1 ? 1 + r * k : k * r), (system.predicates.length + 1) * (k + 1), options);
  const copies = new Copies(options.budget);
  const levels = range(k + 1);
  const upTo = new Map(system.predicates.map(p => [p, levels.map(d => copies.split(p, `[${d}]`))]));
  for (const clause of system.clauses) {
    const r = clause.body.length;
    // The copies of a query at level k have the trees of all its lower ones.
    for (const d of clause.head.predicate === GOAL ? [k] : r === 0 ? [0] : levels) {
      if (r > 1 && d === 0) continue;
      const head = upTo.get(clause.head.predicate)?.[d] ?? GOAL;
      for (let j = 0; j < Math.max(r, 1); j++)
        copies.copy(clause, head, (atom, i) => upTo.get(atom.predicate)![i === j ? d : d - 1]);
    }
  }
  for (const bounds of upTo.values()) for (let d = 1; d <= k; d++) copies.epsilon(bounds[d], bounds[d - 1]);
  return { copies, upTo };
}

/** Known levels as invariants of the annotated predicates. They refute `false(d)`, so trimming leaves only the new queries. */
function assumed({ upTo, exactly }: Annotated, known: Levels): Model {
  const invariants = new Map<Predicate, Term>();
  for (const [predicate, bounds] of upTo) {
    const formulas = known.map(level => (predicate === GOAL ? FALSE : formulaOf(level, predicate)));
    formulas.forEach((formula, d) => {
      if (exactly) invariants.set(exactly.get(predicate)![d], formula);
      if (bounds[d] !== GOAL) invariants.set(bounds[d], or([...new Set(formulas.slice(0, d + 1))]));
    });
  }
  return invariants;
}
