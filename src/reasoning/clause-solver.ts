// One clause with its solver, which is asked again and again for a fact that some formulas do not cover.
import { cached } from "../base/collections.ts";
import { GaveUp } from "../base/errors.ts";
import { saidOf } from "../horn/model.ts";
import type { Atom, Clause } from "../horn/system.ts";
import type { Context, Solver } from "../smt/solver.ts";
import { not } from "../terms/build.ts";
import type { Assignment } from "../terms/evaluate.ts";
import type { Term } from "../terms/term.ts";
import { linearView } from "./linear-view.ts";

/** Outdated formulas slow a solver down. Past this many more than current ones, a new solver is cheaper. */
const SPARE_FORMULAS = 12;

const MOST_SOLVERS = 1000;

/** A solver for each clause, made on demand. When there are too many, all are dropped: they hold only what saves work. */
export class ClauseSolvers {
  private readonly solvers = new Map<Clause, ClauseSolver>();

  constructor(private readonly context: Context) {}

  of(clause: Clause): ClauseSolver {
    if (this.solvers.size >= MOST_SOLVERS && !this.solvers.has(clause)) this.close();
    return cached(this.solvers, clause, () => new ClauseSolver(clause, this.context));
  }

  close(): void {
    for (const solver of this.solvers.values()) solver.close();
    this.solvers.clear();
  }
}

class ClauseSolver {
  /** The clause within linear arithmetic. */
  readonly view: Clause;
  private solver: Solver | undefined;
  private readonly restaters = new Map<Atom, (formula: Term) => Term>();
  private readonly excluded = new Map<object, Term>();
  private outdated = 0;

  constructor(
    clause: Clause,
    private readonly context: Context,
  ) {
    this.view = linearView(clause);
  }

  /** A formula over the parameters of an atom of `view`, said of its arguments. */
  at(atom: Atom, formula: Term): Term {
    return cached(this.restaters, atom, () => saidOf(atom, this.context.budget))(formula);
  }

  /** From now on the head lies outside `formula`, which must include what was excluded under the same key before. */
  exclude(key: object, formula: Term): void {
    if (this.excluded.has(key)) this.outdated++;
    const outside = not(this.at(this.view.head, formula));
    this.excluded.set(key, outside);
    this.solver?.assert(outside);
  }

  /** Counts a formula that earlier assumptions had and later ones will not. */
  retire(): void {
    this.outdated++;
  }

  /** Values of the clause's variables, or undefined if there are none. Throws GaveUp if the solver cannot tell. */
  async solve(assumptions: readonly Term[]): Promise<Assignment | undefined> {
    if (this.outdated > this.excluded.size + SPARE_FORMULAS) this.close();
    if (!this.solver) {
      this.solver = this.context.solver();
      for (const formula of [this.view.constraint, ...this.excluded.values()]) this.solver.assert(formula);
    }
    const outcome = await this.solver.check(assumptions, this.context.budget);
    if (outcome.status === "unknown") throw new GaveUp(outcome.reason);
    return outcome.status === "sat" ? outcome.model : undefined;
  }

  /** Forgets what was excluded. */
  reset(): void {
    if (this.excluded.size > 0) this.close();
    this.excluded.clear();
  }

  close(): void {
    this.solver?.close();
    this.solver = undefined;
    this.outdated = 0;
  }
}
