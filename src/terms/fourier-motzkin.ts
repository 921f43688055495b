// Refutes a conjunction of linear comparisons by eliminating one key after another. Rows over Int are tightened, and
// equations over Int are solved in whole numbers by Euclid's algorithm.
import type { Budget } from "../base/budget.ts";
import { addLinear, hasOnlyIntKeys, normalize, scaleLinear, type Comparison, type Linear } from "./linear.ts";
import { Rational } from "./rational.ts";
import { INT } from "./sort.ts";
import { variable, type Term } from "./term.ts";

/** Law: true implies that the rows, which are normalised, have no solution. */
export function isInfeasible(given: readonly (Comparison | boolean)[], budget: Budget): boolean {
  let rows = given.includes(false) ? undefined : given.filter(row => typeof row === "object");
  while (rows && rows.length > 0) {
    const equation = rows.find(row => row.relation === "=") ?? impliedEquation(rows);
    rows = equation ? useEquation(equation, rows, budget) : combineBounds(rows, budget);
    budget.tick(rows?.length);
  }
  return !rows;
}

/** From two opposite bounds over Int. Elimination by pairs would forget what divides what. */
function impliedEquation(rows: readonly Comparison[]): Comparison | undefined {
  const hasFactor = ({ form }: Comparison): boolean => {
    for (const [key, factor] of form.coefficients) if (key.sort === INT && !factor.abs().isOne) return true;
    return false;
  };
  if (!rows.some(hasFactor)) return undefined;
  const weak = rows.filter(row => row.relation === "<=");
  const areOpposite = (left: Linear, right: Linear): boolean =>
    left.constant.equals(right.constant.neg()) && addLinear(left, right).coefficients.size === 0;
  const found = weak.find((row, i) => weak.slice(0, i).some(other => areOpposite(row.form, other.form)));
  return found && { form: found.form, relation: "=" };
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

function useEquation(equation: Comparison, rows: readonly Comparison[], budget: Budget): Comparison[] | undefined {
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
  const changed = rows
    .filter(row => row.form.coefficients.has(key))
    .map(({ form, relation }) => ({ form: addLinear(form, definition, form.coefficients.get(key)!.neg()), relation }));
  return normalized(changed, budget)?.concat(rows.filter(row => !row.form.coefficients.has(key)));
}

function combineBounds(rows: readonly Comparison[], budget: Budget): Comparison[] | undefined {
  const bounds = new Map<Term, { lower: Comparison[]; upper: Comparison[] }>();
  for (const row of rows) {
    for (const [key, factor] of row.form.coefficients) {
      if (!bounds.has(key)) bounds.set(key, { lower: [], upper: [] });
      bounds.get(key)![factor.sign < 0 ? "lower" : "upper"].push(row);
    }
  }
  const cost = ([, { lower, upper }]: [Term, { lower: unknown[]; upper: unknown[] }]): number =>
    lower.length * upper.length;
  const [key, { lower, upper }] = [...bounds].reduce((best, next) => (cost(next) < cost(best) ? next : best));
  budget.tick(2 * lower.length * upper.length);
  const sums = lower.flatMap(low =>
    upper.map((high): Comparison => {
      const weight = low.form.coefficients.get(key)!.neg().div(high.form.coefficients.get(key)!);
      const isStrict = low.relation === "<" || high.relation === "<";
      return { form: addLinear(low.form, high.form, weight), relation: isStrict ? "<" : "<=" };
    }),
  );
  const rest = normalized(sums, budget)?.concat(rows.filter(row => !row.form.coefficients.has(key)));
  return rest && rest.length >= rows.length ? strongest(rest, budget) : rest;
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
