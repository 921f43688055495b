import { cached } from "../base/collections.ts";
import { mapTerms, termsOf, type Clause } from "../horn/system.ts";
import { abs, add, and, eq, implies, int, le, lt, neg, not, sub, zero } from "../terms/build.ts";
import { Rational } from "../terms/rational.ts";
import { INT, REAL, isBasic } from "../terms/sort.ts";
import { TRUE, numeral, variable, type Term } from "../terms/term.ts";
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
  const [a, b] = term.args;
  switch (term.op) {
    case "*":
      return ofProduct(a, b, value);
    case "/":
      // A quotient is a factor of the dividend.
      return [implies(not(eq(b, zero(REAL))), and(ofProduct(value, b, a)))];
    case "div":
      return ofQuotient(a, b, value);
    case "mod":
      return ofRemainder(a, b, value);
    default:
      return [];
  }
}

const positive = (term: Term): Term => lt(zero(term.sort), term);
const natural = (term: Term): Term => le(zero(term.sort), term);

/** Its sign, and its size beside each factor, by whether the other factor is 0, below 1, 1 or above. */
function ofProduct(a: Term, b: Term, product: Term): Term[] {
  const [nought, one] = [zero(a.sort), numeral(Rational.ONE, a.sort)];
  const signs = (term: Term): Term[] => [term, neg(term)];
  const facts = [a === b ? natural(product) : TRUE];
  for (const [factor, other] of a === b
    ? [[a, a]]
    : [
        [a, b],
        [b, a],
      ]) {
    facts.push(implies(eq(factor, nought), eq(product, nought)));
    for (const [i, x] of signs(factor).entries()) {
      for (const [j, y] of signs(other).entries()) {
        if (a === b && i !== j) continue;
        const size = i === j ? product : neg(product);
        facts.push(implies(and([le(one, x), natural(y)]), le(y, size)));
        // A positive integer is at least 1, so the rest would add only that 1·y = y.
        if (a.sort === INT) continue;
        facts.push(implies(and([positive(x), positive(y)]), positive(size)));
        facts.push(implies(and([positive(x), le(x, one), natural(y)]), le(size, y)));
      }
    }
    if (a.sort === INT) facts.push(implies(eq(factor, one), eq(product, other)));
  }
  return facts;
}

function ofQuotient(a: Term, b: Term, quotient: Term): Term[] {
  return [b, neg(b)].flatMap((divisor, i) => {
    const rounded = i === 0 ? quotient : neg(quotient);
    const within = (low: Term, high: Term): Term => and([le(low, rounded), le(rounded, high)]);
    return [
      implies(and([positive(divisor), le(divisor, a)]), within(int(1), sub(add([a, int(1)]), divisor))),
      implies(and([natural(a), lt(a, divisor)]), eq(quotient, int(0))),
      implies(and([positive(divisor), lt(a, int(0))]), within(a, int(-1))),
    ];
  });
}

function ofRemainder(a: Term, b: Term, remainder: Term): Term[] {
  const bounds = [natural(remainder), lt(remainder, abs(b)), implies(natural(a), le(remainder, a))];
  return [implies(not(eq(b, int(0))), and(bounds)), implies(and([natural(a), lt(a, b)]), eq(remainder, a))];
}
