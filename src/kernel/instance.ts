// Removes the quantifiers that are universal where they stand: `forall` under an even number of negations, `exists`
// under an odd one. With values for their variables, the result follows from the formula. With new variables, the
// result is valid exactly when the formula is (Herbrandisation).
import type { Budget } from "../base/budget.ts";
import { cached } from "../base/collections.ts";
import { postorder } from "../base/graph.ts";
import { and, boundVariables, implies, not, or, rebuild } from "../terms/build.ts";
import { BOOL } from "../terms/sort.ts";
import type { Term, Variable } from "../terms/term.ts";
import { fold, isQuantifier, substitution } from "../terms/walk.ts";

export interface Replacements {
  /** What stands for a universal variable. It is asked again each time that a quantifier is removed. */
  readonly variable: (bound: Variable) => Term;
  /** What stands for an atom that is asserted (`positive`) or assumed. An atom whose polarity is not known stays. */
  readonly atom?: (atom: Term, positive: boolean) => Term;
}

interface Occurrence {
  readonly term: Term;
  readonly positive: boolean;
  parts: readonly Occurrence[];
  result?: Term;
}

export function instance(formula: Term, replace: Replacements, budget: Budget): Term {
  const memo = new Map<Term, boolean>();
  const matters = (term: Term, args: boolean[]): boolean =>
    args.includes(true) || isQuantifier(term) || (term.op === "atom" && replace.atom !== undefined);
  const known = [new Map<Term, Occurrence>(), new Map<Term, Occurrence>()];
  const at = (term: Term, positive: boolean): Occurrence =>
    cached(known[Number(positive)], term, () => ({ term, positive, parts: [] }));

  const partsOf = ({ term, positive }: Occurrence): Occurrence[] => {
    if (term.op === (positive ? "forall" : "exists")) {
      const pairs = boundVariables(term).map((bound): [Term, Term] => [bound, replace.variable(bound)]);
      return [at(substitution(pairs, budget)(term.args[pairs.length]), positive)];
    }
    if (!fold(term, matters, memo, budget)) return [];
    // The other quantifiers stay. Atoms below them are replaced, and the result still follows from the formula.
    if (isQuantifier(term)) return replace.atom ? [at(term.args.at(-1)!, positive)] : [];
    const [a, b, c] = term.args;
    switch (term.op) {
      case "not":
        return [at(a, !positive)];
      case "and":
      case "or":
        return term.args.map(arg => at(arg, positive));
      case "ite":
        return [at(and([implies(a, b), or([a, c])]), positive)];
      case "=":
        return a.sort === BOOL ? [at(and([implies(a, b), or([a, not(b)])]), positive)] : [];
      default:
        return [];
    }
  };

  const root = at(formula, true);
  for (const occurrence of postorder([root], each => (each.parts = partsOf(each)))) {
    const { term, positive } = occurrence;
    const parts = occurrence.parts.map(part => part.result!);
    if (parts.length === 0)
      occurrence.result = term.op === "atom" && replace.atom ? replace.atom(term, positive) : term;
    else if (term.op === (positive ? "exists" : "forall"))
      occurrence.result = rebuild(term, [...boundVariables(term), parts[0]]);
    else
      occurrence.result = term.op === "not" || term.op === "and" || term.op === "or" ? rebuild(term, parts) : parts[0];
  }
  return root.result!;
}
