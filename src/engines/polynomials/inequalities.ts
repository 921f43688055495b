// Guesses of inequalities: short sums of monomials with small coefficients, whose bound many states reach.
import type { Budget } from "../../base/budget.ts";
import { combinations, range, unique } from "../../base/collections.ts";
import { eq, le, not, sub } from "../../terms/build.ts";
import type { Evaluator } from "../../terms/evaluate.ts";
import { comparisonOf, comparisonTerm, scaleLinear } from "../../terms/linear.ts";
import { Rational } from "../../terms/rational.ts";
import { numeral, type Term } from "../../terms/term.ts";
import { pointsOf } from "./samples.ts";

const LARGEST_CONSTANT = 2;
const MOST_TERMS_FOR_TWO_PRODUCTS = 22;
const MOST_GUESSES = 160;
const LARGEST_VALUE = 2 ** 48;

/** The weights to try for sums of two and of three terms. */
const WEIGHTS: readonly (readonly number[][])[] = [
  [
    [1, 1],
    [1, 2],
    [2, 1],
    [1, 3],
    [3, 1],
    [2, 3],
    [3, 2],
    [1, 4],
    [4, 1],
  ],
  [
    [1, 1, 1],
    [2, 1, 1],
    [1, 2, 1],
    [1, 1, 2],
  ],
].map(sizes => sizes.flatMap(withSigns));

function withSigns(sizes: readonly number[]): number[][] {
  return range(1 << sizes.length).map(signs => sizes.map((size, i) => (signs & (1 << i) ? -size : size)));
}

/** Each has one of the `products`. The shortest come first. */
export function inequalitiesFor(
  states: readonly Evaluator[],
  variables: readonly Term[],
  products: readonly Term[],
  budget: Budget,
): Term[] {
  const terms = [...products, ...variables];
  const points = pointsOf(states, terms)
    .map(point => point.map(({ num, den }) => Number(num) / Number(den)))
    .filter(point => point.every(each => Math.abs(each) < LARGEST_VALUE));
  const guesses: Term[] = [];
  for (const weights of WEIGHTS) {
    for (const first of range(products.length)) {
      const from = terms.length > MOST_TERMS_FOR_TWO_PRODUCTS ? products.length : first + 1;
      for (const rest of combinations(range(terms.length).slice(from), weights[0].length - 1)) {
        const positions = [first, ...rest];
        budget.tick(weights.length >> 1);
        for (const factors of weights) {
          const bound = facetBound(points, positions, factors, products.some(term => term.op !== "var") ? 0 : 1);
          if (bound === undefined) continue;
          const coefficients = new Map(positions.map((position, i) => [terms[position], Rational.of(factors[i])]));
          guesses.push(comparisonTerm({ form: { coefficients, constant: Rational.of(-bound) }, relation: "<=" }));
        }
      }
    }
  }
  // A round bound, such as c ≤ n·k, may be inductive although no state reaches it.
  const round = products.flatMap((product, i) =>
    variables.flatMap((each, j) => {
      const holds = product.sort === each.sort && points.every(point => point[products.length + j] <= point[i]);
      return holds && points.length > 0 ? [le(each, product)] : [];
    }),
  );
  return unique([...guesses.slice(0, MOST_GUESSES), ...round]);
}

/** The sum's greatest value, if that is small, and the points that come within `slack` of it span a facet. */
function facetBound(
  points: readonly number[][],
  positions: readonly number[],
  factors: readonly number[],
  slack: number,
): number | undefined {
  const sumOf = (point: readonly number[]): number =>
    positions.reduce((sum, position, i) => sum + factors[i] * point[position], 0);
  if (points.some(point => sumOf(point) > LARGEST_CONSTANT)) return undefined;
  const bound = Math.max(...points.map(sumOf));
  if (bound < -LARGEST_CONSTANT || !Number.isInteger(bound)) return undefined;
  const tight = points
    .filter(point => sumOf(point) >= bound - slack)
    .map(point => positions.map(position => point[position]));
  const offsets = tight.map(point => point.map((each, i) => each - tight[0][i]));
  const along = offsets.find(offset => offset.some(Boolean));
  if (!along || new Set(tight.map(String)).size < 3) return undefined;
  return positions.length === 2 || offsets.some(([x, y]) => x * along[1] !== y * along[0]) ? bound : undefined;
}

/** The least and the greatest value of each term, and of the differences of variables. */
export function boundsFor(states: readonly Evaluator[], variables: readonly Term[]): Term[] {
  const pairs = variables.length > 8 ? [] : combinations(variables, 2).filter(([a, b]) => a.sort === b.sort);
  const bounds = [...variables, ...pairs.map(([a, b]) => sub(a, b))].flatMap(term => {
    const values = pointsOf(states, [term])
      .flat()
      .sort((a, b) => a.compare(b));
    if (values.length === 0) return [];
    return [le(numeral(values[0], term.sort), term), le(term, numeral(values.at(-1)!, term.sort))];
  });
  return [...bounds, ...pairs.map(([a, b]) => not(eq(a, b)))];
}

/** A comparison's two sides, each weak and strict, and one further out, which is where a counter leaves its loop. */
export function neighboursOf(comparison: Term): Term[] {
  const { form, relation } = comparisonOf(comparison)!;
  const sides = [form, scaleLinear(Rational.MINUS_ONE, form)].flatMap(side => [
    comparisonTerm({ form: side, relation: "<" }),
    comparisonTerm({ form: side, relation: "<=" }),
    comparisonTerm({ form: { ...side, constant: side.constant.sub(Rational.ONE) }, relation: "<=" }),
  ]);
  return relation === "=" ? [comparison, not(comparison), ...sides] : sides;
}
