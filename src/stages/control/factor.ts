// A large-block encoding (Beyer et al., 2009) writes each branch of a program as (path ∧ then) ∨ (path ∧ else).
// With the common part taken out, its equations are conjuncts, which simplification can use and a solver need not guess.
import type { Budget } from "../../base/budget.ts";
import { postorder } from "../../base/graph.ts";
import { and, not, or } from "../../terms/build.ts";
import { NO_ARGS, TRUE, type Term } from "../../terms/term.ts";

/** Law: the result is equivalent. No conjunct is common to all the cases of one of its outer disjunctions. */
export function factored(formula: Term, budget: Budget): Term {
  const junctionArgs = (term: Term): readonly Term[] => (term.op === "and" || term.op === "or" ? term.args : NO_ARGS);
  const parts = new Map<Term, ReadonlySet<Term>>();
  for (const term of postorder([formula], junctionArgs)) {
    const inner = junctionArgs(term).map(arg => parts.get(arg)!);
    budget.tick(1 + (inner.reduce((sum, each) => sum + each.size, 0) >> 3));
    if (term.op === "or") parts.set(term, commonFirst(inner));
    else parts.set(term, term.op === "and" ? unionOf(inner) : new Set([term]));
  }
  return and([...parts.get(formula)!]);
}

function unionOf(sets: readonly ReadonlySet<Term>[]): Set<Term> {
  const all = new Set<Term>();
  for (const set of sets) for (const each of set) all.add(each);
  return all;
}

/** The conjuncts of a disjunction of conjunctions. */
function commonFirst(cases: readonly ReadonlySet<Term>[]): Set<Term> {
  const common = new Set([...cases[0]].filter(part => cases.every(each => each.has(part))));
  const rests = cases.map(each => and([...each].filter(part => !common.has(part))));
  const present = new Set(rests);
  const rest = rests.some(each => present.has(not(each))) ? TRUE : or(rests);
  return rest === TRUE ? common : common.add(rest);
}
