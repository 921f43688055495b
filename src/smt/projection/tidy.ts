import type { Budget } from "../../base/budget.ts";
import { and, not, or } from "../../terms/build.ts";
import { FALSE, TRUE, type Term } from "../../terms/term.ts";
import { isQuantifier, subterms } from "../../terms/walk.ts";
import { withSolver, type Context, type Solver } from "../solver.ts";
import { NormalForm, isJunction } from "./normal-form.ts";
import { propagateUnits } from "./units.ts";

const MOST_ROUNDS = 4;
/** `tidyWithSolver` asks two queries for each leaf, and takes on no formula with more. */
const MOST_LEAVES = 200;

/**
 * An equivalent term that is easier to read: sums multiplied out, comparisons in one form, junctions flat and
 * without parts that a neighbour plainly implies. It asks no solver and takes linear time.
 */
export function tidy(term: Term, budget?: Budget): Term {
  const normal = new NormalForm(budget);
  let result = normal.of(term);
  for (let round = 0, before; round < MOST_ROUNDS && result !== before; round++) {
    before = result;
    if (result.op === "or")
      result = normal.junction(
        "or",
        result.args.map(arg => propagateUnits(arg, normal)),
      );
    else result = propagateUnits(result, normal);
  }
  return result;
}

/**
 * As `tidy`, and also without each leaf of the and-or tree that the rest makes redundant (Dillig, Dillig and Aiken,
 * Small formulas for large programs, 2010). A large or quantified formula is only tidied.
 */
export async function tidyWithSolver(term: Term, context: Context): Promise<Term> {
  const tidied = tidy(term, context.budget);
  if (tidied.op === "bool" || !hasFewLeaves(tidied) || subterms([tidied]).some(isQuantifier)) return tidied;
  return tidy(await withSolver(context, solver => pruned(tidied, [], solver, context.budget)), context.budget);
}

function hasFewLeaves(formula: Term): boolean {
  let leaves = 0;
  const pending = [formula];
  for (let term = pending.pop(); term; term = pending.pop()) {
    if (isJunction(term)) for (const arg of term.args) pending.push(arg);
    else leaves++;
    if (leaves + pending.length > MOST_LEAVES) return false;
  }
  return true;
}

/** Equivalent to `term` where `given` holds. The recursion is no deeper than MOST_LEAVES. */
async function pruned(term: Term, given: readonly Term[], solver: Solver, budget: Budget): Promise<Term> {
  if (!isJunction(term)) {
    if ((await solver.check([...given, not(term)], budget)).status === "unsat") return TRUE;
    return (await solver.check([...given, term], budget)).status === "unsat" ? FALSE : term;
  }
  const isAnd = term.op === "and";
  const parts = [...term.args];
  // The largest go first, so that of two equivalent parts the smaller stays.
  const sizes = parts.map(part => subterms([part]).length);
  for (const i of [...parts.keys()].sort((a, b) => sizes[b] - sizes[a] || b - a)) {
    const others = parts.filter((part, j) => j !== i && part.op !== "bool").map(part => (isAnd ? part : not(part)));
    parts[i] = await pruned(parts[i], [...given, ...others], solver, budget);
    if (parts[i] === (isAnd ? FALSE : TRUE)) return parts[i];
  }
  return isAnd ? and(parts) : or(parts);
}
