import { cached } from "../base/collections.ts";
import { mapTerms, termsOf, type Clause } from "../horn/system.ts";
import { abs, and, eq, implies, le, lt, not, zero } from "../terms/build.ts";
import { isBasic } from "../terms/sort.ts";
import { variable, type Term } from "../terms/term.ts";
import { isLinearArithmetic, isLinearOperator } from "../terms/theory.ts";
import { rewrite } from "../terms/walk.ts";

const views = new WeakMap<Clause, Clause>();

/**
 * The clause with a new variable for each Bool or number that linear arithmetic cannot express. It allows all that
 * the clause allows, so a model of it is a model of the clause. A Bool becomes a variable and not `true`, since it
 * may stand under `not`. Arguments of other sorts stay, and are to be ignored.
 */
export function linearView(clause: Clause): Clause {
  return cached(views, clause, () => {
    if (isLinearArithmetic(termsOf(clause))) return clause;
    const names = new Map<Term, Term>();
    const lemmas: Term[] = [];
    const memo = new Map<Term, Term>();
    const name = (term: Term): Term => {
      if (!isBasic(term.sort) || isLinearOperator(term)) return term;
      return cached(names, term, () => {
        const opaque = variable("opaque", term.sort);
        lemmas.push(...whatIsKnown(term, opaque));
        return opaque;
      });
    };
    const view = mapTerms(clause, term => rewrite(term, name, memo));
    return { ...view, constraint: and([view.constraint, ...lemmas]) };
  });
}

/** Linear facts about `value`, which stands for `term`. None restricts a division by zero. */
function whatIsKnown(term: Term, value: Term): Term[] {
  if (term.op !== "mod" && term.op !== "div" && term.op !== "*") return [];
  const [a, b] = term.args;
  const nought = zero(term.sort);
  const natural = (x: Term): Term => le(nought, x);
  if (term.op === "mod") {
    return [implies(not(eq(b, nought)), and([natural(value), lt(value, abs(b)), implies(natural(a), le(value, a))]))];
  }
  if (term.op === "div") return [implies(and([natural(a), lt(nought, b)]), and([natural(value), le(value, a)]))];
  if (a === b) return [natural(value)];
  return [
    implies(and([natural(a), natural(b)]), natural(value)),
    implies(and([lt(nought, a), lt(nought, b)]), lt(nought, value)),
  ];
}
