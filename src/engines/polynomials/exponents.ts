// Which arguments may be exponents, and the lemmas of a model that has powers.
import { unique } from "../../base/collections.ts";
import type { Lemma } from "../../horn/lemmas.ts";
import { withLemmas, type Model } from "../../horn/model.ts";
import { GOAL, isQuery, termsOf, type ClauseSystem } from "../../horn/system.ts";
import { and, int } from "../../terms/build.ts";
import type { Evaluator } from "../../terms/evaluate.ts";
import { linearForm } from "../../terms/linear.ts";
import { baseOf, growsBetween, isAboveExponent } from "../../terms/powers.ts";
import { Rational } from "../../terms/rational.ts";
import { INT } from "../../terms/sort.ts";
import { variable, type Term } from "../../terms/term.ts";
import { subterms } from "../../terms/walk.ts";
import { pointsOf } from "./samples.ts";

const LARGEST_EXPONENT = 400n;
const LARGEST_BASE = 16n;
const MOST_LANDMARKS = 6;
const MOST_BASES = 3;
const MOST_EXPONENTS = 3;

/** The numbers that the recursion multiplies or divides by, and the numbers of its calls. */
export function basesOf(system: ClauseSystem): bigint[] {
  const rules = system.clauses.filter(({ head, body }) => head.predicate !== GOAL && body.length > 0);
  const factors = rules.flatMap(clause => {
    const parts = subterms(termsOf(clause));
    const divisors = parts.flatMap(({ op, args }) => (op === "div" && args[1].op === "number" ? [args[1].data] : []));
    const sums = parts.filter(term => term.op === "+" || term.op === "*");
    const weights = sums.flatMap(term => [...linearForm(term).coefficients.values()]);
    return [Rational.of(clause.body.length), ...divisors, ...weights];
  });
  const bases = factors.filter(each => each.isInteger).map(each => each.abs().num);
  return unique(bases.filter(each => each >= 2n && each <= LARGEST_BASE))
    .sort((a, b) => Number(a - b))
    .slice(0, MOST_BASES);
}

/** The Int variables that stay small while another grows about as their power does, the smallest first. */
export function exponentsAmong(states: readonly Evaluator[], variables: readonly Term[], base: bigint): Term[] {
  const sizes = variables.map(each => {
    const values = pointsOf(states, [each]).map(([value]) => value.abs().floor());
    return { each, most: values.reduce((a, b) => (a > b ? a : b), 0n) };
  });
  const isExponent = ({ each, most }: (typeof sizes)[number]): boolean =>
    each.sort === INT &&
    most >= 2n &&
    most <= LARGEST_EXPONENT &&
    sizes.some(other => other.each !== each && other.most * base >= base ** (most < 12n ? most : 12n));
  return sizes
    .filter(isExponent)
    .sort((a, b) => Number(a.most - b.most))
    .slice(0, MOST_EXPONENTS)
    .map(({ each }) => each);
}

/** How the model's powers compare with those near the numbers that the queries have. That is valid, and only names the terms. */
export function withLandmarks(model: Model, system: ClauseSystem): Model {
  const parts = subterms(system.clauses.filter(isQuery).flatMap(termsOf));
  const numbers = parts.flatMap(each => (each.op === "number" && each.sort === INT ? [each.data.abs().num] : []));
  const comparisons = (term: Term): Term[] => {
    const [base, n] = [baseOf(term)!, term.args[0]];
    const logarithm = (value: bigint): bigint => BigInt(value.toString(Number(base)).length);
    const near = numbers.filter(each => each > 2n).flatMap(each => [each, logarithm(each)]);
    const exponents = unique(near.filter(each => each <= LARGEST_EXPONENT).flatMap(each => [each - 1n, each]));
    return exponents
      .slice(0, MOST_LANDMARKS)
      .map(each => and([growsBetween(base, n, int(each)), growsBetween(base, int(each), n)]));
  };
  const powersIn = (formula: Term): Term[] =>
    subterms([formula]).filter(term => baseOf(term) && term.args[0].op === "var");
  return new Map(
    [...model].map(([each, formula]) => [each, and([formula, ...powersIn(formula).flatMap(comparisons)])]),
  );
}

export function withLawsOfPowers(model: Model): Model {
  const bases = unique(subterms(model.values()).flatMap(term => baseOf(term) ?? []));
  const [m, n] = [variable("m", INT), variable("n", INT)];
  return withLemmas(
    model,
    bases.flatMap((base): Lemma[] => [
      [{ variables: [n], measure: [n], body: isAboveExponent(base, n) }],
      [{ variables: [m, n], measure: [n], body: growsBetween(base, m, n) }],
    ]),
  );
}
