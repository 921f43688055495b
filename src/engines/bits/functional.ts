// A relation as a function of its inputs. A program's step is often a disjunction of cases that each assign every variable. As
// a constraint on free variables, that hides from a circuit what depends on what, and no random input satisfies it.
import type { Budget } from "../../base/budget.ts";
import { cached } from "../../base/collections.ts";
import { definitionsIn } from "../../horn/local-definitions.ts";
import { and, ite, not, or, rebuild } from "../../terms/build.ts";
import { BOOL } from "../../terms/sort.ts";
import { variable, type Term, type Variable } from "../../terms/term.ts";
import { conjuncts, disjuncts, fold, freeVariables, freshCopy, substitution } from "../../terms/walk.ts";

/** Law: the solutions of the formula are those of the guard, with these values added. Both may have new variables. */
export interface Functional {
  /** No value mentions a key. */
  readonly values: ReadonlyMap<Variable, Term>;
  readonly guard: Term;
}

const DEEPEST_NESTING = 40;
const MOST_STEPS = 1_000_000;

/** It defines none of the `given` variables. The `wanted` ones are used outside the formula. */
export function functional(
  formula: Term,
  given: ReadonlySet<Term>,
  wanted: ReadonlySet<Term>,
  budget: Budget,
): Functional {
  const open = new Set(freeVariables([formula]).filter(each => !given.has(each)));
  const byCases = budget.attempt({ steps: MOST_STEPS }, part => solved(formula, open, wanted, DEEPEST_NESTING, part));
  return byCases ?? solved(formula, open, wanted, 0, budget);
}

function solved(
  formula: Term,
  open: ReadonlySet<Term>,
  wanted: ReadonlySet<Term>,
  depth: number,
  budget: Budget,
): Functional {
  const memo = new Map<Term, Term>();
  const put = (term: Term): Term => fold(term, rebuild, memo, budget);
  const fixed = new Set(freeVariables([formula]).filter(each => !open.has(each)));
  let values = new Map<Variable, Term>();
  for (const [each, term] of definitionsIn(formula, fixed)) memo.set(each, values.set(each, put(term)).get(each)!);
  let parts = conjuncts(put(formula));
  for (let i = 0; depth > 0 && i < parts.length; i++) {
    const cases = disjuncts(parts[i]);
    if (cases.length < 2) continue;
    const own = freeVariables(cases).filter(each => open.has(each));
    if (own.length === 0) continue;
    // A variable that only some cases equate may be the result of another part, unless nothing else has it.
    const shared = new Set<Term>(freeVariables([...parts.toSpliced(i, 1), ...values.values()]));
    budget.tick(parts.length + shared.size);
    const assigned = assignedIn(parts[i], depth, budget);
    const outputs = new Set(own.filter(each => assigned.has(each) || !(shared.has(each) || wanted.has(each))));
    if (outputs.size === 0) continue;
    const choice = joined(
      cases.map(each => solved(each, outputs, assigned, depth - 1, budget)),
      budget,
    );
    const fill = substitution(choice.values, budget);
    values = new Map([...[...values].map(([each, term]) => [each, fill(term)] as const), ...choice.values]);
    parts = parts.map((part, j) => (j === i ? choice.guard : fill(part)));
  }
  return { values, guard: and(parts) };
}

/** The variables that each case of the formula equates with something. */
function assignedIn(formula: Term, depth: number, budget: Budget): Set<Term> {
  const assigned = new Set<Term>();
  for (const part of conjuncts(formula)) {
    budget.tick();
    const cases = depth > 0 ? disjuncts(part) : [];
    const [first, ...rest] = cases.length > 1 ? cases.map(each => assignedIn(each, depth - 1, budget)) : [];
    const sides = first ?? (part.op === "=" || part.op === "not" ? part.args : [part]);
    for (const each of sides) if (each.op === "var" && rest.every(other => other.has(each))) assigned.add(each);
  }
  return assigned;
}

/** Any of the cases. A new Bool chooses only where two of them apply. */
function joined(cases: readonly Functional[], budget: Budget): Functional {
  const outputs = [...new Set(cases.flatMap(each => [...each.values.keys()]))];
  const copies = new Map<Variable, Variable>();
  const total = cases.map(({ values, guard }): Functional => {
    const free = outputs.filter(each => !values.has(each));
    const rename = substitution(
      free.map(each => [each, cached(copies, each, () => freshCopy(each))]),
      budget,
    );
    return { values: new Map(outputs.map(each => [each, rename(values.get(each) ?? each)])), guard: rename(guard) };
  });
  return total.reduceRight((later, { values, guard }) => {
    const isTaken = and([guard, or([variable("choice", BOOL), not(later.guard)])]);
    budget.tick(outputs.length);
    return {
      values: new Map(outputs.map(each => [each, ite(isTaken, values.get(each)!, later.values.get(each)!)])),
      guard: or([guard, later.guard]),
    };
  });
}
