// Decides a conjunction of linear comparisons by eliminating one key after another. Rows over Int are tightened, and
// equations over Int are solved in whole numbers by Euclid's algorithm.
import type { Budget } from "../base/budget.ts";
import { addLinear, hasOnlyIntKeys, normalize, scaleLinear, type Comparison, type Linear } from "../terms/linear.ts";
import { Rational } from "../terms/rational.ts";
import { INT } from "../terms/sort.ts";
import { variable, type Term } from "../terms/term.ts";

export type Point = Map<Term, Rational>;

/** The rows that a key's value must meet, once the keys eliminated after it have theirs. */
interface Eliminated {
  readonly key: Term;
  readonly rows: readonly Comparison[];
}

/** Law: undefined implies that the rows have no solution. A point is a guess, which may give an Int a fraction. */
export function solveRows(given: readonly Comparison[], budget: Budget): Point | undefined {
  const eliminated: Eliminated[] = [];
  let rows = normalized(given, budget);
  while (rows && rows.length > 0) {
    const equation = rows.find(row => row.relation === "=");
    rows = equation ? useEquation(equation, rows, eliminated, budget) : combineBounds(rows, eliminated, budget);
    budget.tick(rows?.length);
  }
  if (!rows) return undefined;
  const point: Point = new Map();
  for (const each of eliminated.reverse()) point.set(each.key, chooseValue(each, point));
  return point;
}

/** Undefined if a row is false. */
function normalized(rows: readonly Comparison[], budget: Budget): Comparison[] | undefined {
  const kept: Comparison[] = [];
  for (const row of rows) {
    budget.tick(2 * row.form.coefficients.size + 1);
    const normal = normalize(row);
    if (normal === false) return undefined;
    if (normal !== true) kept.push(normal);
  }
  return kept;
}

function useEquation(
  equation: Comparison,
  rows: readonly Comparison[],
  eliminated: Eliminated[],
  budget: Budget,
): Comparison[] | undefined {
  const entries = [...equation.form.coefficients];
  const [key, factor] = hasOnlyIntKeys(equation.form)
    ? entries.reduce((least, next) => (next[1].abs().compare(least[1].abs()) < 0 ? next : least))
    : entries.find(([each]) => each.sort !== INT)!;
  let definition = scaleLinear(Rational.ONE.div(factor), equation.form);
  if (key.sort === INT && !factor.abs().isOne) {
    // A change of variables that leaves remainders for coefficients: fresh = key + Σ ⌊cᵢ / factor⌋·keyᵢ.
    const floors = [...definition.coefficients].map(([each, value]) => [each, Rational.of(value.floor())] as const);
    const coefficients = new Map(floors.filter(([, value]) => !value.isZero));
    definition = { coefficients: coefficients.set(variable("q", INT), Rational.MINUS_ONE), constant: Rational.ZERO };
  }
  eliminated.push({ key, rows: [{ form: definition, relation: "=" }] });
  const changed = rows
    .filter(row => row.form.coefficients.has(key))
    .map(({ form, relation }) => ({ form: addLinear(form, definition, form.coefficients.get(key)!.neg()), relation }));
  return normalized(changed, budget)?.concat(rows.filter(row => !row.form.coefficients.has(key)));
}

function combineBounds(
  rows: readonly Comparison[],
  eliminated: Eliminated[],
  budget: Budget,
): Comparison[] | undefined {
  const bounds = new Map<Term, { lower: Comparison[]; upper: Comparison[] }>();
  const distinct = strongest(rows, budget);
  for (const row of distinct) {
    for (const [key, factor] of row.form.coefficients) {
      if (!bounds.has(key)) bounds.set(key, { lower: [], upper: [] });
      bounds.get(key)![factor.sign < 0 ? "lower" : "upper"].push(row);
    }
  }
  const cost = ([, { lower, upper }]: [Term, { lower: unknown[]; upper: unknown[] }]): number =>
    lower.length * upper.length;
  const [key, { lower, upper }] = [...bounds].reduce((best, next) => (cost(next) < cost(best) ? next : best));
  eliminated.push({ key, rows: [...lower, ...upper] });
  budget.tick(2 * lower.length * upper.length);
  const sums = lower.flatMap(low =>
    upper.map((high): Comparison => {
      const weight = low.form.coefficients.get(key)!.neg().div(high.form.coefficients.get(key)!);
      const isStrict = low.relation === "<" || high.relation === "<";
      return { form: addLinear(low.form, high.form, weight), relation: isStrict ? "<" : "<=" };
    }),
  );
  return normalized(sums, budget)?.concat(distinct.filter(row => !row.form.coefficients.has(key)));
}

/** Of inequalities that differ only in their constant, the strongest. */
function strongest(rows: readonly Comparison[], budget: Budget): Comparison[] {
  const kept = new Map<string, Comparison>();
  for (const row of rows) {
    budget.tick(row.form.coefficients.size);
    const direction = [...row.form.coefficients].map(([key, value]) => `${key.id}:${value}`).join();
    const rival = kept.get(direction);
    const order = rival ? row.form.constant.compare(rival.form.constant) : 1;
    if (order > 0 || (order === 0 && row.relation === "<")) kept.set(direction, row);
  }
  return [...kept.values()];
}

function valueAt(form: Linear, point: Point): Rational {
  let sum = form.constant;
  for (const [key, factor] of form.coefficients) sum = sum.add(factor.mul(point.get(key) ?? Rational.ZERO));
  return sum;
}

/** A whole number near zero if one fits, and otherwise the middle of the bounds. */
function chooseValue({ key, rows }: Eliminated, point: Point): Rational {
  const limits = rows.map(({ form, relation }) => {
    const factor = form.coefficients.get(key)!;
    return { at: valueAt(form, point).div(factor).neg(), side: factor.sign, relation };
  });
  if (limits[0].relation === "=") return limits[0].at;
  const fits = (value: Rational): boolean =>
    limits.every(({ at, side, relation }) => value.compare(at) * side < (relation === "<" ? 0 : 1));
  const sorted = (side: number): Rational[] =>
    limits.flatMap(each => (each.side === side ? [each.at] : [])).sort((a, b) => a.compare(b) * side);
  const [low, high] = [sorted(-1).at(0), sorted(1).at(0)];
  const above = low ? [low.ceil(), low.ceil() + 1n] : [];
  const below = high ? [high.floor(), high.floor() - 1n] : [];
  const whole = [0n, ...above, ...below].map(each => Rational.of(each)).find(fits);
  return whole ?? low!.add(high!).div(Rational.of(2));
}
