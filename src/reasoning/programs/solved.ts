// Clauses as a logic program has them: equations are solved, so constructors stand in the atoms as patterns.
import type { Budget } from "../../base/budget.ts";
import { cached } from "../../base/collections.ts";
import { GaveUp } from "../../base/errors.ts";
import { mapTerms, termsOf, variablesOf, type Clause } from "../../horn/system.ts";
import { and, bool, eq } from "../../terms/build.ts";
import type { Constructor } from "../../terms/sort.ts";
import { FALSE, TRUE, variable, type Term, type Variable } from "../../terms/term.ts";
import { conjuncts, fold, freeVariables, rewrite } from "../../terms/walk.ts";
import { isDatatype, isRecord } from "../../terms/theories/datatype-sorts.ts";
import { construct } from "../../terms/theories/datatypes.ts";

export interface SolvedClause {
  readonly source: Clause;
  /** It derives the same facts from the same premises. No variable of it is a record. */
  readonly clause: Clause;
  /** For each variable of the source, its value as a term over the new variables. */
  readonly values: readonly Term[];
}

const DEEPEST_SOLUTION = 600;

/** Selectors, testers and equations whose arguments show their constructor. */
export function onConstructors(term: Term): Term {
  const [first, second] = term.args;
  if (first?.op !== "construct") return term;
  if (term.op === "is") return bool(first.data === term.data);
  if (term.op === "field" && term.data.owner === first.data) return first.args[first.data.fields.indexOf(term.data)];
  if (term.op !== "=" || second.op !== "construct") return term;
  return first.data === second.data ? and(first.args.map((arg, i) => onConstructors(eq(arg, second.args[i])))) : FALSE;
}

function pattern(owner: Constructor): Term {
  const args = owner.fields.map(({ name, sort }) =>
    isDatatype(sort) && isRecord(sort) ? pattern(sort.constructors[0]) : variable(name, sort),
  );
  return construct(owner, args);
}

function bindingIn(literal: Term): readonly [Variable, Term] | undefined {
  const [first, second] = literal.args;
  if (literal.op === "var") return [literal, TRUE];
  if (literal.op === "not" && first.op === "var") return [first, FALSE];
  if (literal.op === "is" && first.op === "var") return [first, pattern(literal.data)];
  if (literal.op !== "=") return undefined;
  if (first.op === "var" && !freeVariables([second]).includes(first)) return [first, second];
  if (second.op === "var" && !freeVariables([first]).includes(second)) return [second, first];
  return undefined;
}

/** Bindings that can be made at once: no bound variable occurs in a value. */
function independentBindings(constraint: Term): Map<Term, Term> {
  const bindings = new Map<Term, Term>();
  const used = new Set<Term>();
  for (const literal of conjuncts(constraint)) {
    const binding = bindingIn(literal);
    if (!binding || bindings.has(binding[0]) || used.has(binding[0])) continue;
    const needed = freeVariables([binding[1]]);
    if (needed.some(each => bindings.has(each))) continue;
    bindings.set(...binding);
    for (const each of needed) used.add(each);
  }
  return bindings;
}

const known = new WeakMap<Clause, SolvedClause>();

export function solved(source: Clause, budget: Budget): SolvedClause {
  return cached(known, source, () => {
    let clause = source;
    let values: readonly Term[] = variablesOf(source);
    let bindings = new Map<Term, Term>();
    for (const each of values)
      if (isDatatype(each.sort) && isRecord(each.sort)) bindings.set(each, pattern(each.sort.constructors[0]));
    do {
      const memo = bindings;
      const replace = (term: Term): Term => rewrite(term, onConstructors, memo, budget);
      clause = mapTerms(clause, replace);
      values = values.map(replace);
      requireShallow(termsOf(clause));
      bindings = independentBindings(clause.constraint);
    } while (bindings.size > 0);
    return { source, clause, values };
  });
}

function requireShallow(terms: readonly Term[]): void {
  const depths = new Map<Term, number>();
  for (const term of terms) {
    const depth = fold<number>(term, (_, args) => 1 + args.reduce((a, b) => Math.max(a, b), 0), depths);
    if (depth > DEEPEST_SOLUTION) throw new GaveUp("the equations of a clause describe a very deep term");
  }
}
