// Division by zero and a selector on the wrong constructor have no specified value, and Spacer gives up on any term
// that might be one. Two rewritings cover every choice of those values: `relax` lets each such term take any value,
// so its models hold for all choices; `restrict` admits only steps that depend on none, so its derivations do.
import type { Budget } from "../base/budget.ts";
import { cached } from "../base/collections.ts";
import { mapTerms, termsOf, type Clause, type ClauseSystem } from "../horn/system.ts";
import { abs, add, and, boundVariables, div, eq, implies, int, le, lt, mod, mul, not } from "../terms/build.ts";
import { fullDefinedness, inDomain } from "../terms/definedness.ts";
import { INT, REAL } from "../terms/sort.ts";
import { variable, type Term } from "../terms/term.ts";
import { isPartial } from "../terms/theory.ts";
import { conjuncts, freeVariables, isQuantifier, rewrite, subterms } from "../terms/walk.ts";
import { construct } from "../terms/theories/datatypes.ts";

/** A divisor with at most this many values is split into cases, each of them linear. */
const MAX_CASES = 32n;

export function partialTerms(clauses: readonly Clause[]): Term[] {
  return subterms(clauses.flatMap(termsOf)).filter(isPartial);
}

/** The values of an Int term, if the constraint's own conjuncts confine it to a few. */
function fewValues(term: Term, constraint: Term): bigint[] | undefined {
  let low = term.op === "number" ? term.data.num : undefined;
  let high = low;
  for (const literal of conjuncts(constraint)) {
    const negated = literal.op === "not";
    const { op, args } = negated ? literal.args[0] : literal;
    if (op !== "<=" && op !== "<" && (op !== "=" || negated)) continue;
    const [left, right] = negated ? args.toReversed() : args;
    const gap = (op === "<") !== negated ? 1n : 0n;
    for (const [small, large] of op === "="
      ? [
          [left, right],
          [right, left],
        ]
      : [[left, right]]) {
      if (small === term && large.op === "number" && (high === undefined || large.data.num - gap < high))
        high = large.data.num - gap;
      if (large === term && small.op === "number" && (low === undefined || small.data.num + gap > low))
        low = small.data.num + gap;
    }
  }
  if (low === undefined || high === undefined || high - low >= MAX_CASES) return undefined;
  return Array.from({ length: Number(high - low) + 1 }, (_, i) => low + BigInt(i));
}

/** What holds of a quotient and a remainder. It says nothing when the divisor is 0. */
function divisionLaws(
  [dividend, divisor]: readonly Term[],
  quotient: Term,
  remainder: Term,
  constraint: Term,
  products: boolean,
): Term {
  const cases = fewValues(divisor, constraint)
    ?.filter(value => value !== 0n)
    .map(int);
  if (cases) {
    return and(
      cases.map(value =>
        implies(eq(divisor, value), and([eq(quotient, div(dividend, value)), eq(remainder, mod(dividend, value))])),
      ),
    );
  }
  const [nought, size] = [int(0), abs(divisor)];
  const linear = [
    implies(and([le(nought, dividend), lt(dividend, size)]), and([eq(quotient, nought), eq(remainder, dividend)])),
    implies(le(nought, dividend), and([le(remainder, dividend), le(abs(quotient), dividend)])),
    implies(and([le(nought, dividend), lt(nought, divisor)]), le(nought, quotient)),
  ];
  const laws = products ? [eq(dividend, add([mul(divisor, quotient), remainder]))] : linear;
  return implies(not(eq(divisor, nought)), and([le(nought, remainder), lt(remainder, size), ...laws]));
}

function relaxClause(clause: Clause, products: boolean, budget: Budget): Clause {
  const laws: Term[] = [];
  const bound = new Set(subterms(termsOf(clause)).filter(isQuantifier).flatMap(boundVariables));
  const divisions = new Map<string, { div: Term; mod: Term }>();
  const selections = new Map<string, Term[]>();
  const replace = (term: Term): Term => {
    if (!isPartial(term) || (bound.size > 0 && freeVariables([term]).some(each => bound.has(each)))) return term;
    const [subject, divisor] = term.args;
    if (term.op === "theory") {
      const result = variable("result", term.sort);
      laws.push(implies(inDomain(term), eq(result, term)));
      return result;
    }
    if (term.op === "field") {
      const { owner } = term.data;
      return cached(selections, `${subject.id} ${owner.datatype.constructors.indexOf(owner)}`, () => {
        const fields = owner.fields.map(field => variable(field.name, field.sort));
        laws.push(implies(inDomain(term), eq(subject, construct(owner, fields))));
        return fields;
      })[owner.fields.indexOf(term.data)];
    }
    if (term.op === "/") {
      const ratio = variable("ratio", REAL);
      if (products) laws.push(implies(inDomain(term), eq(subject, mul(divisor, ratio))));
      return ratio;
    }
    return cached(divisions, `${subject.id} ${divisor.id}`, () => {
      const parts = { div: variable("quotient", INT), mod: variable("remainder", INT) };
      laws.push(divisionLaws(term.args, parts.div, parts.mod, clause.constraint, products));
      return parts;
    })[term.op as "div" | "mod"];
  };
  const memo = new Map<Term, Term>();
  const relaxed = mapTerms(clause, term => rewrite(term, replace, memo, budget));
  return { ...relaxed, constraint: and([relaxed.constraint, ...laws]) };
}

function mapPartialClauses(system: ClauseSystem, change: (clause: Clause) => Clause): ClauseSystem {
  return {
    predicates: system.predicates,
    clauses: system.clauses.map(clause => (partialTerms([clause]).length > 0 ? change(clause) : clause)),
  };
}

/**
 * Replaces partial terms by variables, except those over a quantifier's variables. Without `products` a division keeps only
 * its linear consequences. Law: a model of the result is a model of `system`, whatever the unspecified values are.
 */
export function relax(system: ClauseSystem, products: boolean, budget: Budget): ClauseSystem {
  return mapPartialClauses(system, clause => relaxClause(clause, products, budget));
}

/**
 * The clauses, in order and over the same variables. Law: a derivation in the result is one in `system`,
 * whatever the unspecified values are.
 */
export function restrict(system: ClauseSystem, budget: Budget): ClauseSystem {
  const defined = fullDefinedness(budget);
  return mapPartialClauses(system, clause => ({
    ...clause,
    constraint: and([clause.constraint, ...termsOf(clause).map(defined)]),
  }));
}
