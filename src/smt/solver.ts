import type { Budget, Limits } from "../base/budget.ts";
import type { Assignment } from "../terms/evaluate.ts";
import type { Term } from "../terms/term.ts";

export type SatResult =
  /** The model has a value for each free variable of the assertions and assumptions. */
  | { readonly status: "sat"; readonly model: Assignment }
  /** The core is a subset of the assumptions that is unsatisfiable with the assertions. */
  | { readonly status: "unsat"; readonly core: readonly Term[] }
  /** With `satisfiable`, only the values are unknown, such as an irrational number. */
  | { readonly status: "unknown"; readonly reason: string; readonly satisfiable?: boolean };

/**
 * Incremental satisfiability of formulas without predicates. A partial operator, such as division by zero,
 * may take any value: `unsat` holds for all of them, and `sat` for some.
 */
export interface Solver {
  assert(formula: Term): void;
  push(): void;
  pop(): void;
  /** Assumptions are any formulas. Throws OutOfBudget when `budget` ends, and the solver stays usable. */
  check(assumptions: readonly Term[], budget: Budget): Promise<SatResult>;
  /** Frees what the solver holds. Call it in a `finally`. */
  close(): void;
}

/** What a solver is best at. Each takes any formula, and passes on or gives up on what it cannot decide. */
export type Logic = "linear" | "arrays" | "polynomial" | "integer-vectors" | "bits";

/** What any work that asks satisfiability queries needs. */
export interface Context {
  readonly budget: Budget;
  /** A new, empty solver. Making one is cheap. The default logic is that of the clauses at hand. */
  readonly solver: (logic?: Logic) => Solver;
}

export async function withSolver<T>(context: Context, work: (solver: Solver) => Promise<T>, logic?: Logic): Promise<T> {
  const solver = context.solver(logic);
  try {
    return await work(solver);
  } finally {
    solver.close();
  }
}

/** One query on a solver of its own. */
export function satisfy(formula: Term, context: Context): Promise<SatResult> {
  return withSolver(context, solver => {
    solver.assert(formula);
    return solver.check([], context.budget);
  });
}

/** Runs `work` on a part of the context's budget. Gives undefined if that part runs out. */
export function within<C extends Context, T>(
  context: C,
  limits: Limits,
  work: (context: C) => Promise<T>,
): Promise<T | undefined> {
  return context.budget.attemptAsync(limits, budget => work({ ...context, budget }));
}

/** The context in which a solver has this logic unless another is asked for. */
export function inLogic<C extends Context>(context: C, usual: Logic): C {
  return { ...context, solver: (logic = usual) => context.solver(logic) };
}

/** The solver, with `unknown` for a query that takes more than `steps`. */
export function limitedSolver(solver: Solver, steps: number): Solver {
  return {
    assert: formula => solver.assert(formula),
    push: () => solver.push(),
    pop: () => solver.pop(),
    close: () => solver.close(),
    async check(assumptions, budget) {
      await budget.breathe();
      const outcome = await budget.attemptAsync({ steps }, part => solver.check(assumptions, part));
      return outcome ?? { status: "unknown", reason: "the query took too long" };
    },
  };
}
