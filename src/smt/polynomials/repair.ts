// From a model of the linearisation to a real one: factors are fixed at values, one by one, until what is left is linear.
import type { Budget } from "../../base/budget.ts";
import { unique } from "../../base/collections.ts";
import { and, eq, int, le, not, zero } from "../../terms/build.ts";
import type { Call } from "../../terms/functions.ts";
import { linearTerm, scaleLinear } from "../../terms/linear.ts";
import { factorsOf, isProduct, isVariableDivision, monomialForm } from "../../terms/polynomial.ts";
import { baseOf } from "../../terms/powers.ts";
import { Rational } from "../../terms/rational.ts";
import { numeral, type Term } from "../../terms/term.ts";
import { isCall, isSmall, pinned } from "./calls.ts";
import { numberOf, type Valuation } from "./rows.ts";
import { isWrong } from "./tangents.ts";

const MOST_QUERIES = 40;
const LARGEST_EXPONENT = 64n;
const OFFSETS = [0, 1, -1, 3];

type Fixed = ReadonlyMap<Term, Rational>;

/** The values of a model in which the formulas hold too, if there is one. */
export type Ask = (formulas: readonly Term[]) => Promise<Valuation | undefined>;

/** Whether a term that the linearisation hides has another value than it should. */
function isFaulty(term: Term, valueOf: Valuation, budget: Budget): boolean {
  if (isProduct(term)) return isWrong(term, valueOf);
  if (isCall(term)) return !valueOf(isSmall(term)) || !valueOf(pinned(term, valueOf, 0, budget));
  const base = baseOf(term);
  if (!base) return numberOf(term.args[1], valueOf).isZero;
  const { num: exponent } = numberOf(term.args[0], valueOf);
  const isKnown = exponent <= LARGEST_EXPONENT || term.args[0].op === "number";
  return !isKnown || numberOf(term, valueOf).num !== base ** (exponent > 0n ? exponent : 0n);
}

/** `hidden` has the powers first, and is otherwise in about the order of a program's steps. */
export function repaired(
  hidden: readonly Term[],
  start: Valuation,
  ask: Ask,
  budget: Budget,
): Promise<Valuation | undefined> {
  const exponents = new Set(hidden.filter(baseOf).map(each => each.args[0]));
  let queries = 0;
  // Each level of the recursion takes a query, so it stays shallow.
  const search = async (
    valueOf: Valuation,
    fixed: Fixed,
    conditions: readonly Term[],
  ): Promise<Valuation | undefined> => {
    const faulty = hidden.find(each => isFaulty(each, valueOf, budget));
    if (!faulty) return valueOf;
    for (const [condition, known] of choicesFor(faulty, valueOf, fixed)) {
      if (queries++ >= MOST_QUERIES) break;
      const next = await ask([...conditions, condition]);
      const found = next && (await search(next, known, [...conditions, condition]));
      if (found) return found;
    }
    return undefined;
  };
  function* choicesFor(faulty: Term, valueOf: Valuation, fixed: Fixed): Generator<[Term, Fixed]> {
    if (isVariableDivision(faulty)) return yield [not(eq(faulty.args[1], zero(faulty.sort))), fixed];
    if (isCall(faulty) && !valueOf(isSmall(faulty))) return yield [isSmall(faulty), fixed];
    for (const offset of isCall(faulty) ? OFFSETS : []) yield [pinned(faulty as Call, valueOf, offset, budget), fixed];
    const open = unique(partsOf(faulty)).filter(each => !fixed.has(each));
    open.sort((a, b) => Number(a.op !== "var") - Number(b.op !== "var"));
    for (const offset of OFFSETS) {
      for (const factor of open) {
        const value = numberOf(factor, valueOf).add(Rational.of(offset));
        if (exponents.has(factor) && value.num > LARGEST_EXPONENT)
          return yield [le(factor, int(LARGEST_EXPONENT / 2n)), fixed];
        const known = new Map(fixed).set(factor, value);
        const equations = hidden
          .filter(each => partsOf(each).includes(factor))
          .map(each => eq(each, atValues(each, known)));
        yield [and([eq(factor, numeral(value, factor.sort)), ...equations]), known];
      }
    }
  }
  return search(start, new Map(), []);
}

function partsOf(term: Term): readonly Term[] {
  return baseOf(term) ? term.args : isProduct(term) ? factorsOf(term) : [];
}

function atValues(term: Term, values: Fixed): Term {
  const base = baseOf(term);
  if (base) {
    const { num } = values.get(term.args[0])!;
    return int(base ** (num > 0n ? num : 0n));
  }
  const factors = factorsOf(term);
  const weight = factors.reduce((all, each) => all.mul(values.get(each) ?? Rational.ONE), Rational.ONE);
  return linearTerm(scaleLinear(weight, monomialForm(factors.filter(each => !values.has(each)))), term.sort);
}
