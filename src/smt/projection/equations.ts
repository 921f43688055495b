// Equalities first: ∃x. x = t ∧ φ is φ[t/x], in every theory. Each round finds as many definitions as it can and puts
// them all in at once, so that a long chain of them costs one walk.
import type { Budget } from "../../base/budget.ts";
import type { Term, Variable } from "../../terms/term.ts";
import { freeVariables, subterms } from "../../terms/walk.ts";
import { findChoices } from "./choices.ts";
import { findDefinitions, type Definitions, type Freedom } from "./definitions.ts";
import { NormalForm } from "./normal-form.ts";
import { assumeUnits, unitClosure } from "./units.ts";

export interface Solved {
  readonly formula: Term;
  readonly passengers: readonly Term[];
  /** Each is over the variables that remain and those defined later in the list. */
  readonly definitions: readonly (readonly [Variable, Term])[];
}

const MOST_ROUNDS = 40;

/**
 * Removes the variables that the formula defines, or that have a plainly best value. The passengers are terms that
 * undergo the same substitution. The formula must have no quantifier.
 * Laws: a solution of the result, with the definitions, is one of `formula`. A solution of `formula` gives one of the
 * result with the same values for the passengers and the fixed variables.
 */
export function solveEquations(
  formula: Term,
  passengers: readonly Term[],
  freedom: (each: Variable) => Freedom,
  budget?: Budget,
): Solved {
  const normal = new NormalForm(budget);
  const definitions: [Variable, Term][] = [];
  const restricted = new Set<Term>();
  const freedomOf = (each: Variable): Freedom => (restricted.has(each) ? "alias" : freedom(each));

  /** Whether any of the definitions could be put in. */
  const define = (found: Definitions, parts: readonly Term[]): boolean => {
    if (found.size === 0) return false;
    const resolve = resolver(found, normal);
    for (const each of [...found.keys()]) resolve(each);
    if (found.size === 0) return false;
    const used = new Set<Term | undefined>();
    for (const [each, { source }] of found) {
      const value = resolve(each);
      definitions.push([each, value]);
      if (freedomOf(each) === "alias" && value.op === "var" && freedomOf(value) === "any") restricted.add(value);
      used.add(source);
    }
    formula = normal.junction("and", parts.filter(part => !used.has(part)).map(resolve));
    passengers = passengers.map(resolve);
    return true;
  };

  formula = normal.of(formula);
  passengers = passengers.map(term => normal.of(term));
  for (let round = 0; round < MOST_ROUNDS && formula.op !== "bool"; round++) {
    const parts = unitClosure(formula, normal);
    if (define(findDefinitions(parts, freedomOf, normal), parts)) continue;
    const before = formula;
    formula = normal.junction("and", assumeUnits(parts, normal));
    if (formula !== before) continue;
    const carried = new Set(subterms(passengers));
    const isLocal = (each: Variable): boolean => !carried.has(each) && freedomOf(each) === "any";
    if (!freeVariables(parts).some(isLocal) || !define(findChoices(parts, isLocal, normal), parts)) break;
  }
  return { formula, passengers, definitions };
}

/** Puts the definitions into a term, and into each other. A definition that closes a cycle is deleted from the map. */
function resolver(definitions: Definitions, normal: NormalForm): (term: Term) => Term {
  const done = new Map<Term, Term>();
  return root => {
    if (done.has(root)) return done.get(root)!;
    const path = [root];
    const results: Term[][] = [[]];
    const onPath = new Set(path);
    while (path.length > 0) {
      normal.budget?.tick();
      const term = path[path.length - 1];
      const args = results[results.length - 1];
      const value = term.op === "var" ? definitions.get(term)?.value : undefined;
      const next = value ? (args.length === 0 ? value : undefined) : term.args.at(args.length);
      if (!next) {
        done.set(term, value ? args[0] : normal.node(term, args));
        onPath.delete(path.pop()!);
        results.pop();
      } else if (done.has(next)) {
        args.push(done.get(next)!);
      } else if (onPath.has(next)) {
        while (path[path.length - 1].op !== "var") {
          onPath.delete(path.pop()!);
          results.pop();
        }
        definitions.delete(path[path.length - 1] as Variable);
      } else {
        path.push(next);
        results.push([]);
        onPath.add(next);
      }
    }
    return done.get(root)!;
  };
}
