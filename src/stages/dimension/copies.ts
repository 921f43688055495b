// Every construction here splits predicates into cases and copies clauses between them, never looking at a constraint.
import { Budget } from "../../base/budget.ts";
import { cached } from "../../base/collections.ts";
import { TooLarge } from "../../base/errors.ts";
import { DEFAULT_LIMITS, type SizeLimits } from "../../base/limits.ts";
import { mapSteps, type Derivation, type Step } from "../../horn/derivation.ts";
import { parametersOf } from "../../horn/model.ts";
import { EPSILON, GENERATED, GOAL, type Atom, type Clause, type ClauseSystem } from "../../horn/system.ts";
import { TRUE, type Predicate } from "../../terms/term.ts";

export interface BuildOptions {
  readonly budget?: Budget;
  readonly limits?: Partial<SizeLimits>;
  /** `false` keeps the predicates that take no part in deriving the query. */
  readonly trim?: boolean;
}

/** A clause limit alone would let wide bodies fill the memory. */
const ITEMS_PER_CLAUSE = 20;

/** Throws TooLarge if a system with that many clauses, or that many body atoms or arguments, passes the limit. */
export function admit(
  what: string,
  clauses: number,
  items: number,
  { limits }: BuildOptions,
  itemName = "body atoms",
): void {
  const limit = limits?.clauses ?? DEFAULT_LIMITS.clauses;
  if (clauses > limit) throw new TooLarge(`the clauses of ${what}`, limit, "--max-clauses");
  if (items > limit * ITEMS_PER_CLAUSE)
    throw new TooLarge(`the ${itemName} of ${what}`, limit * ITEMS_PER_CLAUSE, "--max-clauses");
}

/** Admits a construction before any of it is built, from the number of copies that it makes of a clause with r body atoms. */
export function admitCopies(
  what: string,
  source: ClauseSystem,
  copies: (r: number) => number,
  extra: number,
  options: BuildOptions,
): void {
  let [clauses, atoms] = [extra, extra];
  for (const { body } of source.clauses) {
    clauses += copies(body.length);
    atoms += copies(body.length) * body.length;
  }
  admit(what, clauses, atoms, options);
}

export class Copies implements ClauseSystem {
  readonly predicates: Predicate[] = [];
  readonly clauses: Clause[] = [];
  /** For each clause but the ε clauses, the one that it copies. */
  readonly sources = new Map<Clause, Clause>();
  private readonly atoms = new Map<Atom, Map<Predicate, Atom>>();

  constructor(private readonly budget = new Budget()) {}

  /** A new predicate for some of the derivations of `source`. */
  split(source: Predicate, suffix: string): Predicate {
    this.budget.tick();
    const predicate = { name: source.name + suffix, sorts: source.sorts };
    this.predicates.push(predicate);
    return predicate;
  }

  copy(source: Clause, head: Predicate, child: (atom: Atom, position: number) => Predicate): void {
    this.budget.tick(1 + (source.body.length >> 2));
    const clause = {
      ...source,
      head: this.atom(source.head, head),
      body: source.body.map((atom, i) => this.atom(atom, child(atom, i))),
    };
    this.clauses.push(clause);
    this.sources.set(clause, source);
  }

  epsilon(head: Predicate, body: Predicate): void {
    this.budget.tick();
    const args = parametersOf(body);
    this.clauses.push({
      id: EPSILON,
      origin: GENERATED,
      head: { predicate: head, args },
      body: [{ predicate: body, args }],
      constraint: TRUE,
    });
  }

  /** The same tree over the source clauses, without its ε steps. */
  derivationBack(derivation: Derivation): Derivation {
    return mapSteps<Step>(derivation, (step, premises) => {
      const clause = this.sources.get(step.clause);
      return clause ? { ...step, clause, premises } : premises[0];
    });
  }

  /** The copies of a wide clause share their atoms, which keeps each to one pointer an atom. */
  private atom(source: Atom, predicate: Predicate): Atom {
    return cached(
      cached(this.atoms, source, () => new Map<Predicate, Atom>()),
      predicate,
      () => ({ predicate, args: source.args }),
    );
  }
}

export function withGoal(system: ClauseSystem): Predicate[] {
  return [...system.predicates, GOAL];
}
