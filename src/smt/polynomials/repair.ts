// From a model of the linearisation to a real one: factors are fixed at values, one by one, until what is left is linear.
import { unique } from "../../base/collections.ts";
import { and, eq, int, le, not, zero } from "../../terms/build.ts";
import { linearTerm, scaleLinear } from "../../terms/linear.ts";
import { factorsOf, isProduct, isVariableDivision, monomialForm } from "../../terms/polynomial.ts";
import { baseOf } from "../../terms/powers.ts";
import { Rational } from "../../terms/rational.ts";
import { numeral, type Term } from "../../terms/term.ts";
import { numberOf, type Valuation } from "./rows.ts";
import { isWrong } from "./tangents.ts";

const MOST_QUERIES = 40;
const LARGEST_EXPONENT = 64n;

/** The values of a model in which the formulas hold too, if there is one. */
export type Ask = (formulas: readonly Term[]) => Promise<Valuation | undefined>;

/** Whether a term that the linearisation hides has another value than it should. */
export function isFaulty(term: Term, valueOf: Valuation): boolean {
  if (isProduct(term)) return isWrong(term, valueOf);
  const base = baseOf(term);
  if (!base) return numberOf(term.args[1], valueOf).isZero;
  const { num: exponent } = numberOf(term.args[0], valueOf);
  const isKnown = exponent <= LARGEST_EXPONENT || term.args[0].op === "number";
  return !isKnown || numberOf(term, valueOf).num !== base ** (exponent > 0n ? exponent : 0n);
}

/** `hidden` is in the order of the terms' ids, which is about that of a program's steps. */
export async function repaired(hidden: readonly Term[], start: Valuation, ask: Ask): Promise<Valuation | undefined> {
  const fixed = new Map<Term, Rational>();
  const conditions: Term[] = [];
  let valueOf = start;
  let queries = 0;
  const attempt = async (condition: Term): Promise<boolean> => {
    const next = queries++ < MOST_QUERIES && (await ask([...conditions, condition]));
    if (!next) return false;
    valueOf = next;
    conditions.push(condition);
    return true;
  };
  const fix = async (factor: Term, value: Rational): Promise<boolean> => {
    const known = new Map(fixed).set(factor, value);
    const affected = hidden.filter(each => (baseOf(each) ? each.args : factorsOf(each)).includes(factor));
    const equations = affected.map(each => eq(each, atValues(each, known)));
    if (!(await attempt(and([eq(factor, numeral(value, factor.sort)), ...equations])))) return false;
    fixed.set(factor, value);
    return true;
  };
  const mend = async (term: Term): Promise<boolean> => {
    if (isVariableDivision(term)) return attempt(not(eq(term.args[1], zero(term.sort))));
    if (baseOf(term) && !(await attempt(le(term.args[0], int(LARGEST_EXPONENT / 2n))))) return false;
    const open = unique(baseOf(term) ? term.args : factorsOf(term)).filter(each => !fixed.has(each));
    open.sort((a, b) => Number(a.op !== "var") - Number(b.op !== "var"));
    for (const offset of [0, 1, -1, 2])
      for (const factor of open) if (await fix(factor, numberOf(factor, valueOf).add(Rational.of(offset)))) return true;
    return false;
  };
  for (;;) {
    const faulty = hidden.find(each => isFaulty(each, valueOf));
    if (!faulty) return valueOf;
    if (!(await mend(faulty))) return undefined;
  }
}

function atValues(term: Term, values: ReadonlyMap<Term, Rational>): Term {
  const base = baseOf(term);
  if (base) {
    const { num } = values.get(term.args[0])!;
    return int(base ** (num > 0n ? num : 0n));
  }
  const factors = factorsOf(term);
  const weight = factors.reduce((all, each) => all.mul(values.get(each) ?? Rational.ONE), Rational.ONE);
  return linearTerm(scaleLinear(weight, monomialForm(factors.filter(each => !values.has(each)))), term.sort);
}
