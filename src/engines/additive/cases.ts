// A clause is additive if its head is a linear function of its body's arguments, plus an amount that does not depend on them.
import { GaveUp } from "../../base/errors.ts";
import type { Clause } from "../../horn/system.ts";
import { implicant } from "../../smt/projection/implicant.ts";
import { withSolver, type Context } from "../../smt/solver.ts";
import { and, not } from "../../terms/build.ts";
import type { Assignment } from "../../terms/evaluate.ts";
import { addLinear, comparisonOf, linearForm, normalize, type Comparison, type Linear } from "../../terms/linear.ts";
import { INT } from "../../terms/sort.ts";
import type { Term, Variable } from "../../terms/term.ts";
import { copyClause, newPlace, type Copy } from "../../reasoning/unroll/copy.ts";

const MOST_CASES = 64;

/** One disjunct of a clause, with its equations solved. It may allow more than the clause: guards on the body are left out. */
export interface Case {
  readonly copy: Copy;
  /** The variables for the arguments of each body atom. */
  readonly body: readonly (readonly Variable[])[];
  /** The head's arguments, over `body` and `locals`. */
  readonly head: readonly Linear[];
  /** The solved variables of the copy, over the same. */
  readonly solved: ReadonlyMap<Term, Linear>;
  /** What each use chooses for itself, subject to `rows`. */
  readonly locals: readonly Variable[];
  readonly rows: readonly Comparison[];
  /** A solution of the copy, for its Bool variables. */
  readonly example: Assignment;
}

/** Law: together they allow all that the clause does. Throws GaveUp if it is not additive. */
export function casesOf(clause: Clause, context: Context): Promise<Case[]> {
  const body = clause.body.map(atom => newPlace(atom.predicate).args);
  const copy = copyClause(clause, newPlace(clause.head.predicate).args, body);
  return withSolver(context, async solver => {
    solver.assert(copy.formula);
    const cases: Case[] = [];
    while (cases.length <= MOST_CASES) {
      const outcome = await solver.check([], context.budget);
      if (outcome.status === "unsat") return cases;
      if (outcome.status === "unknown") throw new GaveUp(outcome.reason);
      const literals = implicant(copy.formula, outcome.model);
      context.budget.tick(literals.length ** 2);
      cases.push({ copy, body, example: outcome.model, ...solve(literals, copy.head, new Set(body.flat())) });
      solver.assert(not(and(literals)));
    }
    throw new GaveUp("a clause has too many cases");
  });
}

/** Gaussian elimination of the variables that are no `inputs`, where a coefficient is 1 or −1. */
function solve(
  literals: readonly Term[],
  outputs: readonly Variable[],
  inputs: ReadonlySet<Term>,
): Pick<Case, "head" | "solved" | "locals" | "rows"> {
  const solved = new Map<Term, Linear>();
  const resolve = (form: Linear): Linear =>
    [...form.coefficients].reduce(
      (sum, [key, factor]) =>
        solved.has(key) ? addLinear(addLinear(sum, linearForm(key), factor.neg()), solved.get(key)!, factor) : sum,
      form,
    );
  const comparisons = literals
    .flatMap(literal => comparisonOf(literal) ?? [])
    .filter(({ form }) => [...form.coefficients.keys()].every(key => key.op === "var" && key.sort === INT));
  for (const { form, relation } of comparisons) {
    const row = relation === "=" && normalize({ form: resolve(form), relation });
    if (typeof row !== "object") continue;
    const pivot = [...row.form.coefficients].find(([key, factor]) => !inputs.has(key) && factor.abs().isOne);
    if (!pivot) continue;
    solved.set(pivot[0], addLinear(linearForm(pivot[0]), row.form, pivot[1].neg()));
    for (const [key, value] of solved) solved.set(key, resolve(value));
  }
  const rows: Comparison[] = [];
  for (const { form, relation } of comparisons) {
    const row = normalize({ form: resolve(form), relation });
    if (typeof row !== "object") continue;
    if (![...row.form.coefficients.keys()].some(key => inputs.has(key))) rows.push(row);
    else if (row.relation === "=") throw new GaveUp("a clause ties its body's arguments by an equation");
  }
  const head = outputs.map(each => resolve(linearForm(each)));
  const keys = [...head, ...rows.map(row => row.form)].flatMap(form => [...form.coefficients.keys()]);
  return { head, solved, rows, locals: [...new Set(keys)].filter(key => !inputs.has(key)) as Variable[] };
}
